/** Where the regions and columns of a page master lie. */
import type { Millipoints, Rectangle } from '../areas.js';
import type { ReferenceArea } from '../layout/context.js';
import { insetsOf, shrink } from '../layout/decoration.js';
import { type Oriented, orient } from '../layout/orientation.js';
import { resolve } from '../properties/length.js';
import { isRightToLeft, type Style } from '../properties/style.js';
import type { FoNode } from '../tree/node.js';

export interface Region extends Oriented {
  readonly name: string;
  readonly style: Style;
  readonly viewport: Rectangle;
  /** Whether it is painted before the body. */
  readonly leadsBody: boolean;
  readonly area: ReferenceArea;
}

export interface PageGeometry {
  readonly width: Millipoints;
  readonly height: Millipoints;
  /** The page within its margins, in which the regions lie. */
  readonly content: Oriented;
  readonly body: Region;
  readonly sides: readonly Region[];
  /** The left of each column, from left to right. */
  readonly columnLefts: readonly Millipoints[];
  readonly column: ReferenceArea;
}

function withinMargins(box: Rectangle, { margins }: Style, width: Millipoints, height: Millipoints): Rectangle {
  const [top, bottom] = [resolve(margins.top, height), resolve(margins.bottom, height)];
  return shrink(box, { top, bottom, left: resolve(margins.left, width), right: resolve(margins.right, width) });
}

function makeRegion(node: FoNode | undefined, style: Style, viewport: Rectangle): Region {
  const { inner, matrix } = orient(
    shrink(viewport, insetsOf(style, viewport.width)),
    node ? style.referenceOrientation : 0,
  );
  const name = node?.attributes['region-name']?.trim() || `xsl-${node?.name ?? 'region-body'}`;
  const leadsBody = node?.name === 'region-before' || node?.name === 'region-start';
  return {
    inner,
    matrix,
    name,
    style,
    viewport,
    leadsBody,
    area: { x: 0, width: inner.width, height: inner.height },
  };
}

function sideRegions(
  master: FoNode,
  { x, y, width, height }: Rectangle,
  baseWidth: number,
  baseHeight: number,
): Region[] {
  const [start, end] = ['start', 'end'].map((side) => master.objects(`region-${side}`)[0]);
  const [left, right] = isRightToLeft(master.style) ? [end, start] : [start, end];
  const [top, bottom] = ['before', 'after'].map((side) => master.objects(`region-${side}`)[0]);
  const extent = (node: FoNode | undefined) =>
    resolve(node?.style.extent ?? 0, node === top || node === bottom ? baseHeight : baseWidth);
  const takesCorners = (node: FoNode | undefined) => node?.attributes.precedence?.trim() === 'true';
  const across = (node: FoNode | undefined) => ({
    height: extent(node),
    ...(takesCorners(node) ? { x, width } : { x: x + extent(left), width: width - extent(left) - extent(right) }),
  });
  const [above, below] = [takesCorners(top) ? extent(top) : 0, takesCorners(bottom) ? extent(bottom) : 0];
  const down = { y: y + above, height: height - above - below };
  const viewports: [FoNode | undefined, Rectangle][] = [
    [top, { y, ...across(top) }],
    [left, { x, width: extent(left), ...down }],
    [right, { x: x + width - extent(right), width: extent(right), ...down }],
    [bottom, { y: y + height - extent(bottom), ...across(bottom) }],
  ];
  return viewports.flatMap(([node, viewport]) => (node ? makeRegion(node, node.style, viewport) : []));
}

function computeGeometry(master: FoNode): PageGeometry {
  const { pageWidth: width, pageHeight: height, referenceOrientation } = master.style;
  const content = orient(
    withinMargins({ x: 0, y: 0, width, height }, master.style, width, height),
    referenceOrientation,
  );
  const [baseWidth, baseHeight] = referenceOrientation % 180 === 0 ? [width, height] : [height, width];
  const [bodyNode] = master.objects('region-body');
  const viewport = bodyNode ? withinMargins(content.inner, bodyNode.style, baseWidth, baseHeight) : content.inner;
  const body = makeRegion(bodyNode, (bodyNode ?? master).style, viewport);

  const { columnCount, columnGap } = body.style;
  const gap = resolve(columnGap, body.inner.width);
  const columnWidth = Math.trunc((body.inner.width - gap * (columnCount - 1)) / columnCount);
  const columnLefts = Array.from({ length: columnCount }, (_, column) => body.inner.x + column * (columnWidth + gap));

  const sides = sideRegions(master, content.inner, baseWidth, baseHeight);
  return { width, height, content, body, sides, columnLefts, column: { ...body.area, width: columnWidth } };
}

export function geometryOf(master: FoNode): PageGeometry {
  master.derived ??= computeGeometry(master);
  return master.derived as PageGeometry;
}
