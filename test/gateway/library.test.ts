import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import express from 'express';
import { describe, expect, test } from 'vitest';
import { createGateway, FormatError, formatFo, GatewayError, loadConfig, ResourceError } from '../../dist/index.js';
import * as support from './support.js';

const { fo, folder, graphic, pdfText, problemOf, startGateway, startServer, svgLabel, value, xml } = support;

const shared = {
  dataDir: folder(),
  stylesheets: folder({
    'print.xsl': support.foStylesheet(`${value('a, document(a/@more)')}<xsl:message>noted</xsl:message>`),
    'logo.svg': svgLabel('LOGO'),
  }),
  services: { who: { handler: (_, { user }) => xml(`<a>${user?.name}</a>`) } },
};

describe('a gateway in an app', async () => {
  const { gateway } = await startGateway(shared);
  const app = express()
    .use(express.text({ type: 'text/xml' }), (request, _, next) => {
      request.user = { name: 'signed in' };
      next();
    })
    .use('/reports/v1', gateway.router)
    .get('/reports/v1/own', (_, response) => response.send("the app's own"));
  const url = `${(await startServer(app)).url}/reports/v1`;

  test("works under a prefix, as the app's user, and leaves other routes alone", async () => {
    expect(await pdfText(fetch(`${url}/pipe/who/?xsl=print.xsl`))).toBe('signed in');
    expect(await (await fetch(`${url}/own`)).text()).toBe("the app's own");
  });

  test('takes a body that the app has already read', async () => {
    const init = {
      method: 'POST',
      body: Buffer.from(fo('Größe'), 'latin1'),
      headers: { 'content-type': 'text/xml; charset=latin1' },
    };
    expect(await pdfText(fetch(`${url}/format`, init))).toBe('Größe');
  });

  test('render gives the body, its type and the warnings', async () => {
    const report = await gateway.render('/pipe/who/?xsl=print.xsl', { user: { name: 'a job' } });
    expect(report).toMatchObject({
      contentType: 'application/pdf',
      pages: 1,
      warnings: [{ code: 'xsl-message', message: 'noted' }],
    });
    expect(await pdfText(report.body)).toBe('a job');
  });

  test("render leaves the caller's bytes usable, and rejects with a status", async () => {
    const body = new TextEncoder().encode(fo('twice'));
    await gateway.render('/format', { body });
    expect(await pdfText((await gateway.render('/format', { body })).body)).toBe('twice');
    const error = await gateway.render('/pipe/absent/').catch((thrown) => thrown);
    expect([error instanceof GatewayError, error.status]).toEqual([true, 404]);
  });
});

test('resolvers of its own come first, or make the whole chain', async () => {
  const bytes = new TextEncoder().encode('<a more="vault:key">kept</a>');
  const own = ({ href }) => {
    if (href === 'vault:key') return { uri: href, bytes: Buffer.from('<a>opened</a>') };
    return href === 'http://memory/' ? { uri: href, bytes } : undefined;
  };
  const first = await startGateway({ ...shared, resolvers: [own] });
  expect(await pdfText(first.get('/pipe/memory/?xsl=print.xsl'))).toBe('kept opened');
  expect(await pdfText(first.get('/pipe/memory/?xsl=print.xsl'))).toBe('kept opened');
  expect((await problemOf(first.get('/pipe/absent/'))).status).toBe(404);

  const without = await startGateway({ ...shared, resolvers: () => [own] });
  expect((await problemOf(without.get('/pipe/who/'))).status).toBe(403);
});

test("a resolver's refusal of a lookup is laid to that lookup", async () => {
  const own = ({ href }) => {
    if (href === 'http://memory/') return { uri: href, bytes: Buffer.from('<a more="vault:key"/>') };
    if (href === 'vault:key') throw new ResourceError('not-found', 'There is no such key.');
  };
  const { get } = await startGateway({ ...shared, resolvers: [own] });
  const problem = await problemOf(get('/pipe/memory/?xsl=print.xsl'));
  expect(problem).toMatchObject({
    stage: 'transform',
    uri: 'vault:key',
    detail: expect.stringContaining('no such key'),
  });
});

test('a formatter of its own gets the XSL-FO, the settings and the resolver', async () => {
  async function formatter(text, { load, baseUri, pdfa }) {
    const logo = await load(new URL('logo.svg', baseUri).href);
    const facts = [text.includes('<fo:root'), (await logo.xmlText()).includes('LOGO'), pdfa];
    return { body: Buffer.from(facts.join()), contentType: 'text/plain', warnings: [{ code: 'own', message: 'Own.' }] };
  }
  const { get, post } = await startGateway({ ...shared, formatter, pdfa: '3b' });
  expect(await (await get('/pipe/who/?xsl=print.xsl')).text()).toBe('true,true,3b');
  const response = await post('/format', fo(''));
  expect([await response.text(), response.headers.get('x-paperpipe-warnings')]).toEqual(['true,true,3b', '1']);
});

