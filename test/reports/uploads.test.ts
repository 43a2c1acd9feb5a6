import { existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  folder,
  foStylesheet,
  graphic,
  pdfText,
  problemOf,
  startGateway,
  stylesheet,
  svgLabel,
  textOf,
  textStylesheet,
  value,
} from '../gateway/support.js';
import { documentXml, XML } from './support.js';

const BROKEN = textStylesheet(`\n\n${value('1 +')}`);

const site = await startGateway({ files: { 'a.xsl': textStylesheet('shipped') }, limits: { maxUploadBytes: 20_000 } });

function upload(files, fields = {}, headers = {}) {
  const body = new FormData();
  for (const [name, content] of Object.entries(files)) body.append('file', new Blob([content]), name);
  for (const [name, text] of Object.entries(fields)) body.append(name, text);
  return site.get('/report/uploads', { method: 'POST', body, headers, redirect: 'manual' });
}
const run = (xsl) => site.post(`/pipe?xsl=${xsl}`, '<a/>');

test('an upload takes the place of a warm stylesheet, unless it does not compile', async () => {
  expect(await textOf(run('a.xsl'))).toBe('shipped');
  expect((await upload({ 'local.xsl': textStylesheet('uploaded') }, { destination: 'a.xsl' })).status).toBe(201);
  const compiles = site.compiles();
  expect(await textOf(run('a.xsl'))).toBe('uploaded');
  expect(site.compiles()).toBe(compiles);

  expect(await problemOf(upload({ 'a.xsl': BROKEN }))).toMatchObject({ status: 422, file: 'a.xsl', line: 4 });
  expect(await textOf(run('a.xsl'))).toBe('uploaded');
  expect(await textOf(site.get('/report/uploads/a.xsl'))).toBe(textStylesheet('uploaded'));

  expect((await site.get('/report/uploads/a.xsl', { method: 'DELETE' })).status).toBe(204);
  expect(await textOf(run('a.xsl'))).toBe('shipped');
});

test('a stylesheet comes with its image, and a module that cannot compile alone', async () => {
  const files = {
    'main.xsl': foStylesheet(
      `<xsl:call-template name="part"/>${graphic('lögo 1.svg')}`,
      '<xsl:include href="part.xsl"/><xsl:variable name="word">Total</xsl:variable>',
    ),
    'part.xsl': stylesheet(`<xsl:template name="part">${value('$word')}</xsl:template>`),
    'lögo 1.svg': svgLabel('Logo'),
  };
  expect(await (await upload(files, { destination: 'letters/' })).json()).toEqual({
    files: Object.keys(files).map((name) => `letters/${name}`),
    definitions: [],
  });
  expect(await pdfText(run('letters/main.xsl'))).toMatch(/Total.*Logo/);
  const part = { 'part.xsl': stylesheet(`<xsl:template name="part">Sub${value('$word')}</xsl:template>`) };
  expect((await upload(part, { destination: 'letters', main: 'letters/main.xsl' })).status).toBe(201);
  expect(await pdfText(run('letters/main.xsl'))).toContain('SubTotal');
});

test('a browser is sent on with a 303, and a working definition is not replaced by a broken one', async () => {
  const definition = (xsl) => documentXml({ txtname: 'letter', xsl });
  const response = await upload(
    { 'x.imixs-report': definition(textStylesheet('good')) },
    {},
    { accept: 'text/html,*/*;q=0.8' },
  );
  expect([response.status, response.headers.get('location')]).toEqual([303, '/report/definitions']);
  expect(await problemOf(upload({ 'x.imixs-report': definition(BROKEN), 'with.svg': '<svg/>' }))).toMatchObject({
    status: 422,
    line: 4,
  });
  expect(await problemOf(site.post('/report', definition(BROKEN), XML))).toMatchObject({ status: 422, line: 4 });
  expect(await textOf(site.get('/report/letter.imixs-report'))).toBe('good');
  expect(await textOf(site.get('/report/uploads'))).not.toContain('with.svg');
});

