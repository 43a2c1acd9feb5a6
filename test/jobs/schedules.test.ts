/** A definition's schedule: when it fires, what it keeps, as whom it runs and who sees that. */
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { parseConfig } from '../../dist/gateway/config.js';
import { openBackend } from '../../dist/gateway/jobs/open.js';
import { connectRedis } from '../../dist/gateway/redis/connection.js';
import { nextTime } from '../../dist/reports/definitions/cron.js';
import { as, documentXml, usersWith } from '../access/support.js';
import { folder, problemOf, xml } from '../gateway/support.js';
import { onBothBackEnds, startJobs, until } from './support.js';

const EACH_SECOND = '* * * * * *';
const YEARLY = '0 0 1 1 *';
const QUIET = { info() {}, warn() {}, error() {} };
const who = { handler: (_, { name, roles }) => xml(`<a>${name} ${roles}</a>`) };

const scheduleOf = (api, name = 'r') => api.json(200, `/schedules/${name}`);
const run = async (api) => api.ended(await api.json(202, '/schedules/r/run', { method: 'POST' }));
const latest = async (api) => (await api.ask('/schedules/r/result')).text();

test.each([
  ['0 6 1 * *', 'Europe/Berlin', '2031-02-15T00:00Z', '2031-03-01T05:00Z'],
  ['0 6 1 * *', 'Europe/Berlin', '2031-03-15T00:00Z', '2031-04-01T04:00Z'],
  ['0 18 L * *', 'America/New_York', '2032-02-01T12:00Z', '2032-02-29T23:00Z'],
  // The clocks skip 02:30 in March, and show it twice in October.
  ['30 2 * * *', 'Europe/Berlin', '2031-03-29T12:00Z', '2031-03-30T01:30Z'],
  ['30 2 * * *', 'Europe/Berlin', '2031-10-26T00:30:01Z', '2031-10-27T01:30Z'],
])('%s in %s after %s', (cron, zone, after, next) => {
  expect(new Date(nextTime(cron, zone, Date.parse(after)))).toEqual(new Date(next));
});

