/**
 * Adapts a stylesheet's modules to SaxonJS on their way to the compiler: edits their expressions, and has them import
 * the library functions that they call. No line moves, and `document('')` still reads the file as it was written.
 */
import { libraryUri, withDependencies } from '../functions/library.js';
import { selectConstant } from './constant-attributes.js';
import { EMPTY_NAN, EXSL_DOCUMENT, ExpressionEditor, expandName, type Scope } from './expressions.js';
import {
  AFTER_RESULT,
  FUNC_FUNCTION,
  FUNC_RESULT,
  functionsCalling,
  RESULT_NAME,
  templateNameOf,
} from './exslt-functions.js';
import { asPlainInstruction, extensionNamespacesOf, failure } from './extension-instructions.js';
import {
  applyEdits,
  DECLARE_OURS,
  decodeSpan,
  type Edit,
  escapeXml,
  namespacesOf,
  OURS,
  readMarkup,
  type Span,
  type StartTag,
  XSL,
} from './markup.js';
import { placeMessage } from './message-places.js';
import { aliasOf } from './opaque-uris.js';
import { askedFor, testedVariables } from './optional-documents.js';
import type { Survey } from './survey.js';
import { mayBeNumber, mayBeTexts, type Use } from './version1.js';
import { readExpression, readValueTemplate } from './xpath.js';

const words = (text: string) => new Set(text.split(/\s+/));
const ROOTS = words('stylesheet transform package');
const EXPRESSIONS = words(`select test match use count from value key xpath context-item with-params initial-value
  group-by group-adjacent group-starting-with group-ending-with for-each-item for-each-source`);
const LACK_COMPATIBILITY = words('match count from use value');
const USES: Readonly<Record<string, Use>> = {
  'value-of select': 'output',
  'copy-of select': 'copy',
  'number value': 'number',
};
const TAKE_VALUE_TEMPLATES = words(`element attribute processing-instruction namespace number sort message value-of
  result-document document analyze-string source-document`);

interface Element extends Scope {
  /** Its local name, if it is XSLT's. */
  instruction: string | undefined;
  /** Whether it is, or is in, a top-level element that the compiler ignores. */
  isData: boolean;
  expandsText: boolean;
  renamed?: string;
  /** Of a `func:function`. Its parameters are added as they are read. */
  defines?: { name: string; parameters: string[] };
  isResult?: boolean;
  extensionNamespaces: readonly string[];
  /** The one kind of child that counts, where all other content is ignored. */
  keeps?: 'fallback' | 'with-param';
  /** Where it starts, if it is such ignored content. */
  droppedFrom?: number;
  /** Of an extension instruction that has shown no `xsl:fallback`. */
  unknownName?: string | undefined;
  /** The name that it binds. */
  variable?: string | undefined;
}

const isYes = (value: string | undefined) => /^\s*(yes|true|1)\s*$/.test(value ?? '');

function enter(tag: StartTag, parent: Element | undefined, survey: Survey): Element {
  const namespaces = namespacesOf(tag, parent?.namespaces);
  const name = expandName(tag.name, namespaces, `Q{${namespaces[''] ?? ''}}`);
  const defined = name === FUNC_FUNCTION && expandName(tag.attributes.get('name')?.raw.trim() ?? '', namespaces);
  const defines = defined && survey.exsltFunctions.has(defined) && { name: defined, parameters: [] };
  const isResult = name === FUNC_RESULT;
  const translated = defines ? 'template' : isResult ? 'variable' : undefined;
  const instruction = name.startsWith(XSL) ? name.slice(XSL.length) : translated;
  const standard = (local: string) =>
    [...tag.attributes].find(([each]) => expandName(each, namespaces, '') === (instruction ? local : XSL + local))?.[1]
      .raw;
  const version = instruction === 'output' ? undefined : standard('version');
  const expandText = standard('expand-text');
  const writesDocument = name === EXSL_DOCUMENT || (instruction === 'document' && tag.attributes.has('href'));
  const isVersion1 = version === undefined ? (parent?.isVersion1 ?? false) : Number(version) < 2;
  const isDropped = parent?.keeps !== undefined && parent.keeps !== instruction && !parent.isData;
  const extensionNamespaces = [
    ...(parent?.extensionNamespaces ?? []),
    ...extensionNamespacesOf(standard('extension-element-prefixes'), namespaces),
  ];
  const isUnknown = !instruction && !writesDocument && extensionNamespaces.some((uri) => name.startsWith(`Q{${uri}}`));
  return {
    extensionNamespaces,
    ...(isDropped && { droppedFrom: tag.start }),
    ...(isVersion1 && instruction === 'apply-imports' && { keeps: 'with-param' }),
    ...(isUnknown && { keeps: 'fallback', unknownName: tag.name }),
    ...((isUnknown || parent?.keeps === 'fallback') && { renamed: `${OURS}:if` }),
    namespaces,
    instruction,
    survey,
    isResult,
    ...(defines && { defines }),
    ...(translated && { renamed: `${OURS}:${translated}` }),
    isVersion1,
    lacksCompatibility: instruction === 'attribute-set' || (parent?.lacksCompatibility ?? false),
    isStatic: instruction !== undefined && isYes(tag.attributes.get('static')?.raw),
    isData: parent
      ? parent.isData || isDropped || (!instruction && ROOTS.has(parent.instruction ?? ''))
      : version === undefined,
    expandsText: expandText === undefined ? (parent?.expandsText ?? false) : isYes(expandText),
    plainVariables: parent?.plainVariables ?? new Set(),
    ...(writesDocument && { renamed: `${OURS}:result-document` }),
  };
}

