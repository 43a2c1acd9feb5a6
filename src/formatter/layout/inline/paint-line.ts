/** Settles a line on its page, filling in page numbers, aligning and justifying it, and has it painted. */

import type { Millipoints } from '../../areas.js';
import type { Style, TextAlign } from '../../properties/style.js';
import { Canvas } from '../canvas.js';
import { paintLink } from '../decoration.js';
import { visualOrder } from './bidi.js';
import { fieldText, fieldWidth } from './fields.js';
import type { Line } from './line.js';
import { paintPieces } from './paint-pieces.js';
import { paintSpans } from './paint-spans.js';
import { Piece } from './piece.js';
import type { InlineContent, InlineTraits } from './pieces.js';
import { joinRuns } from './runs.js';

function alignmentOf({ isLast }: Line, { textAlign, textAlignLast }: Style): TextAlign {
  if (!isLast) return textAlign;
  if (textAlignLast !== 'relative') return textAlignLast;
  return textAlign === 'justify' ? 'start' : textAlign;
}

/** The share of a line's slack that lies to its left. */
function leftShare(align: TextAlign, rightToLeft: boolean, isOddPage: boolean): number {
  if (align === 'center') return 0.5;
  if (align === 'left' || align === 'right') return Number(align === 'right');
  if (align === 'inside' || align === 'outside') return Number((align === 'outside') === isOddPage);
  return Number((align === 'end') !== rightToLeft);
}

function paintAligned(
  content: InlineTraits,
  line: Line,
  logical: readonly Piece[],
  x: number,
  baseline: number,
  canvas: Canvas,
) {
  const { direction, textAlign, textAlignLast } = content.root.node.style;
  const align = alignmentOf(line, content.root.node.style);
  let natural = 0;
  let stretch = 0;
  let shrink = 0;
  for (const piece of logical) {
    natural += piece.width;
    stretch += piece.stretch;
    shrink += piece.shrink;
  }
  let slack = line.width - natural;
  let ratio = 0;
  if (slack > 0 && align === 'justify' && stretch > 0) ratio = slack / stretch;
  else if (
    slack < 0 &&
    -slack <= shrink &&
    (textAlign === 'justify' || textAlignLast === 'justify' || content.hasSpans)
  )
    ratio = slack / shrink;
  if (ratio !== 0) slack = 0;
  const start = x + line.x + Math.trunc(slack * leftShare(align, direction === 'rtl', canvas.page.isOdd));
  const pieces = content.hasRightToLeft || direction === 'rtl' ? visualOrder(logical) : logical;
  const aligned = { pieces, start, ratio, baseline, ascent: line.ascent, descent: line.descent };
  const links = content.hasSpans ? paintSpans(aligned, canvas) : undefined;
  paintPieces(aligned, canvas);
  // After the text, so that a tagged PDF has each link in its place in the sentence.
  if (links) for (const [link, box] of links) paintLink(canvas, link, box);
}

/** The pieces with their page numbers as words. Undefined if one is unknown and there is no stand-in. */
function fillFields(pieces: readonly Piece[], { page }: Canvas, standIn?: string): Piece[] | undefined {
  const filled: Piece[] = [];
  for (const piece of pieces) {
    const text = piece.kind === 'field' ? (fieldText(page.context, piece.span.node, page.label) ?? standIn) : '';
    if (text === undefined) return undefined;
    const word = text && new Piece('word', piece.span, text, fieldWidth(text, piece.span), piece.offset);
    filled.push(word ? Object.assign(word, { font: piece.font, level: piece.level }) : piece);
  }
  return filled;
}

export function paintLine(content: InlineTraits, line: Line, x: Millipoints, top: Millipoints, canvas: Canvas): void {
  const baseline = top + line.baseline;
  if (!content.hasSpans) return paintAligned(content, line, line.pieces, x, baseline, canvas);
  for (const { kind, span } of line.pieces) {
    if (kind === 'open') canvas.enter(span.node, x + line.x, top, true);
    else if (kind === 'close') canvas.leave(span.node, true);
  }
  const pieces = fillFields(line.pieces, canvas);
  if (pieces) return paintAligned(content, line, pieces, x, baseline, canvas);
  const { page, reference, isRepetition } = canvas;
  canvas.areas.push({
    kind: 'deferred',
    areas() {
      const late = new Canvas(page, [], reference, undefined, isRepetition);
      paintAligned(content, line, fillFields(line.pieces, late, '?') ?? [], x, baseline, late);
      return late.areas;
    },
  });
}

/** Paints content at its natural width, as one repetition of a leader's pattern. */
export function paintPattern(
  { pieces, root }: InlineContent,
  x: Millipoints,
  baseline: Millipoints,
  canvas: Canvas,
): void {
  const aligned = {
    pieces: fillFields(joinRuns(pieces), canvas, '?') ?? [],
    start: x,
    ratio: 0,
    baseline,
    ascent: root.ascent,
    descent: root.descent,
  };
  paintSpans(aligned, canvas);
  paintPieces(aligned, canvas);
}
