/** Paints the background and border of a box, and the link over it. */
import type { LinkTarget, Millipoints, Rectangle } from '../areas.js';
import { type Length, resolve } from '../properties/length.js';
import type { Edge, Side, Style } from '../properties/style.js';
import { uri } from '../properties/values.js';
import type { FoNode } from '../tree/node.js';
import type { Canvas } from './canvas.js';

export type Insets = Readonly<Record<Side, Millipoints>>;
/** The sides at which a box was split. */
export type Splits = Partial<Record<Side, boolean>>;

export const NO_INSETS: Insets = { top: 0, right: 0, bottom: 0, left: 0 };
// More tiles than this come from a mistake, such as a one-pixel image, and would bloat the page.
const MAX_TILES = 20_000;

/** Border and padding together. At a split, only what is retained counts. */
export function inset(edge: Edge, base: Millipoints, isSplit = false): Millipoints {
  const padding = isSplit && !edge.retainsPadding ? 0 : resolve(edge.padding, base);
  return padding + (isSplit && !edge.retainsBorder ? 0 : edge.border);
}

export function insetsOf({ edges }: Style, base: Millipoints): Insets {
  const { top, right, bottom, left } = edges;
  return { top: inset(top, base), right: inset(right, base), bottom: inset(bottom, base), left: inset(left, base) };
}

// Not one function with a sign: a product of -0 is a float, and V8 would box every length that follows from it.
export function grow({ x, y, width, height }: Rectangle, { top, right, bottom, left }: Insets): Rectangle {
  return { x: x - left, y: y - top, width: width + left + right, height: height + top + bottom };
}

export function shrink({ x, y, width, height }: Rectangle, { top, right, bottom, left }: Insets): Rectangle {
  return { x: x + left, y: y + top, width: width - left - right, height: height - top - bottom };
}

function tileStarts(start: number, room: number, size: number, position: Length, repeats: boolean): number[] {
  if (!repeats) return [start + resolve(position, room - size)];
  return Array.from({ length: Math.min(MAX_TILES, Math.ceil(room / size)) }, (_, tile) => start + tile * size);
}

/** Fills `box`. An image is positioned in `origin`, which for a table's part is larger than the cell that shows it. */
export function paintBackground(canvas: Canvas, style: Style, box: Rectangle, origin = box): void {
  if (box.width <= 0 || box.height <= 0 || style.visibility !== 'visible') return;
  const { x, y, width, height } = box;
  if (style.backgroundColor) canvas.areas.push({ kind: 'fill', x, y, width, height, color: style.backgroundColor });
  const graphic = style.backgroundImage && canvas.page.context.backgrounds.get(style.backgroundImage);
  if (!graphic || graphic.width <= 0 || graphic.height <= 0) return;
  const repeats = (axis: string) => style.backgroundRepeat === 'repeat' || style.backgroundRepeat === `repeat-${axis}`;
  const lefts = tileStarts(origin.x, origin.width, graphic.width, style.backgroundPositionHorizontal, repeats('x'));
  const tops = tileStarts(origin.y, origin.height, graphic.height, style.backgroundPositionVertical, repeats('y'));
  const size = { width: graphic.width, height: graphic.height };
  const areas = tops
    .slice(0, Math.ceil(MAX_TILES / lefts.length))
    .flatMap((top) =>
      lefts.map((left) => ({ kind: 'graphic' as const, x: left, y: top, ...size, graphic, structure: undefined })),
    );
  canvas.areas.push({ kind: 'group', matrix: undefined, clip: { x, y, width, height }, areas });
}

/** `box` is the border rectangle. */
export function paintDecoration(canvas: Canvas, style: Style, box: Rectangle, splits: Splits = {}): void {
  if (!style.isDecorated || style.visibility !== 'visible') return;
  const edge = (side: Side) => (splits[side] && !style.edges[side].retainsBorder ? undefined : style.edges[side]);
  const [top, right, bottom, left] = [edge('top'), edge('right'), edge('bottom'), edge('left')];
  const borders = {
    top: top?.border ?? 0,
    right: right?.border ?? 0,
    bottom: bottom?.border ?? 0,
    left: left?.border ?? 0,
  };
  paintBackground(canvas, style, shrink(box, borders));
  if (top?.stroke || right?.stroke || bottom?.stroke || left?.stroke) {
    const { x, y, width, height } = box;
    canvas.areas.push({
      kind: 'border',
      x,
      y,
      width,
      height,
      top: top?.stroke,
      right: right?.stroke,
      bottom: bottom?.stroke,
      left: left?.stroke,
    });
  }
}

export function linkTarget({ attributes }: FoNode): LinkTarget | undefined {
  const id = attributes['internal-destination']?.trim();
  if (id) return { id };
  const external = uri(attributes['external-destination'] ?? '');
  return external ? { uri: external, newWindow: attributes['show-destination'] === 'new' } : undefined;
}

export function paintLink(canvas: Canvas, link: FoNode, box: Rectangle): void {
  const target = linkTarget(link);
  if (target) canvas.areas.push({ kind: 'link', ...box, target, structure: canvas.structureOf(link) });
}
