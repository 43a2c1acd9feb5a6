/** Joins the words of a line into runs, each painted as one text. Until its page is made, a line keeps only those. */
import { Piece } from './piece.js';

const continues = (first: Piece, next: Piece | undefined): next is Piece =>
  next !== undefined && next.font === first.font && next.span === first.span && next.level === first.level;

/** Neighbours in one span, font and direction become one piece, with plain spaces for no-break ones. */
export function joinRuns(pieces: readonly Piece[]): readonly Piece[] {
  if (pieces.length === 1 && pieces[0]?.kind === 'word') return pieces;
  const runs: Piece[] = [];
  for (let at = 0; at < pieces.length; ) {
    const first = pieces[at++] as Piece;
    if (!first.font || first.kind === 'field') {
      runs.push(first);
      continue;
    }
    let { text, width, stretch, shrink } = first;
    for (let next = pieces[at]; continues(first, next); next = pieces[++at]) {
      text += next.text;
      width += next.width;
      stretch += next.stretch;
      shrink += next.shrink;
    }
    const shown = text.includes('\u00a0') ? text.replaceAll('\u00a0', ' ') : text;
    const run = new Piece('word', first.span, shown, width, first.offset);
    run.font = first.font;
    run.level = first.level;
    run.stretch = stretch;
    run.shrink = shrink;
    runs.push(run);
  }
  // A copy has no room to spare.
  return runs.slice();
}
