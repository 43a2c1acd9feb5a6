/**
 * Moves the fixed text of an `xsl:attribute` into `select`. As content, SaxonJS builds, merges and joins a text node at
 * every use, and XSL-FO stylesheets have such attributes on most elements.
 */
import type { Edit, StartTag } from './markup.js';

// Only what reads the same as content and as a string literal in an attribute.
const PLAIN_CONTENT = /( *[\w#.+-][\w .,#%()*/+-]*)<\//y;

export function selectConstant(tag: StartTag, xml: string): Edit[] {
  if (tag.isEmpty || tag.attributes.has('select')) return [];
  PLAIN_CONTENT.lastIndex = tag.end;
  const [, text] = PLAIN_CONTENT.exec(xml) ?? [];
  return text ? [{ start: tag.end - 1, end: tag.end + text.length, text: ` select="'${text}'">` }] : [];
}