class ModuleEditor {
  readonly edits: Edit[] = [];
  readonly needed = new Set<string>();
  root: { tag: StartTag; element: Element; end: number } | undefined;
  readonly #open: Element[] = [];
  #tested: Set<string> | undefined;

  constructor(
    private readonly xml: string,
    private readonly uri: string,
    private readonly survey: Survey,
  ) {
    for (const markup of readMarkup(xml)) {
      const current = this.#open.at(-1);
      if (markup.kind === 'start') {
        this.#start(markup, current);
      } else if (markup.kind === 'text') {
        const { start, raw } = markup.span;
        if (!current || current.isData) continue;
        if (current.keeps) this.edits.push({ start, end: start + raw.length, text: '' });
        else if (current.expandsText) this.#editSpan(markup.span, current, 'template');
      } else {
        this.#open.pop();
        if (current?.renamed) this.edits.push({ ...markup, text: `</${current.renamed}>` });
        if (current) this.#end(current, markup.end);
      }
      if (this.root && markup.kind !== 'text') this.root.end = markup.end;
    }
  }

  #start(tag: StartTag, parent: Element | undefined): void {
    const element = enter(tag, parent, this.survey);
    this.root ??= { tag, element, end: tag.end };
    if (!tag.isEmpty) this.#open.push(element);
    if (element.isData) {
      delete element.renamed;
      if (tag.isEmpty) this.#end(element, tag.end);
      return;
    }
    if (element.keeps === 'fallback' || parent?.keeps === 'fallback') {
      if (parent?.keeps) parent.unknownName = undefined;
      this.edits.push(asPlainInstruction(tag));
      if (tag.isEmpty) this.#end(element, tag.end);
      return;
    }
    const { instruction, renamed } = element;
    const start = tag.start + 1;
    const named = element.isResult ? ` name="${RESULT_NAME}"` : '';
    if (renamed) this.edits.push({ start, end: start + tag.name.length, text: `${renamed} ${DECLARE_OURS}${named}` });
    if (instruction === 'message') this.edits.push(...placeMessage(tag, this.xml, this.uri));
    if (instruction === 'attribute') this.edits.push(...selectConstant(tag, this.xml));
    // In its compatibility mode SaxonJS keeps only the first of the numbers that it counts, and gives NaN for none.
    const counts =
      instruction === 'number' && element.isVersion1 && !['value', 'version'].some((each) => tag.attributes.has(each));
    if (counts) {
      this.edits.push({ start: start + tag.name.length, end: start + tag.name.length, text: ' version="2.0"' });
      element.lacksCompatibility = true;
    }
    element.variable =
      instruction === 'variable' || instruction === 'param' ? tag.attributes.get('name')?.raw : undefined;
    for (const [name, span] of tag.attributes) this.#editAttribute(name, span, element);
    if (parent && (instruction === 'variable' || instruction === 'param')) this.#bind(tag, element, parent);
    const name = tag.attributes.get('name');
    if (name && instruction === 'param')
      parent?.defines?.parameters.push(expandName(name.raw.trim(), element.namespaces, ''));
    if (name && element.defines) {
      this.edits.push({
        start: name.start,
        end: name.start + name.raw.length,
        text: templateNameOf(element.defines.name),
      });
    }
    if (tag.isEmpty) this.#end(element, tag.end);
  }

  #end({ defines, isResult, isData, droppedFrom, unknownName }: Element, offset: number): void {
    if (droppedFrom !== undefined) this.edits.push({ start: droppedFrom, end: offset, text: '' });
    const text = defines
      ? functionsCalling(defines.name, defines.parameters)
      : isResult
        ? AFTER_RESULT
        : unknownName && failure(unknownName);
    if (text && !isData) this.edits.push({ start: offset, end: offset, text });
  }

  #editAttribute(name: string, span: Span, element: Element): void {
    const { instruction } = element;
    if (/^xmlns(:|$)/.test(name)) return;
    if (/(^|:)use-when$/.test(name)) {
      this.#editSpan(span, { ...element, isStatic: true }, 'value');
    } else if (instruction === 'decimal-format' && name === 'NaN' && span.raw === '' && this.survey.hasEmptyNaN) {
      this.edits.push({ start: span.start, end: span.start, text: EMPTY_NAN });
    } else if (name === 'href' && (instruction === 'import' || instruction === 'include')) {
      const alias = aliasOf(span.raw);
      if (alias !== span.raw) this.edits.push({ start: span.start, end: span.start + span.raw.length, text: alias });
    } else if (instruction && EXPRESSIONS.has(name)) {
      const lacksCompatibility = element.lacksCompatibility || LACK_COMPATIBILITY.has(name);
      this.#editSpan(
        span,
        { ...element, lacksCompatibility },
        USES[`${instruction} ${name}`] ?? 'value',
        this.#asksForFile(name, span, element),
      );
    } else if (!instruction || TAKE_VALUE_TEMPLATES.has(instruction)) {
      this.#editSpan(span, element, 'template');
    }
  }

  #asksForFile(attribute: string, { raw }: Span, { isVersion1, variable }: Element): boolean {
    if (!isVersion1 || !raw.includes('document')) return false;
    if (variable === undefined) return attribute === 'test';
    this.#tested ??= testedVariables(this.xml);
    return this.#tested.has(variable);
  }

  #editSpan(span: Span, scope: Scope, use: Use | 'template', asksForFile = false): void {
    const { value, locate } = decodeSpan(span);
    const expressions = use === 'template' ? readValueTemplate(value) : [readExpression(value).parts];
    const editor = new ExpressionEditor(scope, this.needed, asksForFile ? askedFor(expressions[0]?.[0] ?? []) : []);
    for (const parts of expressions) {
      for (const part of parts) editor.edit(part, parts.length > 1 ? 'value' : use === 'template' ? 'output' : use);
    }
    this.edits.push(...editor.edits.map(locate));
  }

  /** Only a local variable is sure to keep the value that it is written with. */
  #bind({ attributes }: StartTag, element: Element, parent: Element): void {
    if (!element.isVersion1 || ROOTS.has(parent.instruction ?? '')) return;
    const [name, select] = [attributes.get('name')?.raw ?? '', attributes.get('select')];
    const parts = select ? readExpression(decodeSpan(select).value).parts : [];
    const plainVariables = new Set(parent.plainVariables);
    if (
      element.instruction === 'param' ||
      parts.some((part) => mayBeNumber(part, element) || mayBeTexts(part, element))
    )
      plainVariables.delete(name);
    else plainVariables.add(name);
    parent.plainVariables = plainVariables;
  }
}

