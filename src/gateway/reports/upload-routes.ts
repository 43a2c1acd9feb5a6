/** Takes stylesheets, their images and definitions as multipart forms. Nothing is stored until all of a form is good. */
import { posix } from 'node:path';
import pLimit from 'p-limit';
import { nameOf, readDefinition } from '../../reports/definitions/definition.js';
import { readDefinitionFile } from '../../reports/definitions/definition-file.js';
import type { Document } from '../../reports/document.js';
import type { Reader } from '../../reports/documents/access.js';
import { quote, ReportError } from '../../reports/errors.js';
import { htmlPage } from '../../reports/formats/html.js';
import type { Encoded } from '../../reports/formats/read.js';
import { escapeMarkup } from '../../reports/formats/xml-writer.js';
import { safePath, splitPath } from '../../reports/store/paths.js';
import { decodeText } from '../../resolvers/decoding/encoding.js';
import { ResourceError } from '../../resolvers/errors.js';
import type { Stylesheets } from '../../transform/compile/stylesheets.js';
import { GatewayError, requestError } from '../errors.js';
import { stylesheetUri } from '../pipeline/order.js';
import { type Answer, type Call, formatFor, isForm, type Parts, type ServiceRoute, textReport } from './call.js';
import { writerOf } from './callers.js';
import { faultOf } from './faults.js';
import { fileRoutes } from './file-routes.js';
import { type Form, readForm } from './form.js';
import { stylesheetOf } from './running.js';

interface Upload {
  path: string;
  bytes: Uint8Array;
}

interface Saving {
  uploads: Upload[];
  /** The URIs at which compiling starts, where they are known. */
  mains?: string[] | undefined;
  /** Definitions that came in no file. */
  read?: Document[];
}

const STYLESHEET = /\.xslt?$/i;
const DEFINITION = /\.(imixs-report|ixr)$/i;
const OTHER_TYPES = [
  'png',
  'jpg',
  'jpeg',
  'gif',
  'svg',
  'tif',
  'tiff',
  'bmp',
  'xml',
  'json',
  'csv',
  'tsv',
  'dtd',
  'ent',
  'css',
  'txt',
];

// Compiling is costly, and a form is checked against the files as the one before left them.
const inTurn = pLimit(1);

/** Gives the URIs of the stylesheet's modules. */
export async function assertCompiles(stylesheets: Stylesheets, uri: string): Promise<string[]> {
  const { modules } = await stylesheets.get(uri).catch((error: unknown) => {
    const fault = faultOf(error, 'compile');
    if (fault.code === 'internal' || fault.status === 503) throw fault;
    throw new GatewayError({ ...fault.problem, status: 422, detail: `Nothing was saved. ${fault.problem.detail}` });
  });
  return modules;
}

/** A destination with no extension, or with a slash at its end, is a folder. */
function uploadsOf({ fields, files }: Form): Upload[] {
  const destination = fields.get('destination') ?? '';
  const isFolder = !/\.[\w-]+$/.test(destination);
  if (files.length === 0) throw requestError(400, 'bad-request', 'The form has no file.');
  if (files.length > 1 && !isFolder) {
    throw requestError(400, 'bad-request', 'With several files, the destination is a folder, and ends in a slash.');
  }
  return files.map(({ name, bytes }) => {
    const path = safePath(isFolder ? `${destination}/${splitPath(name).at(-1) ?? ''}` : destination);
    if (bytes.length === 0) throw requestError(400, 'bad-request', `${quote(path)} is empty.`);
    const extension = posix.extname(path).slice(1).toLowerCase();
    if (STYLESHEET.test(path) || DEFINITION.test(path) || OTHER_TYPES.includes(extension)) return { path, bytes };
    const types = ['xsl', 'xslt', 'imixs-report', 'ixr', ...OTHER_TYPES].join(', ');
    throw requestError(
      415,
      'bad-media-type',
      `${quote(path)} cannot be uploaded. Its extension must be one of ${types}.`,
    );
  });
}

function decoded({ path, bytes }: Upload): string {
  try {
    return decodeText(bytes);
  } catch (error) {
    if (!(error instanceof ResourceError)) throw error;
    const { line } = error.details;
    const detail = `Nothing was saved. ${path}${line ? `, line ${line}` : ''}: ${error.message}`;
    throw new GatewayError({ status: 422, stage: 'request', code: error.code, detail, file: path, line });
  }
}

/** A form may hold many files, so a fault names its own. */
const definitionIn = (upload: Upload): Promise<Document> =>
  readDefinitionFile(upload).catch((error: unknown) => {
    if (!(error instanceof ReportError)) throw error;
    const { problem } = faultOf(error);
    const detail = `Nothing was saved. ${upload.path}: ${problem.detail}`;
    throw new GatewayError({ ...problem, detail, file: upload.path });
  });

