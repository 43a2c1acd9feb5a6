/** A line of a paragraph: which pieces it shows, and how tall they make it. */
import type { Millipoints } from '../../areas.js';
import type { Band } from '../block/frame.js';
import type { LineEnd } from './opportunities.js';
import { isInvisible, type Piece } from './piece.js';
import type { InlineContent } from './pieces.js';
import { joinRuns } from './runs.js';
import type { Span } from './span.js';
import { hyphenAfter } from './words.js';

export interface Line extends Band {
  readonly pieces: readonly Piece[];
  /** Where in the paragraph it begins: see `Piece.offset`. */
  readonly offset: number;
  /** Whether a linefeed or the paragraph ends it. */
  readonly isLast: boolean;
  /** From the top of the paragraph. */
  readonly top: Millipoints;
  readonly height: Millipoints;
  /** From its top to its baseline. */
  readonly baseline: Millipoints;
  /** How far its content reaches above and below the baseline, leading aside. */
  readonly ascent: Millipoints;
  readonly descent: Millipoints;
}

/** The pieces up to `end`, without the spaces at the end and with the hyphen. */
export function piecesOfLine(pieces: readonly Piece[], from: number, end: LineEnd): Piece[] {
  const line = pieces.slice(from, end.next);
  for (let at = line.length - 1; at >= 0; at--) {
    const piece = line[at] as Piece;
    if (piece.kind === 'space' || (piece.kind === 'kept-space' && piece.after === 'free' && !end.isForced))
      line.splice(at, 1);
    else if (!isInvisible(piece)) {
      if (end.kind === 'hyphen') line.splice(at + 1, 0, hyphenAfter(piece));
      break;
    }
  }
  return line;
}

const takesRoom = (piece: Piece) =>
  !isInvisible(piece) || piece.width !== 0 || piece.text === '\n' || piece.text === '\u200b';

export function makeLine(
  { root, hasSpans }: InlineContent,
  pieces: Piece[],
  offset: number,
  band: Band,
  isLast: boolean,
  top: Millipoints,
): Line {
  const { lineStackingStrategy, lineHeightShiftAdjustment } = root.node.style;
  let { ascent, descent } = root;
  const leading = root.text.lineHeight - ascent - descent;
  if (hasSpans) {
    let tallestAtEdge = 0;
    let previous: Span = root;
    for (const piece of pieces) {
      const { span } = piece;
      if (span === previous || !takesRoom(piece)) continue;
      previous = span;
      // A formula gets its room under any strategy, or it would be printed over the lines around it.
      if (lineStackingStrategy === 'font-height' && span.node.graphic?.baseline === undefined) continue;
      const above = span.ascent + (span.isObject ? span.insets.top : 0);
      const below = span.descent + (span.isObject ? span.insets.bottom : 0);
      if (span.anchor !== 'baseline') tallestAtEdge = Math.max(tallestAtEdge, above + below);
      else if (!span.isShifted || lineHeightShiftAdjustment === 'consider-shifts') {
        ascent = Math.max(ascent, above + span.shift);
        descent = Math.max(descent, below - span.shift);
      }
    }
    descent = Math.max(descent, tallestAtEdge - ascent);
  }
  const height = pieces.some(takesRoom) ? leading + ascent + descent : 0;
  const baseline = Math.trunc(leading / 2) + ascent;
  return {
    pieces: joinRuns(pieces),
    offset,
    x: band.x,
    width: band.width,
    isLast,
    top,
    height,
    baseline,
    ascent,
    descent,
  };
}
