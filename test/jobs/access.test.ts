/** Who sees a job, as whom it runs, and what becomes of their credentials. */
import express from 'express';
import { expect, test } from 'vitest';
import { as, basic, usersWith } from '../access/support.js';
import { problemOf, startServer, xml } from '../gateway/support.js';
import { clientOf, onBothBackEnds, SECRET, startJobs, startService, until } from './support.js';

const FORWARD = { type: 'forward' };
const bearer = (token) => ({ headers: { authorization: `Bearer ${token}` } });
const whoAsks = (request, { name, roles, user }) =>
  xml(`<a>${[name, ...roles, user?.tenant, request.headers.get('cookie')].filter(Boolean).join(' ')}</a>`);

onBothBackEnds(({ fresh, stored }) => {
  test("a job is its owner's alone, and so is an idempotency key", async () => {
    const served = await startJobs(fresh(), { users: await usersWith({ ines: [], olaf: ['admin'] }) });
    const [ines, olaf] = [served.as(as('ines')), served.as(as('olaf'))];
    const key = { 'idempotency-key': 'same' };
    const [hers, his] = [await ines.submit('/pipe/erp/x', key), await olaf.submit('/pipe/erp/x', key)];
    await ines.ended(hers);
    expect([await ines.list(), await olaf.list()]).toMatchObject([[{ id: hers.id }], [{ id: his.id }]]);
    expect(await problemOf(olaf.result(hers))).toMatchObject({ status: 404, code: 'unknown-job' });
  });

  test('forwarded credentials reach the service, are stored encrypted, and go when the job ends', async () => {
    const store = fresh();
    const served = await startJobs(store, { auth: FORWARD, users: await usersWith({ ines: [] }) });
    const ines = served.as(as('ines'));
    const jobs = [];
    for (const path of ['held', '404', 'cancelled']) jobs.push(await ines.submit(`/pipe/erp/${path}`));
    await until(() => served.erp.held.length > 0);
    const waiting = await stored(store);
    expect(waiting.match(/credentials/g)).toHaveLength(3);
    for (const secret of [basic('ines').slice(6), 'pass:word']) expect(waiting).not.toContain(secret);
    await ines.cancel(jobs[2]);
    served.erp.open();
    expect(await ines.text(jobs[0])).toBe(`<a>/held ${basic('ines')}</a>`);
    await ines.ended(jobs[1]);
    await until(async () => !(await stored(store)).includes('credentials'));
  });

  test('a password that no service would get is not stored at all', async () => {
    const store = fresh();
    const served = await startJobs(store, { users: await usersWith({ ines: [] }) });
    const { id } = await served.as(as('ines')).submit('/pipe/erp/held');
    expect(await stored(store)).toContain(id);
    expect(await stored(store)).not.toContain('credentials');
  });

  test('with no users, a job made with credentials is for whoever has those', async () => {
    const store = fresh();
    const served = await startJobs(store, { auth: FORWARD });
    const holder = served.as(bearer('first-token'));
    const [open, own] = [await served.api.submit('/pipe/erp/open'), await holder.submit('/pipe/erp/404')];
    await holder.ended(own);
    expect((await holder.list()).map(({ id }) => id)).toEqual([own.id, open.id]);
    for (const other of [served.api, served.as(bearer('second-token'))]) {
      expect((await other.ask(`/jobs/${own.id}`)).status).toBe(404);
      expect((await other.list()).map(({ id }) => id)).toEqual([open.id]);
    }
    expect(await stored(store)).not.toContain('first-token');
  });

  test("in an app, a handler gets the app's user, and visitors do not see each other's jobs", async () => {
    const { gateway } = await startJobs(fresh(), { services: { who: { handler: whoAsks } } });
    const signIn = (request, _, next) => {
      request.user = request.get('x-user') && { username: request.get('x-user'), roles: ['staff'], tenant: 'north' };
      next();
    };
    const app = await startServer(express().use(express.json(), signIn).use('/reports', gateway.router));
    const client = (headers) => clientOf(`${app.url}/reports`, headers);
    const ines = client({ 'x-user': 'ines', cookie: 'a=1' });
    const accepted = await ines.post('/pipe/who/');
    const job = await accepted.json();
    expect(accepted.headers.get('location')).toBe(`/reports/jobs/${job.id}`);
    expect(await ines.text(job)).toBe('<a>ines staff north a=1</a>');

    const [visitor, withCookie] = [client(), client({ cookie: 'cart=7' })];
    const [plain, personal] = [await visitor.submit('/pipe/who/'), await withCookie.submit('/pipe/who/')];
    expect([await visitor.text(plain), await withCookie.text(personal)]).toEqual(['<a></a>', '<a>cart=7</a>']);
    expect(await visitor.list()).toEqual([]);
    expect((await visitor.ask(`/jobs/${personal.id}`)).status).toBe(404);
  });

  test("an app's users whose name is not found do not see each other's jobs", async () => {
    const { jobs } = (await startJobs(fresh(), { services: { who: { handler: whoAsks } } })).gateway;
    const [north, south] = ['north', 'south'].map((tenant) => ({ user: { tenant } }));
    const { id } = await jobs.submit('/pipe/who/', north);
    await jobs.wait(id, north);
    expect(Buffer.from((await jobs.result(id, north)).body).toString()).toBe('<a>north</a>');
    await expect(jobs.result(id, south)).rejects.toMatchObject({ code: 'unknown-job' });
    expect(await jobs.list(south)).toEqual([]);
  });

  test('a job that waits through a restart runs with the roles that its owner has then', async () => {
    const [store, erp] = [fresh(), await startService()];
    const services = { ledger: { url: `${erp.url}/held/`, roles: ['finance'] } };
    const start = async (users) => startJobs(store, { erp, services, users: await usersWith(users) });
    const before = await start({ ines: ['finance'], olaf: ['finance'], gone: ['finance'] });
    const names = ['ines', 'olaf', 'gone'];
    const jobs = await Promise.all(names.map((name) => before.as(as(name)).submit('/pipe/ledger/')));
    await before.gateway.close();
    erp.open();
    const { gateway } = await start({ ines: ['finance', 'more'], olaf: [] });
    const [ines, olaf, gone] = await Promise.all(jobs.map(({ id }, at) => gateway.jobs.wait(id, { user: names[at] })));
    expect(ines.state).toBe('done');
    expect(olaf.error).toMatchObject({ status: 403, detail: expect.stringContaining('"ledger"') });
    expect(gone.error).toMatchObject({ status: 403, detail: expect.stringContaining("not one of the config's users") });
  });

  test('under another jobs.secret, credentials cannot be read', async () => {
    const store = fresh();
    const before = await startJobs(store, { auth: FORWARD, jobs: { secret: SECRET } });
    const job = await before.as(bearer('token')).submit('/pipe/erp/held');
    await before.gateway.close();
    const after = await startJobs(store, { auth: FORWARD, jobs: { secret: `another ${SECRET}` } });
    expect((await after.as(bearer('token')).ended(job)).error.code).toBe('bad-job-secret');
    expect(after.erp.requests).toEqual([]);
  });
});
