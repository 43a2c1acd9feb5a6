/** Bytes as people save and send them, in XML or JSON, to documents. */
import { charsetOf, decodeText } from '../../resolvers/decoding/encoding.js';
import { decodeXml } from '../../resolvers/decoding/xml.js';
import { ResourceError } from '../../resolvers/errors.js';
import { ReportError } from '../errors.js';
import { readJson } from './json.js';
import { type Documents, readXml } from './xml-reader.js';

export interface Encoded {
  bytes: Uint8Array;
  contentType?: string | undefined;
}

// Text with no label is taken for windows-1252. Another script shows as a run of its accented letters.
const NOT_WESTERN = /[^\0-\x7f\xa0]{3}/;

/** It may start with a comment. */
export const isJson = (text: string): boolean => /^\s*([{[]|\/[/*])/.test(text);

/** XML comes back with any DTD applied. */
export async function decode({ bytes, contentType }: Encoded): Promise<string> {
  try {
    let guessed = false;
    const warn = () => {
      guessed = true;
    };
    const text = decodeText(bytes, { charset: charsetOf(contentType), warn });
    const misread = guessed ? text.search(NOT_WESTERN) : -1;
    if (misread >= 0) {
      const message = 'The text is not UTF-8 and names no other encoding. Save it as UTF-8, or send its charset.';
      throw new ReportError('bad-document', message, { line: text.slice(0, misread).split('\n').length });
    }
    if (text.trim() === '') throw new ReportError('bad-document', 'The document is empty.');
    return isJson(text) ? text : await decodeXml(text);
  } catch (error) {
    if (!(error instanceof ResourceError)) throw error;
    throw new ReportError('bad-document', error.message, { line: error.details.line });
  }
}

export const parseDocuments = (text: string): Documents => (isJson(text) ? readJson(text) : readXml(text));

export const readDocuments = async (encoded: Encoded): Promise<Documents> => parseDocuments(await decode(encoded));
