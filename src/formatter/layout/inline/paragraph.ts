/** A run of inline content, set in lines and added to a stack. */

import type { Millipoints } from '../../areas.js';
import { resolve } from '../../properties/length.js';
import { ALWAYS, ALWAYS_KEEP, type Keep, type Style, strongerKeep } from '../../properties/style.js';
import type { FoNode } from '../../tree/node.js';
import type { Surroundings } from '../block/frame.js';
import { paintSlices } from '../block/paint.js';
import { addFootnotes, type Content, footnotesIn, type Range, type Slice } from '../block/slice.js';
import type { Stack } from '../block/stack.js';
import type { Canvas } from '../canvas.js';
import type { LayoutContext } from '../context.js';
import { assignLevels } from './bidi.js';
import type { Line } from './line.js';
import { type AnchoredFloat, piecesFrom, setBesideFloats, setLines } from './lines.js';
import { paintLine } from './paint-line.js';
import { collectPieces, type InlineTraits } from './pieces.js';

/** Stronger than `always`: when something has to give, a keep goes before a widow or an orphan is made. */
const WIDOW_KEEP: Keep = { line: 0, column: ALWAYS + 1, page: ALWAYS + 1 };

const NO_FLOATS: readonly AnchoredFloat[] = [];

class Paragraph implements Content, InlineTraits {
  readonly root: InlineTraits['root'];
  readonly hasRightToLeft: boolean;
  readonly hasSpans: boolean;
  readonly count: number;
  readonly height: Millipoints;
  readonly baseline: Millipoints | undefined;

  constructor(
    content: InlineTraits,
    readonly lines: readonly Line[],
    readonly floats: readonly AnchoredFloat[],
  ) {
    this.root = content.root;
    this.hasRightToLeft = content.hasRightToLeft;
    this.hasSpans = content.hasSpans;
    this.count = lines.length;
    this.height = this.#bottom(lines.length);
    this.baseline = this.height > 0 ? lines[0]?.baseline : undefined;
  }

  measure({ from, to }: Range): Millipoints {
    return this.#bottom(to) - this.#bottom(from);
  }

  paint({ from, to }: Range, x: Millipoints, y: Millipoints, canvas: Canvas): void {
    const top = y - this.#bottom(from);
    for (const { float, line, depth } of this.floats) {
      if (line >= from && line < to) paintSlices(float.slices, x + float.x, top + depth, canvas);
    }
    for (let at = from; at < to; at++) {
      const line = this.lines[at] as Line;
      paintLine(this, line, x, top + line.top, canvas);
    }
  }

  #bottom(count: number): Millipoints {
    if (count === 0) return 0;
    const last = this.lines[count - 1] as Line;
    return last.top + last.height;
  }
}

/** Lines are counted between preserved linefeeds, as in FOP, so a listing can break after any of its lines. */
function guardWidows(
  lines: readonly Line[],
  slices: readonly Slice[],
  first: number,
  { orphans, widows }: Style,
): void {
  let start = 0;
  lines.forEach(({ isLast }, last) => {
    if (!isLast) return;
    for (let at = start + 1; at <= last; at++) {
      const slice = slices[first + at] as Slice;
      if (at - start < orphans || last + 1 - at < widows) slice.keep = strongerKeep(slice.keep, WIDOW_KEEP);
    }
    start = last + 1;
  });
}

/** Sets the children of `block` from `from` up to `to`. */
export function addParagraph(
  context: LayoutContext,
  stack: Stack,
  block: FoNode,
  from: number,
  to: number,
  around: Surroundings,
  resumeAt: Slice | undefined,
): void {
  const { style, children } = block;
  const run = to - from === children.length ? children : children.slice(from, to);
  const content = collectPieces(context, block, run, { x: around.x, width: around.width, height: around.area.height });
  let { pieces } = content;
  if (pieces.length === 0) return;
  if (content.hasRightToLeft || style.direction === 'rtl') pieces = assignLevels(pieces, style.direction);
  const earlier = resumeAt?.placement.content;
  const offset = earlier instanceof Paragraph ? (earlier.lines[resumeAt?.part ?? 0]?.offset ?? 0) : 0;
  if (offset > 0) pieces = piecesFrom(pieces, offset);
  const indent = from === 0 && offset === 0 ? resolve(style.textIndent, around.width) : 0;
  const flows = content.floats.length > 0 || stack.floats.length > 0;
  const beside = flows ? setBesideFloats(context, content, pieces, around, indent, stack) : undefined;
  const lines = beside?.lines ?? setLines(context, content, pieces, around, indent, 0);

  const first = stack.add(new Paragraph(content, lines, beside?.floats ?? NO_FLOATS), from);
  if (lines.length > 1) guardWidows(lines, stack.slices, first, style);
  for (let at = 0; at < lines.length; at++) {
    const slice = stack.slices[first + at] as Slice;
    if (at > 0 && beside?.isBeside(at)) slice.keep = strongerKeep(slice.keep, ALWAYS_KEEP);
    if (content.hasSpans)
      for (const { footnote } of lines[at]?.pieces ?? []) if (footnote) addFootnotes(slice, [footnote]);
  }
  for (const { float, line } of beside?.floats ?? NO_FLOATS) {
    stack.floats = [...stack.floats, float];
    addFootnotes(stack.slices[first + line] as Slice, footnotesIn(float.slices));
  }
}
