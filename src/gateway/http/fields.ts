/** The fields of a request that names a report, posted as JSON or as a form. */
import type { Request, Response } from 'express';
import { ReportError } from '../../reports/errors.js';
import { parseJson } from '../../reports/formats/json.js';
import { isRecord } from '../../reports/formats/plain.js';
import { decode, isJson } from '../../reports/formats/read.js';
import { charsetOf, decodeText } from '../../resolvers/decoding/encoding.js';
import { requestError } from '../errors.js';
import type { Posted } from '../pipeline/order.js';
import { bodyReader } from './exchange.js';

const NO_OBJECT = 'Send a JSON object, as in {"url": "/pipe/…"}.';

async function fieldsOf(posted: Posted): Promise<Record<string, unknown>> {
  const text = decodeText(posted.bytes, { charset: charsetOf(posted.contentType) });
  if (/^\s*"/.test(text)) throw requestError(400, 'bad-request', NO_OBJECT);
  if (!isJson(text)) return Object.fromEntries(new URLSearchParams(text.trim()));
  let json: unknown;
  try {
    // `decode` refuses a text whose encoding could only be guessed wrongly.
    json = parseJson(await decode(posted));
  } catch (error) {
    throw error instanceof ReportError ? requestError(400, 'bad-request', error.message) : error;
  }
  if (isRecord(json)) return json;
  throw requestError(400, 'bad-request', NO_OBJECT);
}

export function fieldsReader(maxBytes: number) {
  const readBody = bodyReader(maxBytes);
  return async (request: Request, response: Response): Promise<Record<string, unknown>> => {
    // An embedding app's parser may have read the form already.
    const isParsed = request.readableEnded && request.is('urlencoded') && !(request.body instanceof Uint8Array);
    return isParsed ? request.body : fieldsOf(await readBody(request, response));
  };
}

/** Takes a URL as a browser's address bar shows it too. */
export function belowRouter(url: string, { baseUrl }: Request): string {
  const whole = /^https?:\/\/[^/]*(.*)$/is.exec(url)?.[1];
  return whole?.startsWith(`${baseUrl}/`) ? whole.slice(baseUrl.length) : url;
}
