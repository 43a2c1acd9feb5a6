/** Documents as Imixs JSON: `{ "document": [{ "item": [{ "name": "km", "value": [42] }] }] }`. */
import { ResourceError } from '../../resolvers/errors.js';
import { type Json, parseJson as parseAsSource } from '../../resolvers/formats/json.js';
import { type Document, sortedItems, type Value } from '../document.js';
import { ReportError } from '../errors.js';
import { fromPlain, isRecord, jsonScalar } from './plain.js';
import type { Documents } from './xml-reader.js';
import type { Shape } from './xml-writer.js';

function jsonValue(value: Value): unknown {
  if (typeof value === 'string' || value === null) return value;
  if (value.type === 'map') return jsonItems(value.items);
  return value.type === 'list' ? value.values.map(jsonValue) : jsonScalar(value.type, value.text);
}

function jsonItems(document: Document) {
  const item = sortedItems(document).map(([name, values]) => ({
    name,
    value: values.length > 0 ? values.map(jsonValue) : [null],
  }));
  return { item };
}

export function writeJson(documents: readonly Document[], shape: Shape): string {
  const [, record] = shape.split('/');
  return JSON.stringify(record ? { [record]: documents.map(jsonItems) } : jsonItems(documents[0] ?? {}));
}

function plainOf(json: Json): unknown {
  if (!('members' in json)) return json.type === 'string' ? json.text : JSON.parse(json.text || 'null');
  const members = json.members.map(([key, value]) => [key, plainOf(value)] as const);
  return json.type === 'array' ? members.map(([, value]) => value) : Object.fromEntries(members);
}

/** As a source is read: with comments, trailing commas or a value on each line. */
function parseLeniently(text: string): unknown {
  try {
    return plainOf(parseAsSource(text));
  } catch (error) {
    if (!(error instanceof ResourceError)) throw error;
    throw new ReportError('bad-document', error.message, { line: error.details.line });
  }
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return parseLeniently(text);
  }
}

/** Takes a list under `document`, `data` or `entity`, an array, or one document; each in the wire form or plain. */
export function readJson(text: string): Documents {
  const json = parseJson(text);
  const [key = '', ...others] = isRecord(json) ? Object.keys(json) : [];
  const wrapped = isRecord(json) && others.length === 0 && ['document', 'data', 'entity'].includes(key);
  const records = [wrapped ? json[key] : json].flat();
  if (!records.every(isRecord)) throw new ReportError('bad-document', 'A document is a JSON object.');
  return { documents: records.map(fromPlain), generation: wrapped && key === 'entity' ? 'old' : 'new' };
}