test('pdfa reaches the built-in formatter', async () => {
  const { post } = await startGateway({ pdfa: '2b' });
  expect(await (await post('/format', fo('archived'))).text()).toContain('pdfaid:part');
});

test('after close the process exits, even with a report and a compile under way', async () => {
  const script = `
    import { createGateway } from ${JSON.stringify(new URL('../../dist/index.js', import.meta.url).href)};
    const services = { silent: { handler: () => new Promise(() => {}) } };
    const gateway = await createGateway({ ...${JSON.stringify({ stylesheets: shared.stylesheets, dataDir: folder() })}, services, port: 0, logLevel: 'silent' });
    await (await fetch(await gateway.listen() + '/format', { method: 'POST', body: ${JSON.stringify(fo('x'))} })).arrayBuffer();
    const pending = ['/pipe/silent/', '/pipe/silent/?xsl=print.xsl'].map((url) => gateway.render(url).catch((error) => error.status));
    await new Promise((resolve) => setTimeout(resolve, 100));
    await gateway.close();
    console.log((await Promise.all(pending)).join());`;
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script], {
    timeout: 50_000,
  });
  expect(stdout).toBe('503,503\n');
});

describe('formatFo', () => {
  test('takes text or bytes', async () => {
    expect(await pdfText((await formatFo(`\ufeff\n<?xml version="1.0"?>${fo('Größe')}`)).body)).toBe('Größe');
    expect(await pdfText((await formatFo(Buffer.from(fo('Größe'), 'utf16le'))).body)).toBe('Größe');
  });

  test('reads files only below its base', async () => {
    const root = folder({ 'in/a.svg': svgLabel('IN'), 'b.svg': svgLabel('OUT') });
    const text = fo(graphic('a.svg') + graphic('../b.svg'));
    const { body, warnings } = await formatFo(text, { baseUri: pathToFileURL(join(root, 'in/x.fo')) });
    expect([await pdfText(body), warnings.length]).toEqual(['IN', 1]);
    await expect(formatFo(fo(graphic(pathToFileURL(join(root, 'b.svg')))), { strict: true })).rejects.toThrow(
      FormatError,
    );
  });
});

describe('the config', () => {
  const load = (content) => loadConfig(join(folder({ 'c.json': content }), 'c.json'));
  const variable = (name) => `\${${name}}`;

  test('has paths relative to its file, and values from the environment that stay text', async () => {
    Object.assign(process.env, { TEST_TOKEN: 'a"b\\c', TEST_PORT: '8123' });
    const auth = { type: 'bearer', token: variable('TEST_TOKEN') };
    const settings = {
      port: variable('TEST_PORT'),
      stylesheets: 'xsl',
      services: { a: { url: 'http://127.0.0.1/', auth } },
    };
    const root = folder({
      'c.json': Buffer.from(`\ufeff// saved by Notepad\r\n${JSON.stringify(settings)}`, 'utf16le'),
    });
    expect(await loadConfig(join(root, 'c.json'))).toMatchObject({
      port: 8123,
      stylesheets: join(root, 'xsl'),
      services: { a: { auth: { token: 'a"b\\c' } } },
    });
  });

  test.each([
    ['{\n"port": 1\n"host": "x"}', 'Line 3'],
    ['{"stylesheet": "x"}', 'stylesheet: unknown key'],
    ['{"limits": {"deadline": 1}}', 'limits.deadline: unknown key'],
    ['{"workers": 0}', 'workers'],
    [`{"host": "${variable('TEST_UNSET')}"}`, 'TEST_UNSET'],
    ['{"services": {"a": {}}}', 'services.a: give either'],
    ['{"services": {"a": {"url": "erp.example"}}}', 'services.a.url: expected an http'],
    ['{"services": {"a": {"url": "http://u:p@erp.example"}}}', '"auth"'],
    ['{"services": {"gateway": {"url": "http://erp.example"}}}', 'reserved'],
    ['{"catalog": {"codes/": "x"}}', 'absolute URI'],
  ])('%s is refused', (content, words) => expect(load(content)).rejects.toThrow(words));

  test('is checked in code too', async () => {
    await expect(createGateway({ worker: 1 })).rejects.toThrow('worker: unknown key');
    await expect(createGateway({ fopConfig: 'absent.xconf' })).rejects.toThrow('absent.xconf');
  });
});