/** An `.xml` or `.json` file may as well be data for a stylesheet, so there it is the content that tells. */
function isDefinition(upload: Upload): boolean {
  if (!/\.(xml|json)$/i.test(upload.path)) return DEFINITION.test(upload.path);
  const text = decoded(upload);
  if (!/^\s*[<[]/.test(text))
    return /"txtname"/i.test(text) || (/"name"\s*:/.test(text) && /"(pipes?|query)"\s*:/.test(text));
  return /<item\s+name=["']txtquery["']|<name>txtquery</i.test(text);
}

/** A module need not compile alone. So compiling starts at those that no other file includes. */
function entryPoints(files: readonly Upload[]): string[] {
  const modules = files.filter(({ path }) => STYLESHEET.test(path));
  const named = new Set<string>();
  for (const module of modules) {
    for (const [, href = ''] of decoded(module).matchAll(
      /<(?:\w+:)?(?:include|import)\s[^<>]*?href\s*=\s*["']([^"']*)/g,
    )) {
      named.add(URL.parse(href, stylesheetUri(module.path))?.href ?? '');
    }
  }
  return modules.map(({ path }) => stylesheetUri(path)).filter((uri) => !named.has(uri));
}

async function checkAndStore(parts: Parts, { uploads, mains, read = [] }: Saving, writer: Reader) {
  // A store that is down is found out before the compiling.
  await parts.store.uploads.list();
  const files = uploads.filter((upload) => !isDefinition(upload));
  const definitions = [...read];
  const uris: string[] = [];
  for (const upload of uploads.filter((each) => !files.includes(each))) definitions.push(await definitionIn(upload));
  for (const given of definitions) {
    const definition = readDefinition((await parts.definitions.preview(given, writer)).document);
    // One that only names a file may come before that file does.
    if (definition.stylesheet && 'text' in definition.stylesheet) uris.push(stylesheetOf(parts, definition) as string);
  }
  const trial = parts.stylesheets.with(new Map(files.map(({ path, bytes }) => [stylesheetUri(path), bytes])));
  const compiled = new Set<string>();
  const modules = files.filter(({ path }) => STYLESHEET.test(path)).map(({ path }) => stylesheetUri(path));
  const entries = [...uris, ...(mains ?? entryPoints(files))];
  for (const uri of [...entries, ...modules]) {
    if (compiled.has(uri)) continue;
    for (const module of await assertCompiles(trial, uri)) compiled.add(module);
  }
  // A module goes before the stylesheet that includes it, and that before its definition.
  const isEntry = ({ path }: Upload) => Number(entries.includes(stylesheetUri(path)));
  const save = async () => {
    for (const { path, bytes } of files.toSorted((a, b) => isEntry(a) - isEntry(b)))
      await parts.store.uploads.write(path, bytes);
    for (const definition of definitions) await parts.definitions.save(definition, writer);
  };
  await (parts.store.alone?.(save) ?? save());
  return { files: files.map(({ path }) => path), definitions: definitions.map(nameOf) };
}

export const saveUploads = (parts: Parts, saving: Saving, writer: Reader) =>
  inTurn(() => checkAndStore(parts, saving, writer));

export async function saveForm(parts: Parts, body: Encoded, writer: Reader) {
  const form = await readForm(body);
  const main = form.fields.get('main');
  return saveUploads(parts, { uploads: uploadsOf(form), mains: main ? [stylesheetUri(main)] : undefined }, writer);
}

export async function receiveForm(parts: Parts, call: Call, body: Encoded, writer: Reader): Promise<Answer> {
  const saved = await saveForm(parts, body, writer);
  if (call.prefers('json', 'html') === 'json') return { ...textReport(JSON.stringify(saved), 'json'), status: 201 };
  return { status: 303, location: saved.definitions.length > 0 ? '/report/definitions' : '/report/uploads' };
}

export const uploadRoutes: ServiceRoute[] = [
  {
    methods: ['POST'],
    path: /^\/report\/uploads$/,
    async answer(parts, call) {
      const writer = writerOf(call.origin.caller);
      const body = await call.body();
      if (!isForm(body))
        throw requestError(415, 'bad-media-type', 'Send multipart/form-data, with a file and a destination.');
      return receiveForm(parts, call, body, writer);
    },
  },
  {
    methods: ['GET'],
    path: /^\/report\/uploads$/,
    async answer({ store }, call) {
      writerOf(call.origin.caller);
      const files = await store.uploads.list();
      if (formatFor(call, 'json', 'html') === 'json') return textReport(JSON.stringify({ files }), 'json');
      const list = files.map((path) => `<li>${escapeMarkup(path)}</li>`).join('');
      return textReport(htmlPage(`<h1>Uploaded files</h1><ul>${list}</ul>`), 'html');
    },
  },
  ...fileRoutes(/^\/report\/uploads\/(.+)$/, 'uploads', 'has not been uploaded'),
];
