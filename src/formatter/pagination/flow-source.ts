/** The slices of a flow that are not on a page yet, laid out as far ahead as they are asked for. */
import { FlowLayout, type Progress } from '../layout/block/flow.js';
import type { Slice } from '../layout/block/slice.js';
import type { LayoutContext } from '../layout/context.js';
import { RowGroupContent } from '../layout/table/row-group.js';
import type { FoNode } from '../tree/node.js';
import type { PageGeometry } from './geometry.js';
import type { Outlook } from './lookahead.js';

export const spansColumns = (slice: Slice): boolean => slice.placement.frame?.spansColumns ?? false;

export class FlowSource {
  /** Set when a slice was asked for that lies beyond what has been read. What was planned since is void. */
  starved = false;
  #layout: FlowLayout;
  #progress: Progress = 'advanced';
  /** The slices that were laid out with keeps relaxed, each at the top of a column. */
  readonly #relaxed = new WeakSet<Slice>();
  readonly #outlooks = new Map<Slice, Outlook[]>();
  #relaxing = false;

  constructor(
    readonly context: LayoutContext,
    readonly flow: FoNode,
    readonly geometry: PageGeometry,
    resumeAt?: Slice,
  ) {
    this.#layout = this.#begin(resumeAt);
  }

  get slices(): readonly Slice[] {
    return this.#layout.stack.slices;
  }

  at(index: number): Slice | undefined {
    const { slices } = this.#layout.stack;
    if (index < slices.length) return slices[index];
    this.context.footnoteArea = this.geometry.body.area;
    while (index >= slices.length && this.#progress !== 'done' && !this.starved) {
      this.context.relaxesKeeps = this.#relaxing;
      this.#progress = this.#layout.advance();
      this.starved = this.#progress === 'starved';
    }
    this.context.relaxesKeeps = false;
    return slices[index];
  }

  /** A list to add to, which lasts as long as the slices from `index` on stay as they are. */
  outlooksAt(index: number): Outlook[] {
    const slice = this.slices[index] as Slice;
    const outlooks = this.#outlooks.get(slice) ?? [];
    if (outlooks.length === 0) this.#outlooks.set(slice, outlooks);
    return outlooks;
  }

  /** The same content for another page: this source if the widths agree, else one that lays it out again. */
  on(geometry: PageGeometry): FlowSource {
    const { column, body } = this.geometry;
    const first =
      column.width === geometry.column.width && body.area.width === geometry.body.area.width ? undefined : this.at(0);
    return first ? new FlowSource(this.context, this.flow, geometry, first) : this;
  }

  /**
   * Lays out again from `index`, so that rows and items offer the breaks that their keeps forbade, up to `end`.
   * False if that has been done there before.
   */
  relax(index: number, end: number): boolean {
    const before = this.slices.slice(0, index + 1);
    const first = before.pop() as Slice;
    if (this.#relaxed.has(first) || this.starved) return false;
    const contents = new Set(this.slices.slice(index, end).map(({ placement }) => placement)).size;
    this.#relaxing = this.context.relaxesKeeps = true;
    this.#layout = this.#begin(first);
    this.#outlooks.clear();
    this.#progress = 'advanced';
    for (let at = 0, seen = 0; seen < contents && this.at(at); seen++)
      at += this.slices[at]?.placement.content.count ?? 1;
    this.#relaxing = false;
    const renewed = this.slices[0] as Slice;
    // Positions start anew here, so no column may reach across.
    const follows = before.length > 0 && spansColumns(before.at(-1) as Slice) === spansColumns(renewed);
    renewed.breakBefore = first.breakBefore === 'auto' && follows ? 'column' : first.breakBefore;
    this.#relaxed.add(renewed);
    this.#layout.stack.slices.unshift(...before);
    return true;
  }

  /** Drops the slices of a finished page, and the objects that they were made from. */
  consume(count: number): void {
    const { slices } = this.#layout.stack;
    for (const slice of slices.splice(0, count)) this.#outlooks.delete(slice);
    const placement = slices[0]?.placement;
    if (!placement) return;
    if (placement.content instanceof RowGroupContent) placement.content.shape.grid.release(placement.content.group);
    let { frame, childIndex } = placement;
    for (let opening = slices[0]?.part === 0 ? placement.opens : 0; frame; opening--) {
      if (opening <= 0 && !frame.node.name.startsWith('table')) frame.node.release(childIndex);
      ({ childIndex, parent: frame } = frame);
    }
    this.flow.release(childIndex);
  }

  #begin(resumeAt: Slice | undefined): FlowLayout {
    const { column, body } = this.geometry;
    this.context.footnoteArea = body.area;
    return new FlowLayout(this.context, this.flow, column, { resumeAt }, body.area);
  }
}
