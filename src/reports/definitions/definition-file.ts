/** Reads a definition from an upload or a file: any XML or JSON form of Imixs, or the short JSON form. */
import { z } from 'zod';
import type { Document } from '../document.js';
import { faultsIn, ReportError } from '../errors.js';
import { parseJson } from '../formats/json.js';
import { fromPlain, isRecord } from '../formats/plain.js';
import { decode, type Encoded, isJson, parseDocuments } from '../formats/read.js';
import { OLD_FORM_ITEM } from './definition.js';
import { scheduleForm, scheduleItems } from './schedule.js';

const scalar = z.union([z.string(), z.number(), z.boolean()]).transform(String);
const text = z.string().optional();

export const shortForm = z.strictObject({
  name: z.string(),
  description: text,
  query: text,
  pipe: text,
  pipes: z.record(z.string(), z.string()).default({}),
  stylesheet: text,
  contentType: text,
  encoding: text,
  attributes: z
    .array(z.union([z.string(), z.strictObject({ item: z.string(), label: text, convert: text, format: text })]))
    .default([]),
  parameters: z
    .record(
      z.string(),
      z.strictObject({
        type: z.union([z.string(), z.array(scalar).min(2)]).default('string'),
        default: scalar.optional(),
      }),
    )
    .default({}),
  schedule: scheduleForm.optional(),
  readAccess: z.array(z.string()).optional(),
});

/** Marks a definition that replaces the stored one of its name, where an Imixs form is merged over it. */
export const WHOLE_ITEM = '$paperpipe.whole';

function readShortForm(json: Record<string, unknown>): Document {
  // Many programs write null for what they leave out.
  const fields = Object.fromEntries(Object.entries(json).filter(([, value]) => value !== null));
  const { data, error } = shortForm.safeParse(fields);
  if (!data) {
    throw new ReportError('bad-definition', `The definition is not valid. ${faultsIn(error).join('; ')}.`);
  }
  const items = fromPlain({
    txtname: data.name,
    txtdescription: data.description,
    txtquery: data.query,
    pipe: data.pipe,
    ...Object.fromEntries(Object.entries(data.pipes).map(([extension, pipe]) => [`pipe.${extension}`, pipe])),
    xsl: data.stylesheet,
    contenttype: data.contentType,
    encoding: data.encoding,
    attributes: data.attributes
      .map((entry) => (typeof entry === 'string' ? { item: entry } : entry))
      .map(({ item, label = '', convert = '', format = '' }) => [item, label, convert, format, '']),
    parameters: Object.entries(data.parameters).map(([name, given]) => [
      name,
      [given.type].flat().join('|'),
      given.default,
    ]),
    ...scheduleItems(data.schedule),
    [WHOLE_ITEM]: true,
  });
  const given = Object.entries(items).filter(([, values]) => values.length > 0);
  return { ...Object.fromEntries(given), ...(data.readAccess && { $readaccess: data.readAccess }) };
}

export async function readDefinitionFile(file: Encoded): Promise<Document> {
  const content = await decode(file);
  const json = isJson(content) ? parseJson(content) : undefined;
  if (isRecord(json) && 'name' in json && !('txtname' in json)) return readShortForm(json);
  const { documents, generation } = parseDocuments(content);
  if (documents.length !== 1) {
    throw new ReportError('bad-definition', `A definition is one document, but this holds ${documents.length}.`);
  }
  return { ...documents[0], [OLD_FORM_ITEM]: generation === 'old' ? ['true'] : [] };
}
