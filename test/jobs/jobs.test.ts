/** A job's life, from its request to its removal. */
import { expect, test } from 'vitest';
import { fo, folder, pdfText, problemOf, textOf, textStylesheet, value } from '../gateway/support.js';
import { onBothBackEnds, startJobs, until } from './support.js';

const ASYNC = { prefer: 'respond-async' };

onBothBackEnds(({ fresh, stored, isShared }) => {
  test('a job is accepted, runs, and gives what its URL would', async () => {
    const { api, erp } = await startJobs(fresh());
    const accepted = await api.post('/pipe/erp/held?n=1&download=a.xml');
    const job = await accepted.json();
    expect([accepted.status, accepted.headers.get('location'), job.state]).toEqual([202, `/jobs/${job.id}`, 'queued']);
    await api.when(job, ({ state, progress }) => state === 'running' && progress.stage === 'source');
    const early = await api.result(job);
    expect([(await problemOf(early)).code, early.status, early.headers.get('retry-after')]).toEqual([
      'not-ready',
      409,
      '1',
    ]);

    erp.open();
    const ended = await api.ended(job);
    expect(ended).toMatchObject({ state: 'done', attempts: 1, result: { bytes: 16, filename: 'a.xml', warnings: 0 } });
    expect(Date.parse(ended.expiresAt) - Date.parse(ended.endedAt)).toBe(86_400_000);
    const [result, direct] = [await api.result(job), await api.ask(job.url)];
    expect(await result.text()).toBe('<a>/held?n=1</a>');
    for (const name of ['content-type', 'content-disposition', 'content-security-policy', 'x-paperpipe-warnings']) {
      expect(result.headers.get(name), name).toBe(direct.headers.get(name));
    }
    const again = await api.ask(`/jobs/${job.id}/result`, { headers: { 'if-none-match': result.headers.get('etag') } });
    expect(again.status).toBe(304);
    expect(await (await api.ask(`/jobs/${job.id}/result`, { headers: { range: 'bytes=3-7' } })).text()).toBe('/held');
  });

  test('Prefer: respond-async makes a job of a pipe, a posted document or a named report', async () => {
    const { api } = await startJobs(fresh(), { files: { 'a.xsl': textStylesheet(`got ${value('.')}`) } });
    await api.define({ name: 'named', pipe: '/pipe/erp/{id}?xsl=a.xsl', parameters: { id: {} } });
    const defer = async (path, init) => {
      const response = await api.ask(path, { ...init, headers: { ...ASYNC, ...init?.headers } });
      expect([response.status, response.headers.get('preference-applied')]).toEqual([202, 'respond-async']);
      return response.json();
    };
    const latin1 = { 'content-type': 'application/xml; charset=iso-8859-1' };
    const posted = { method: 'POST', body: Buffer.from('<a>Größe</a>', 'latin1'), headers: latin1 };
    expect(await api.text(await defer('/pipe?xsl=a.xsl', posted))).toBe('got Größe');
    const among = { headers: { prefer: 'wait=5, Respond-Async' } };
    expect(await api.text(await defer('/pipe.ashx/erp/x?xsl=a.xsl', among))).toBe('got /x');
    expect(await api.text(await defer('/report/named.pdf?id=7'))).toBe('got /7');
    const pdf = await api.ended(await defer('/format', { method: 'POST', body: fo('A letter') }));
    expect([pdf.result.pages, await pdfText(api.result(pdf))]).toEqual([1, 'A letter']);
    const picture = await defer('/format', { method: 'POST', body: fo('a'), headers: { accept: 'image/png' } });
    expect((await api.ended(picture)).result.contentType).toBe('image/png');
    // It is a preference, and these make no report.
    expect((await api.ask('/report/definitions', { headers: ASYNC })).status).toBe(200);
    expect((await api.ask('/pipe/erp/x', { method: 'HEAD', headers: ASYNC })).status).toBe(200);
  });

  test('a report may be named output, which is no route', async () => {
    const { api } = await startJobs(fresh());
    await api.define({ name: 'output', pipe: '/pipe/erp/x' });
    expect(await api.text(await api.submit('/report/output'))).toBe('<a>/x</a>');
  });

  test('progress has the pages that are written', async () => {
    const { api, erp, gateway } = await startJobs(fresh());
    const page = `<fo:block break-before="page">${'word '.repeat(300)}</fo:block>`;
    const body = fo(`${page.repeat(120)}<fo:external-graphic src="http://erp/held"/>`);
    const job = await gateway.jobs.submit('/format', { body });
    const { progress } = await api.when(job, ({ progress }) => progress?.pages > 0);
    expect(progress.stage).toBe('format');
    erp.open();
    expect(await api.ended(job)).toMatchObject({ state: 'done', result: { pages: 120 } });
  });

  test('what can be known to be wrong is refused at once, and makes no job', async () => {
    const { api } = await startJobs(fresh());
    for (const [request, status, words] of [
      [{}, 400, 'url: expected the URL of a report'],
      [{ url: '/pipe/erp/', priority: 1 }, 400, 'priority'],
      [['/pipe/erp/'], 400, 'Send a JSON object'],
      ['/metrics', 400, 'A job makes one report'],
      ['/report/definitions', 400, 'A job makes one report'],
      ['/format', 400, 'needs XSL-FO'],
      ['/pipe/erp/?as=docx', 400, '"as" must be one of'],
      ['/pipe/nope/', 404, 'no service "nope"'],
      ['/report/nope.pdf', 404, 'no report "nope"'],
      [{ url: '/pipe/erp/', filename: 'a' }, 400, 'download='],
    ]) {
      expect(await problemOf(api.post(request))).toMatchObject({ status, detail: expect.stringContaining(words) });
    }
    expect((await problemOf(api.ask('/jobs', { method: 'POST', body: '{"url":' }))).detail).toMatch(
      /JSON is not valid/,
    );
    for (const path of ['/jobs/x', '/jobs/..%2Fsecret/result'])
      expect((await problemOf(api.ask(path))).status).toBe(404);
    expect((await problemOf(api.ask('/jobs?state=lost'))).status).toBe(400);
    expect(await api.list()).toEqual([]);
  });

  test('a request may come as a form, as a whole URL, with nulls or comments, or in UTF-16', async () => {
    const { api, url } = await startJobs(fresh());
    for (const body of [
      new URLSearchParams({ url: '/pipe/erp/ä?a=1&b=2' }),
      JSON.stringify({ url: ` ${url}/pipe/erp/ä?a=1&b=2\n`, batch: null, webhook: null }),
      Buffer.from('\ufeff{"url": "/pipe/erp/ä?a=1&b=2"}\r\n', 'utf16le'),
      '// Month end\n{"url": "/pipe/erp/ä?a=1&b=2",}',
    ]) {
      expect(await api.text(await api.json(202, '/jobs', { method: 'POST', body }))).toBe('<a>/%C3%A4?a=1&amp;b=2</a>');
    }
  });

  test('a request is read in the charset that it names, and refused where that is in doubt', async () => {
    const { api } = await startJobs(fresh());
    const body = Buffer.from('{"url": "/pipe/erp/\xd1\xe5\xe2\xe5\xf0"}', 'latin1');
    const headers = { 'content-type': 'application/json; charset=windows-1251' };
    const job = await api.json(202, '/jobs', { method: 'POST', body, headers });
    expect(await api.text(job)).toBe(`<a>/${encodeURIComponent('Север')}</a>`);
    expect((await problemOf(api.ask('/jobs', { method: 'POST', body }))).detail).toContain('not UTF-8');
  });

  test('a failed job tells why, and only a failing service is tried again', async () => {
    const { api, erp } = await startJobs(fresh(), { jobs: { maxResultBytes: 30 } });
    erp.failing.set('/flaky', [503, 500]);
    const urls = ['404', 'flaky', '500', 'x?xsl=none.xsl', 'x'.repeat(30)].map((path) => `/pipe/erp/${path}`);
    const [missing, flaky, down, unknown, large] = await Promise.all(
      urls.map((url) => api.submit(url).then(api.ended)),
    );
    expect(missing).toMatchObject({ state: 'failed', attempts: 1, error: { status: 404, stage: 'source' } });
    expect(await problemOf(api.result(missing))).toMatchObject(missing.error);
    expect(flaky).toMatchObject({ state: 'done', attempts: 3 });
    expect(down).toMatchObject({ state: 'failed', attempts: 3, error: { status: 502 } });
    expect(erp.asked('/500')).toBe(3);
    expect(await api.ended(await api.submit('/pipe/erp/400'))).toMatchObject({ attempts: 1, error: { status: 502 } });
    expect(unknown.error).toMatchObject({ status: 404, stage: 'compile' });
    expect(large.error).toMatchObject({ status: 413, detail: expect.stringContaining('jobs.maxResultBytes') });
  });

  test('a service that fails a lookup is tried again too, and one that lacks the document is not', async () => {
    const files = { 'a.xsl': textStylesheet(value("document('http://erp' || . || '-looked-up')")) };
    const { api, erp } = await startJobs(fresh(), { files });
    erp.failing.set('/flaky-looked-up', [503, 500]).set('/missing-looked-up', [404]);
    const [flaky, missing] = await Promise.all(
      ['flaky', 'missing'].map((path) => api.submit(`/pipe/erp/${path}?xsl=a.xsl`).then(api.ended)),
    );
    expect(flaky).toMatchObject({ state: 'done', attempts: 3 });
    expect(missing).toMatchObject({ attempts: 1, error: { status: 502, stage: 'transform' } });
  });

  test("a job has its own deadline and not a request's, also behind a named report", async () => {
    const definitions = folder({ 'n.json': '{ "name": "named", "pipe": "/pipe/erp/held" }' });
    const patient = await startJobs(fresh(), { limits: { deadlineMs: 50 }, reports: { definitions } });
    const job = await patient.api.submit('/report/named');
    await until(() => patient.erp.held.length > 0);
    expect((await problemOf(patient.get('/pipe/erp/held-too'))).detail).toContain('limits.deadlineMs');
    patient.erp.open();
    expect(await patient.api.text(job)).toBe('<a>/held</a>');

    const { api } = await startJobs(fresh(), { jobs: { deadlineMs: 50 } });
    const { error } = await api.ended(await api.submit('/pipe/erp/held'));
    expect(error).toMatchObject({ status: 504, detail: expect.stringContaining('(jobs.deadlineMs, 50 ms)') });
  });

  test('jobs run in order, a few at once, and their number is bounded', async () => {
    const { api, erp } = await startJobs(fresh(), { workers: 3, jobs: { maxQueued: 4 } });
    const jobs = [];
    for (const n of [1, 2, 3, 4]) jobs.push(await api.submit(`/pipe/erp/held${n}`));
    expect(await problemOf(api.post('/pipe/erp/x'))).toMatchObject({ status: 503, code: 'queue-full' });
    await until(() => erp.held.length === 2);
    expect(await pdfText(api.ask('/format', { method: 'POST', body: fo('meanwhile') }))).toBe('meanwhile');
    const urls = async (query) => (await api.list(query)).map(({ url }) => url.at(-1)).join('');
    expect([await urls('?state=queued'), await urls('?state=running')]).toEqual(['43', '21']);
    expect([await urls(), await urls('?limit=2&offset=1')]).toEqual(['4321', '32']);
    erp.open();
    await Promise.all(jobs.map(api.ended));
    expect(await api.text(await api.submit('/pipe/erp/x'))).toBe('<a>/x</a>');
  });

  test('cancelling stops a job that runs, and one that waits never starts', async () => {
    const { api, erp } = await startJobs(fresh());
    const [running, waiting] = [await api.submit('/pipe/erp/held'), await api.submit('/pipe/erp/never')];
    await until(() => erp.held.length > 0);
    for (const job of [waiting, running]) {
      expect(await api.cancel(job)).toMatchObject({ state: 'failed', error: { code: 'cancelled' } });
    }
    await until(() => erp.held[0].response.closed);
    const later = await api.ended(await api.submit('/pipe/erp/later'));
    expect(erp.asked('/never')).toBe(0);
    expect(await problemOf(api.result(running))).toMatchObject({ status: 410, code: 'cancelled' });
    expect(await api.cancel(later)).toEqual(later);
  });

  test('a job that is deleted or has expired leaves nothing behind', async () => {
    const store = fresh();
    const { api, erp, gateway } = await startJobs(store, { jobs: { keepSeconds: 1 } });
    const running = await gateway.jobs.submit('/format', {
      body: fo('POSTED<fo:external-graphic src="http://erp/held"/>'),
    });
    await until(() => erp.held.length > 0);
    expect(await stored(store)).toContain('POSTED');
    await api.json(204, `/jobs/${running.id}`, { method: 'DELETE' });
    await until(() => erp.held[0].response.closed);
    expect(await stored(store)).not.toContain('POSTED');

    const brief = await api.submit('/pipe/erp/brief', { 'idempotency-key': 'k' });
    await until(async () => (await api.ask(`/jobs/${brief.id}`)).status === 404);
    expect([erp.asked('/brief'), await api.list()]).toEqual([1, []]);
    await until(async () => !(await stored(store)).includes('<a>/brief'));
    expect((await api.submit('/pipe/erp/other', { 'idempotency-key': 'k' })).id).not.toBe(brief.id);
  });

  test('one idempotency key makes one job, however many ask at once', async () => {
    const { api, erp } = await startJobs(fresh());
    const key = { 'idempotency-key': 'month-end' };
    const jobs = await Promise.all(Array.from({ length: 8 }, () => api.submit('/pipe/erp/once', key)));
    await api.ended(jobs[0]);
    jobs.push(await api.submit({ url: '/pipe/erp/once', idempotencyKey: 'month-end' }));
    jobs.push(await api.json(202, '/pipe/erp/once', { headers: { ...ASYNC, 'idempotency-key': '"month-end"' } }));
    expect([new Set(jobs.map(({ id }) => id)).size, erp.asked('/once'), (await api.list()).length]).toEqual([1, 1, 1]);
    expect(await problemOf(api.post('/pipe/erp/other', key))).toMatchObject({ status: 422, code: 'key-reused' });
    const post = (body) => api.ask('/pipe', { method: 'POST', body, headers: { ...ASYNC, 'idempotency-key': 'body' } });
    expect([(await post('<a/>')).status, (await post('<a/>')).status, (await post('<b/>')).status]).toEqual([
      202, 202, 422,
    ]);
  });

  test('a gateway that closes hands its jobs back, and the next goes on unasked', async () => {
    const store = fresh();
    const first = await startJobs(store);
    const { erp } = first;
    const jobs = [];
    for (const path of ['done', 'held', 'waiting']) jobs.push(await first.api.submit(`/pipe/erp/${path}`));
    await until(() => erp.held.length > 0);
    await first.gateway.close();
    erp.open();
    const { api } = await startJobs(store, { erp });
    await until(() => erp.asked('/waiting') > 0);
    expect(await Promise.all(jobs.map(api.text))).toEqual(['<a>/done</a>', '<a>/held</a>', '<a>/waiting</a>']);
    expect([erp.asked('/done'), (await api.status(jobs[1])).attempts]).toEqual([1, 1]);
  });

  test('draining lets the job under way end, and starts no other', async () => {
    const { gateway, erp } = await startJobs(fresh());
    const [first, second] = [await gateway.jobs.submit('/pipe/erp/held'), await gateway.jobs.submit('/pipe/erp/next')];
    await until(() => erp.held.length > 0);
    const drained = gateway.drain();
    erp.open();
    await drained;
    expect([(await gateway.jobs.get(first.id)).state, (await gateway.jobs.get(second.id)).state]).toEqual([
      'done',
      'queued',
    ]);
  });

  test('two gateways on one store run a job once, and either can cancel it', async () => {
    const store = fresh();
    const one = await startJobs(store);
    const { erp } = one;
    const other = await startJobs(store, { erp });
    const job = await one.api.submit('/pipe/erp/once');
    expect([await other.api.text(job), erp.asked('/once')]).toEqual(['<a>/once</a>', 1]);
    const held = [await one.api.submit('/pipe/erp/held1'), await other.api.submit('/pipe/erp/held2')];
    await until(() => erp.held.length === 2);
    for (const each of held) await other.api.cancel(each);
    await until(() => erp.held.every(({ response }) => response.closed));
  });

  test('/metrics counts the jobs that wait, run and have ended', async () => {
    const { api, erp } = await startJobs(fresh());
    const figures = async () => (await textOf(api.ask('/metrics'))).match(/(?<=^paperpipe_jobs\w*\{\w+=).*/gm);
    if (!isShared) expect(await figures()).toBeNull();
    const jobs = [];
    for (const path of ['held', '404', 'x', 'never']) jobs.push(await api.submit(`/pipe/erp/${path}`));
    await until(() => erp.held.length > 0);
    await api.cancel(jobs[3]);
    expect(await figures()).toEqual(['"queued"} 2', '"running"} 1', '"done"} 0', '"failed"} 0', '"cancelled"} 1']);
    erp.open();
    await until(async () => (await figures()).includes('"done"} 2'));
    expect(await figures()).toEqual(['"queued"} 0', '"running"} 0', '"done"} 2', '"failed"} 1', '"cancelled"} 1']);
  });

  test('the library does the same', async () => {
    const { gateway, api } = await startJobs(fresh());
    const { jobs } = gateway;
    const ines = { user: 'ines' };
    const { id } = await jobs.submit('/format', { ...ines, body: fo('From code') });
    expect(await jobs.wait(id, ines)).toMatchObject({ state: 'done' });
    expect(await pdfText((await jobs.result(id, ines)).body)).toBe('From code');
    expect(await jobs.list({ ...ines, state: 'done' })).toEqual([await jobs.get(id, ines)]);
    await expect(jobs.get(id)).rejects.toMatchObject({ name: 'GatewayError', status: 404 });
    await jobs.delete(id, ines);
    expect(await jobs.list(ines)).toEqual([]);

    const held = await jobs.submit({ url: '/pipe/erp/held' });
    await expect(jobs.wait(held.id, { signal: AbortSignal.abort() })).rejects.toMatchObject({ code: 'cancelled' });
    expect(await jobs.cancel(held.id)).toEqual(await api.status(held));
  });
});
