/** Paints the text, objects and leaders of a line. */
import type { Area, TextArea } from '../../areas.js';
import type { Font } from '../../fonts/font.js';
import type { Canvas } from '../canvas.js';
import { type AlignedLine, baselineOf, widthOf } from './aligned-line.js';
import type { Piece } from './piece.js';
import type { Span } from './span.js';

function paintTextDecoration({ node, text }: Span, x: number, baseline: number, width: number, areas: Area[]): void {
  const { underline, overline, 'line-through': lineThrough } = node.style.textDecoration ?? {};
  const height = Math.max(1, Math.round(text.descent / 4));
  const capHeight = (text.fonts.primary.capHeight * node.style.fontSize) / 1000;
  for (const [color, above] of [
    [underline, -text.descent / 2],
    [overline, 1.1 * capHeight],
    [lineThrough, 0.45 * capHeight],
  ] as const) {
    if (!color) continue;
    areas.push({
      kind: 'fill',
      x: Math.round(x),
      y: Math.round(baseline - above - height / 2),
      width: Math.round(width),
      height,
      color,
    });
  }
}

/** Draws runs and other pieces that are in visual order. */
export function paintPieces(line: AlignedLine, canvas: Canvas): void {
  let x = line.start;
  for (const piece of line.pieces) {
    const { span, font } = piece;
    const { style } = span.node;
    const y = baselineOf(span, line);
    const width = widthOf(piece, line);
    if (!font) piece.paint?.(Math.round(x), y, Math.round(width), canvas);
    else if (style.visibility === 'visible') {
      canvas.areas.push(textArea(piece, font, Math.round(x), y, line.ratio, canvas));
      if (style.textDecoration) paintTextDecoration(span, x, y, width, canvas.areas);
    }
    x += width;
  }
}

function textArea(
  { text, span, level }: Piece,
  font: Font,
  x: number,
  y: number,
  ratio: number,
  canvas: Canvas,
): TextArea {
  const { node, text: metrics } = span;
  const { fontSize: size, color, letterSpacing } = node.style;
  const wordSpacing =
    metrics.space - metrics.naturalSpace - letterSpacing + ratio * (ratio > 0 ? metrics.stretch : metrics.shrink);
  const rightToLeft = level % 2 === 1;
  const structure = canvas.structureOf(node);
  return { kind: 'text', x, y, text, font, size, color, wordSpacing, letterSpacing, rightToLeft, structure };
}