onBothBackEnds(({ fresh }) => {
  test('each time fires once among two gateways, until the schedule is taken away', async () => {
    const store = fresh();
    const { api, erp } = await startJobs(store);
    const definition = { name: 'r', pipe: '/pipe/erp/{unit}', parameters: { unit: {} } };
    await api.define({ ...definition, schedule: { cron: EACH_SECOND, keep: 1000, parameters: { unit: 'a b' } } });
    const other = await startJobs(store, { erp });
    const began = Date.now();
    const before = erp.requests.length;
    await until(() => erp.requests.length >= before + 7);
    const { jobs } = await scheduleOf(other.api);
    // A busy machine may skip a time or be late for one or two, but that never makes more jobs than there were times.
    const since = jobs.filter(({ createdAt }) => Date.parse(createdAt) >= began);
    expect(since.length).toBeLessThanOrEqual(Math.ceil((Date.now() - began) / 1000) + 2);
    expect(await latest(other.api)).toBe('<a>/a%20b</a>');
    expect(await api.list()).toEqual([]);

    await api.define(definition);
    const { expiresAt } = await api.when(jobs.at(-1), ({ expiresAt }) => expiresAt);
    expect(Date.parse(expiresAt)).toBeGreaterThan(Date.now() + 3_600_000);
    await api.ended(await api.submit('/pipe/erp/marker'));
    const asked = erp.requests.length;
    await sleep(2500);
    expect(erp.requests.length - asked).toBeLessThan(2);
    expect(await api.json(200, '/schedules')).toEqual({ schedules: [] });

    await api.define({ ...definition, schedule: { cron: YEARLY, keep: 1000, parameters: { unit: 'a' } } });
    await api.when(jobs.at(-1), ({ expiresAt }) => expiresAt === undefined);
  });

  test('it fires unasked, from a file in any encoding and after a restart', async () => {
    const file = documentXml({ txtname: 'r', pipe: '/pipe/erp/seeded', schedule: EACH_SECOND });
    const definitions = folder({ 'r.xml': Buffer.from(`\ufeff${file}`, 'utf16le') });
    const seeded = await startJobs(fresh(), { reports: { definitions } });
    await until(() => seeded.erp.asked('/seeded') > 0);

    const store = fresh();
    const first = await startJobs(store);
    await first.api.define({ name: 'r', pipe: '/pipe/erp/saved', schedule: EACH_SECOND });
    await first.gateway.close();
    const { erp } = await startJobs(store);
    await until(() => erp.asked('/saved') > 0);
  });

  test('times that pass while nothing runs are made up for by one run', async () => {
    const config = parseConfig(fresh());
    const redis = connectRedis(config, QUIET);
    onTestFinished(() => redis?.close());
    const timings = [{ id: 'a:b', cron: EACH_SECOND, timeZone: 'UTC' }];
    const before = await openBackend(config, QUIET, redis);
    expect(await before.setTimetable(timings)).toEqual(['a:b']);
    await before.close();
    await sleep(2100);

    const [after, restarted, fired] = [await openBackend(config, QUIET, redis), Date.now(), []];
    expect(await after.setTimetable(timings)).toEqual([]);
    after.work({ fire: async (id, due) => void fired.push({ id, isLate: due < restarted }) }, 1);
    await until(() => fired.length >= 2);
    await after.close();
    expect(fired.slice(0, 2)).toEqual([true, false].map((isLate) => ({ id: 'a:b', isLate })));
  });

  test('a time is skipped while the last run goes on', async () => {
    const { api, logs } = await startJobs(fresh());
    await api.define({ name: 'r', pipe: '/pipe/erp/held', schedule: EACH_SECOND });
    await until(() => logs.some(({ message }) => message.includes('a time is skipped')));
    const { jobs } = await scheduleOf(api);
    expect(jobs).toHaveLength(1);
    expect((await api.json(202, '/schedules/r/run', { method: 'POST' })).id).toBe(jobs[0].id);
  });

  test('starting it several times at once makes one job', async () => {
    const { api, gateway } = await startJobs(fresh());
    await api.define({ name: 'r', pipe: '/pipe/erp/held', schedule: YEARLY });
    const started = await Promise.all([1, 2, 3].map(() => gateway.schedules.run('r')));
    expect([new Set(started.map(({ id }) => id)).size, (await scheduleOf(api)).jobs.length]).toEqual([1, 1]);
  });

  test('it keeps its last results, whatever fails after them', async () => {
    const { api, erp } = await startJobs(fresh());
    await api.define({ name: 'r', pipe: '/pipe/erp/x', schedule: { cron: YEARLY, timeZone: 'Asia/Tokyo', keep: 2 } });
    expect(await scheduleOf(api)).toMatchObject({ nextAt: expect.stringMatching(/-12-31T15:00:00/), mayRun: true });
    expect((await problemOf(api.ask('/schedules/r/result'))).code).toBe('no-result');
    const done = [await run(api), await run(api), await run(api)];
    erp.failing.set('/x', [404, 404, 404]);
    const failed = [await run(api), await run(api), await run(api)];
    await until(async () => (await scheduleOf(api)).jobs.length === 4);
    expect((await scheduleOf(api)).jobs).toEqual([failed[2], failed[1], done[2], done[1]]);
    expect(done[2].expiresAt).toBeUndefined();
    expect([await latest(api), (await api.result(done[0])).status]).toEqual(['<a>/x</a>', 404]);
  });

  test('it runs as whoever saved it last, and shows its results to them and to its readers', async () => {
    const users = await usersWith({ ines: ['admin', 'pay'], olaf: ['admin'], reader: ['board'], stranger: [] });
    const served = await startJobs(fresh(), { users, services: { who } });
    const [ines, olaf, reader, stranger] = Object.keys(users).map((name) => served.as(as(name)));
    const definition = (schedule) => ({ name: 'r', pipe: '/pipe/who/', schedule: { cron: YEARLY, ...schedule } });
    await ines.define(definition({ readers: ['board'] }));
    const hers = await run(ines);
    const statuses = (job) =>
      Promise.all([ines, olaf, reader, stranger].map(async (api) => (await api.result(job)).status));
    expect([await latest(reader), await statuses(hers)]).toEqual(['<a>ines admin,pay</a>', [200, 404, 200, 404]]);
    expect(await scheduleOf(stranger)).toMatchObject({ runAs: 'ines', mayRun: false, jobs: [] });
    expect((await reader.ask(`/jobs/${hers.id}`, { method: 'DELETE' })).status).toBe(403);

    // Another writer can take the schedule over, but gains neither her rights nor her results.
    expect((await problemOf(olaf.tryToDefine(definition({ runAs: 'ines' })))).status).toBe(403);
    const items = { txtname: 'r', 'schedule.runas': 'ines', 'schedule.readers': 'olaf', '$paperpipe.roles': 'pay' };
    await olaf.json(204, '/report', { method: 'POST', body: documentXml(items) });
    const his = await run(olaf);
    expect([await latest(olaf), await statuses(his)]).toEqual(['<a>olaf admin</a>', [404, 200, 404, 404]]);
    expect(await statuses(hers)).toEqual([200, 404, 404, 404]);
  });

  test("another writer's definition never runs in its place", async () => {
    const users = await usersWith({ ines: ['admin', 'pay'], olaf: ['admin'] });
    const served = await startJobs(fresh(), { users, services: { who } });
    const [ines, olaf] = [served.as(as('ines')), served.as(as('olaf'))];
    const startBehindAnother = async () => {
      const other = await ines.submit('/pipe/erp/held');
      return { other, job: await ines.json(202, '/schedules/r/run', { method: 'POST' }) };
    };
    await ines.define({ name: 'r', pipe: '/pipe/who/', schedule: YEARLY });

    const hidden = await startBehindAnother();
    const namesake = documentXml({ $uniqueid: 'namesake', txtname: 'r', pipe: '/pipe/erp/his' });
    await olaf.json(204, '/report', { method: 'POST', body: namesake });
    await ines.cancel(hidden.other);
    expect(await ines.text(hidden.job)).toBe('<a>ines admin,pay</a>');
    await olaf.json(204, '/report/definitions/namesake', { method: 'DELETE' });

    const changed = await startBehindAnother();
    await olaf.define({ name: 'r', pipe: '/pipe/erp/his', schedule: YEARLY });
    await ines.cancel(changed.other);
    expect((await ines.ended(changed.job)).error).toMatchObject({ status: 409, code: 'schedule-changed' });
    expect(served.erp.asked('/his')).toBe(0);
  });

  test("an app's user lends it the roles that they have, and a file must name one of the users", async () => {
    const user = (request) => ({ name: request.get('x-user'), roles: ['admin', 'north'] });
    const inApp = (await startJobs(fresh(), { user, services: { who } })).as({ headers: { 'x-user': 'ines' } });
    await inApp.define({ name: 'r', pipe: '/pipe/who/', schedule: YEARLY });
    expect(await inApp.text(await run(inApp))).toBe('<a>ines admin,north</a>');
    expect(await (await inApp.ask('/report/definitions/r')).text()).not.toContain('north');

    const definitions = folder({ 'r.json': JSON.stringify({ name: 'r', pipe: '/pipe/erp/x', schedule: YEARLY }) });
    const served = await startJobs(fresh(), { users: await usersWith({ olaf: ['admin'] }), reports: { definitions } });
    expect((await run(served.as(as('olaf')))).error.detail).toContain('"runAs"');
    expect(served.erp.requests).toEqual([]);
  });

  test('a schedule that cannot work is not saved', async () => {
    const { api } = await startJobs(fresh());
    for (const [schedule, words, parameters] of [
      ['0 6 * *', 'five fields'],
      ['every day at six sharp', 'not a cron expression'],
      ['0 25 * * *', 'not a cron expression'],
      ['0 0 30 2 *', '"0 0 30 2 *"'],
      [{ cron: YEARLY, timeZone: 'Berlin' }, '"Berlin" is not a time zone'],
      [{ cron: YEARLY, keep: 0 }, 'from 1 to 1000'],
      [{ cron: YEARLY, timezone: 'UTC' }, 'timezone'],
      [{ cron: YEARLY, extension: 'docx' }, '"docx"'],
      [{ cron: YEARLY, webhook: 'https://hooks.example/' }, 'jobs.webhooks'],
      [YEARLY, '"year" is required', { year: { type: 'integer' } }],
    ]) {
      const problem = await problemOf(api.tryToDefine({ name: 'r', pipe: '/pipe/erp/x', parameters, schedule }));
      expect(problem).toMatchObject({ status: 400, detail: expect.stringContaining(words) });
    }
    expect((await problemOf(api.ask('/schedules/r'))).status).toBe(404);
  });
});
