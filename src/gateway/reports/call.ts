/** A request to the report service and its answer, whether it came over HTTP, from the library or from a stylesheet. */
import type { Definitions } from '../../reports/definitions/definitions.js';
import type { Document } from '../../reports/document.js';
import type { EmbeddedDocuments } from '../../reports/documents/embedded.js';
import { encodeText } from '../../reports/formats/charset.js';
import { writeDump } from '../../reports/formats/html.js';
import { writeJson } from '../../reports/formats/json.js';
import type { Encoded } from '../../reports/formats/read.js';
import { type Shape, writeXml } from '../../reports/formats/xml-writer.js';
import { setting } from '../../reports/paging.js';
import type { Parameters } from '../../reports/queries/placeholders.js';
import { requestError } from '../errors.js';
import type { TableRoute } from '../http/route-table.js';
import type { Report } from '../pipeline/pipeline.js';
import type { Origin } from '../pipeline/runs.js';
import type { GatewayParts } from './entry.js';

export interface Parts extends GatewayParts {
  definitions: Definitions;
  /** Absent where an Imixs server has the documents. */
  documents: EmbeddedDocuments | undefined;
}

export type Format = 'xml' | 'json' | 'html';

export interface Call {
  url: string;
  origin: Origin;
  /** The first value of each. */
  parameters: Parameters;
  /** The one of these that the caller likes best; the first if it likes none. */
  prefers(...formats: Format[]): Format;
  body(): Promise<Encoded>;
}

export type Answer =
  | (Report & { status?: number })
  | { status: 200 | 204 }
  /** A path below the router. */
  | { status: 303; location: string };

export interface ServiceRoute extends TableRoute {
  answer(parts: Parts, call: Call, ...groups: string[]): Promise<Answer>;
}

export const MEDIA_TYPES: Readonly<Record<Format, string>> = {
  xml: 'application/xml',
  json: 'application/json',
  html: 'text/html',
};

export function textReport(text: string, format: Format, encoding = 'UTF-8'): Report {
  const isPlainJson = format === 'json' && /^utf-?8$/i.test(encoding);
  return {
    body: encodeText(text, encoding, format === 'json' ? 'json' : 'markup'),
    contentType: isPlainJson ? MEDIA_TYPES.json : `${MEDIA_TYPES[format]}; charset=${encoding}`,
    warnings: [],
  };
}

export function documentsReport(documents: readonly Document[], shape: Shape, format: Format, encoding = 'UTF-8') {
  if (format === 'html') return textReport(writeDump(documents, encoding), format, encoding);
  const text = format === 'xml' ? writeXml(documents, shape, encoding) : writeJson(documents, shape);
  return textReport(text, format, encoding);
}

/** `format=` outranks `Accept`. */
export function formatFor({ parameters, prefers }: Call, ...offered: Format[]): Format {
  const given = setting(parameters, 'format')?.toLowerCase();
  if (given === undefined) return prefers(...offered);
  const format = offered.find((each) => each === given);
  if (format) return format;
  throw requestError(400, 'bad-parameter', `format must be one of ${offered.join(', ')}.`);
}

export const isForm = ({ contentType = '' }: Encoded): boolean => /^multipart\/form-data/i.test(contentType);

export function assertDocumentType(body: Encoded): Encoded {
  if (/^([^;]*[/+](xml|json)|text\/plain|application\/octet-stream|)\s*(;|$)/i.test(body.contentType ?? ''))
    return body;
  throw requestError(415, 'bad-media-type', 'Send the document as application/xml or application/json.');
}