test.each(['../a.svg', 'x/../../a.svg', '..\\a.svg', 'C:\\a.svg', '.hidden/a.svg', 'a\0.svg', 'nul.svg'])(
  'the destination %j is refused',
  async (destination) => {
    expect(await problemOf(upload({ 'a.svg': '<svg/>' }, { destination }))).toMatchObject({
      status: 400,
      code: 'bad-path',
    });
    expect(existsSync(join(site.settings.dataDir, 'a.svg'))).toBe(false);
  },
);

test.skipIf(site.settings.redis)('a link does not lead out of the data folder', async () => {
  const outside = folder();
  mkdirSync(join(site.settings.dataDir, 'uploads'), { recursive: true });
  symlinkSync(outside, join(site.settings.dataDir, 'uploads', 'link'));
  expect((await problemOf(upload({ 'a.svg': '<svg/>' }, { destination: 'link/' }))).code).toBe('bad-path');
  expect(readdirSync(outside)).toEqual([]);
});

test('a form that is too large, empty, cut short or of another kind of file is refused', async () => {
  expect(await problemOf(upload({ 'a.png': 'x'.repeat(20_001) }))).toMatchObject({
    status: 413,
    detail: expect.stringContaining('maxUploadBytes'),
  });
  expect((await problemOf(upload({}, { destination: 'a.xsl' }))).detail).toBe('The form has no file.');
  expect((await problemOf(upload({ 'a.js': 'x' }))).status).toBe(415);
  const cut = '--b\r\nContent-Disposition: form-data; name="file"; filename="a.png"\r\n\r\nhalf';
  expect(
    (await problemOf(site.post('/report/uploads', cut, { 'content-type': 'multipart/form-data; boundary=b' }))).status,
  ).toBe(400);
  expect((await problemOf(site.get('/report/uploads/a.png'))).status).toBe(404);
});

test('a definition may have comments, trailing commas and nulls', async () => {
  const text =
    '// Trips\n{ "name": "noted", "description": null, /* all */ "query": "type:trip", "attributes": ["km",], }';
  expect(await (await upload({ 'noted.json': text })).json()).toEqual({ files: [], definitions: ['noted'] });
  expect((await site.post('/report', text, { 'content-type': 'application/json' })).status).toBe(204);
  expect((await site.get('/report/noted.json')).status).toBe(200);
});

test('a file that cannot be read is named, with its line', async () => {
  const damaged = Buffer.concat([Buffer.from('<a>Köln, Zürich, Genève\n'), Buffer.of(0xe9), Buffer.from('</a>')]);
  for (const file of ['damaged.xsl', 'damaged.xml']) {
    expect(await problemOf(upload({ [file]: damaged }))).toMatchObject({ status: 422, file, line: 2 });
  }
  expect(await problemOf(upload({ 'fine.txt': 'x', 'bad.json': '{ "name": "bad",\n"query": NaN }' }))).toMatchObject({
    status: 400,
    detail: expect.stringContaining('bad.json: Line 2'),
  });
  expect((await site.get('/report/uploads/fine.txt')).status).toBe(404);
});

test('a lookup file may be CSV', async () => {
  const files = { 'rates.xsl': textStylesheet(value("document('rates.csv')//rate")), 'rates.csv': 'code;rate\nA;19\n' };
  expect((await upload(files)).status).toBe(201);
  expect(await textOf(run('rates.xsl'))).toBe('19');
});

test('documents may be JSON Lines, and their times are stored as XML Schema spells them', async () => {
  const line = (id, $) => JSON.stringify({ $uniqueid: id, day: { '@type': 'xs:dateTime', $ } });
  const lines = `${line('java', '2031-04-17T08:15:00.000+0200')}\n${line('sql', '2031-04-17 08:15:00Z')}\n`;
  expect((await site.post('/documents', lines, { 'content-type': 'application/json' })).status).toBe(200);
  expect(await textOf(site.get('/documents/java?format=xml'))).toContain('>2031-04-17T08:15:00.000+02:00<');
  expect(await textOf(site.get('/documents/sql?format=xml'))).toContain('>2031-04-17T08:15:00Z<');
});
