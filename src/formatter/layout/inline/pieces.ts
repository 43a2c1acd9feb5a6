/** Flattens the inline children of a block into pieces. */
import type { Millipoints } from '../../areas.js';
import { NOT_INHERITED } from '../../properties/style.js';
import type { FoChild, FoNode } from '../../tree/node.js';
import type { LayoutContext, ReferenceArea } from '../context.js';
import { type Insets, insetsOf, NO_INSETS } from '../decoration.js';
import { fieldWidth, provisionalText } from './fields.js';
import { shapeLeader } from './leader.js';
import { graphicObject, type InlineObject, inlineContainerObject } from './objects.js';
import type { Piece } from './piece.js';
import { childSpan, type ObjectSize, rootSpan, type Span } from './span.js';
import { TextCollector } from './text.js';

/** What has to be known of the whole to paint one line. */
export interface InlineTraits {
  readonly root: Span;
  readonly hasRightToLeft: boolean;
  /** Whether any piece is in a span other than the root. */
  readonly hasSpans: boolean;
}

export interface InlineContent extends InlineTraits {
  readonly pieces: Piece[];
  /** The floats that are anchored in it, with the offset of each. */
  readonly floats: readonly { node: FoNode; offset: number }[];
}

const EMBEDDINGS = { embed: { ltr: '\u202a', rtl: '\u202b' }, 'bidi-override': { ltr: '\u202d', rtl: '\u202e' } };

class PieceCollector extends TextCollector {
  hasSpans = false;
  readonly floats: { node: FoNode; offset: number }[] = [];

  constructor(
    readonly context: LayoutContext,
    readonly area: ReferenceArea,
  ) {
    super();
  }

  addChildren(children: readonly FoChild[], span: Span): void {
    for (const child of children) {
      if (typeof child === 'string') this.addText(child, span);
      else this.#addObject(child, span);
    }
  }

  #addObject(node: FoNode, parent: Span): void {
    const { context, area } = this;
    switch (node.name) {
      case 'external-graphic':
      case 'instream-foreign-object':
        return this.#atom(node, parent, graphicObject(node, area));
      case 'inline-container':
        return this.#atom(node, parent, inlineContainerObject(context, node, area));
      case 'leader': {
        const { leaderPattern, ruleThickness } = node.style;
        const size =
          leaderPattern === 'rule' || leaderPattern === 'space'
            ? { height: ruleThickness, baseline: ruleThickness }
            : undefined;
        const layOutPattern = () => collectPieces(context, node, node.children, area);
        return this.#within(node, parent, size, (span) =>
          shapeLeader(this.push('leader', span, 0), area.width, layOutPattern),
        );
      }
      case 'footnote':
        return this.#within(node, parent, undefined, (span) => this.#footnote(node, span));
      case 'float':
        if (node.style.float === 'before') return this.#note(node, parent);
        this.floats.push({ node, offset: this.push('blank', parent, 0).offset });
        return;
      default:
        this.#within(node, parent, undefined, (span) => this.#content(node, span));
    }
  }

  #content(node: FoNode, span: Span): void {
    const { name, style, attributes } = node;
    if (name === 'character') return this.addText(attributes.character ?? '', span);
    if (name.startsWith('page-number')) {
      const text = provisionalText(this.context, node);
      this.push('field', span, fieldWidth(text, span), '0').font = span.text.fonts.primary;
    } else if (style.unicodeBidi === 'normal') {
      this.addChildren(node.children, span);
    } else {
      this.addText(EMBEDDINGS[style.unicodeBidi][style.direction], span);
      this.addChildren(node.children, span);
      this.addText('\u202c', span);
    }
  }

  #within(node: FoNode, parent: Span, object: ObjectSize | undefined, fill: (span: Span) => void): void {
    const { style } = node;
    const isPlain = style.edges === NOT_INHERITED.edges || node.name === 'wrapper';
    const insets: Insets = isPlain ? NO_INSETS : insetsOf(style, this.area.width);
    const span = childSpan(parent, node, this.context.textStyles.of(style, node.line), insets, object);
    const [start, end]: [Millipoints, Millipoints] =
      style.direction === 'rtl' ? [insets.right, insets.left] : [insets.left, insets.right];
    this.hasSpans = true;
    if (style.spaceStart.optimum !== 0) this.push('blank', parent, style.spaceStart.optimum);
    this.push('open', span, start);
    fill(span);
    // Letter spacing lies between letters, so none follows the last that has it.
    const last = this.pieces.findLast(({ kind }) => kind !== 'close');
    if (last?.kind === 'word' && parent.node.style.letterSpacing === 0) last.width -= style.letterSpacing;
    this.push('close', span, end);
    if (style.spaceEnd.optimum !== 0) this.push('blank', parent, style.spaceEnd.optimum);
  }

  #atom(node: FoNode, parent: Span, object: InlineObject): void {
    this.#within(node, parent, object, (span) => {
      this.push('object', span, object.width).paint = (x, baseline, _, canvas) =>
        object.paint(x, baseline - span.ascent, canvas);
      for (const footnote of object.footnotes ?? []) this.push('blank', span, 0).footnote = footnote;
    });
  }

  #footnote(node: FoNode, parent: Span): void {
    const bodies = node.objects('footnote-body');
    this.addChildren(
      node.children.filter((child) => typeof child === 'string' || !bodies.includes(child)),
      parent,
    );
    // Laid out as a child, so that the body's own id has a place.
    for (const body of bodies) this.#note(node.withChildren([body]), parent);
  }

  #note(body: FoNode, parent: Span): void {
    const { slices } = this.context.layOut(body, this.context.footnoteArea);
    this.hasSpans = true;
    this.push('blank', parent, 0).footnote = { slices, isBeforeFloat: body.name === 'float' };
  }
}

/** `area` gives the width of the line, and the height that percentages refer to. */
export function collectPieces(
  context: LayoutContext,
  block: FoNode,
  children: readonly FoChild[],
  area: ReferenceArea,
): InlineContent {
  const root = rootSpan(block, context.textStyles.of(block.style, block.line));
  const collector = new PieceCollector(context, area);
  collector.addChildren(children, root);
  const { pieces, hasRightToLeft, hasSpans, floats } = collector;
  return { root, pieces, hasRightToLeft, hasSpans, floats };
}
