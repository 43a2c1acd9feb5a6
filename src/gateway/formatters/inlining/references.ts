/**
 * Finds every place where XSL-FO or SVG can make FOP load something. What can be inlined is listed, and the rest is
 * removed. Names are matched without their namespace, so that an extension unknown here is caught too.
 */
import { uri as uriOf } from '../../../formatter/properties/values.js';
import { FO_NAMESPACE } from '../../../formatter/xml/element.js';
import type { Element } from './tree.js';

export interface Reference {
  written: string;
  line: number;
  /** An attachment or a colour profile: bytes that the formatter does not take for a document. */
  opaque: boolean;
  /** Takes a `data:` URI, or nothing if the reference is to go. */
  replace(dataUri: string | undefined): void;
}

export interface Findings {
  references: Reference[];
  /** Told what was removed. */
  removed(what: string, line: number): void;
}

const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';
const PDF_EXTENSIONS = 'http://xmlgraphics.apache.org/fop/extensions/pdf';
const XINCLUDE = /^http:\/\/www\.w3\.org\/200\d\/XInclude$/;
const ACTIVE_IN_SVG = /^(script|handler|set|animate.*)$/;
// FOP makes the name of a hyphenation file from these.
const LANGUAGE = /^(language|country|script|lang)$/;
const OUTSIDE_IN_CSS = /url\((?!\s*["']?#)[^)]*\)?|@import[^;]*;?/gi;

const localOf = (name: string) => name.slice(name.indexOf(':') + 1);

function confineCss(css: string, line: number, { removed }: Findings): string {
  // An escape can spell `url` or `@import`, so escapes are undone first, or dropped where they are not letters.
  const plain = css.replace(/\\(?:([\da-f]{1,6})\s?|(.)|$)/gis, (_, hex: string | undefined, other = '') => {
    const character = hex ? String.fromCharCode(Math.min(Number.parseInt(hex, 16), 0xfffd)) : other;
    return /^[\p{L}\p{N}]$/u.test(character) ? character : ' ';
  });
  return plain.replace(OUTSIDE_IN_CSS, (found) => {
    removed('A reference from an SVG style to another file', line);
    return found.startsWith('@') ? ' ' : ' none ';
  });
}

function referenceOf(element: Element, name: string, inSvg: boolean, drop: () => void): Reference | undefined {
  const { attributes, line, local, namespace } = element;
  const [property, value = ''] = [localOf(name), attributes[name]];
  const listed = (written: string, replace: Reference['replace'], opaque = false) => ({
    written,
    line,
    opaque,
    replace,
  });
  const orDrop = (wrap: (uri: string) => string) => (uri: string | undefined) => {
    if (uri === undefined) drop();
    else attributes[name] = wrap(uri);
  };
  if (property === 'src') {
    const isAttachment = namespace === PDF_EXTENSIONS && local === 'embedded-file';
    if (isAttachment) attributes.filename ??= /([^/]{1,100})$/.exec(uriOf(value))?.[1] ?? 'attachment';
    const isProfile = namespace === FO_NAMESPACE && local === 'color-profile';
    const wrap = (uri: string) => (namespace === FO_NAMESPACE && !isProfile ? `url('${uri}')` : uri);
    return listed(uriOf(value), orDrop(wrap), isAttachment || isProfile);
  }
  if (property === 'href' && inSvg) {
    if (value.startsWith('#') || (namespace === SVG_NAMESPACE && local === 'a')) return undefined;
    const [written = '', fragment] = value.split(/(?<!^\s*data:.*)#/is);
    return listed(
      written,
      orDrop((uri) => (fragment === undefined ? uri : `${uri}#${encodeURIComponent(fragment)}`)),
    );
  }
  if (property !== 'background-image' && property !== 'background') return undefined;
  const image = property === 'background' ? /url\(.*\)/is.exec(value)?.[0] : value;
  if (image === undefined || /^\s*(none|inherit|)\s*$/.test(image)) return undefined;
  return listed(uriOf(image), (uri) => {
    attributes[name] = value.replace(image, uri === undefined ? 'none' : `url('${uri}')`);
  });
}

function confineAttribute(element: Element, name: string, inSvg: boolean, findings: Findings): void {
  const { attributes, line } = element;
  const [property, value = ''] = [localOf(name), attributes[name]];
  if (name === 'xml:base' || /^(src|background-image)\./.test(property) || (inSvg && /^on/.test(property))) {
    delete attributes[name];
  } else if (LANGUAGE.test(property) && !/^[\w-]*$/.test(value.trim())) {
    findings.removed(`A ${name} that is no language code`, line);
    delete attributes[name];
  } else if (inSvg && property !== 'href') {
    attributes[name] = confineCss(value, line, findings);
  }
}

/** Changes the tree. `drop` takes the element out of its parent. */
export function findReferences(element: Element, withinSvg: boolean, findings: Findings, drop = () => {}): void {
  const { local, namespace, line } = element;
  const inSvg = withinSvg || namespace === SVG_NAMESPACE;
  for (const name of Object.keys(element.attributes)) {
    if (/^xmlns(:|$)/.test(name)) continue;
    const reference = referenceOf(element, name, inSvg, drop);
    if (reference) findings.references.push(reference);
    else confineAttribute(element, name, inSvg, findings);
  }
  if (inSvg && local === 'style') {
    const css = element.children.filter((child) => typeof child === 'string').join('');
    element.children = [confineCss(css, line, findings)];
  }
  const foreign = inSvg || local === 'instream-foreign-object';
  element.children.forEach((child, index, siblings) => {
    if (typeof child === 'string') return;
    const dropChild = () => {
      // FOP insists that this has a child.
      if (local === 'instream-foreign-object') drop();
      siblings[index] = '';
    };
    if (XINCLUDE.test(child.namespace) || (foreign && ACTIVE_IN_SVG.test(child.local))) {
      findings.removed(`<${child.name}>`, child.line);
      dropChild();
    } else {
      findReferences(child, foreign, findings, dropChild);
    }
  });
}