function importing(uri: string, { tag, element, end }: NonNullable<ModuleEditor['root']>): Edit[] {
  const insert = (offset: number, text: string) => ({ start: offset, end: offset, text });
  const declaration = `<${OURS}:import ${DECLARE_OURS} href="${escapeXml(uri)}"/>`;
  if (element.instruction) return [insert(tag.end, declaration)];
  // A simplified stylesheet has no place for an import.
  const opening = `<${OURS}:stylesheet ${DECLARE_OURS} version="${element.isVersion1 ? '1.0' : '3.0'}">`;
  return [
    insert(tag.start, `${opening}${declaration}<${OURS}:template match="/">`),
    insert(end, `</${OURS}:template></${OURS}:stylesheet>`),
  ];
}

/** For the modules of one stylesheet. Each function is imported once, by the first module that needs it. */
export function createAdapter(survey: Survey): (xml: string, uri: string) => string {
  const imported = new Set<string>();
  const adapted = new Map<string, string>();
  const adapt = (xml: string, uri: string) => {
    const { edits, needed, root } = new ModuleEditor(xml, uri, survey);
    edits.push(...survey.overruledIn(xml));
    const names = withDependencies(needed).filter((name) => !imported.has(name));
    for (const name of names) imported.add(name);
    return applyEdits(xml, root && names.length > 0 ? [...importing(libraryUri(names), root), ...edits] : edits);
  };
  return (xml, uri) => {
    const key = `${uri} ${xml}`;
    if (!adapted.has(key)) adapted.set(key, adapt(xml, uri));
    return adapted.get(key) as string;
  };
}
