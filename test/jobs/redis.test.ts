/** What only the Redis back end has: workers and outages. */
import { readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { paperpipe } from '../cli/support.js';
import { folder, problemOf, textOf } from '../gateway/support.js';
import { hasRedis, startRedis } from '../redis/support.js';
import { commandStarter } from './processes.js';
import { startJobs, startService, until } from './support.js';

test('a worker needs Redis', async () => {
  const { status, stderr } = await paperpipe(folder({ 'c.json': '{}' }), 'worker --config c.json');
  expect([status, stderr]).toEqual([1, expect.stringContaining('c.json has no "redis"')]);
});

describe.skipIf(!hasRedis)('with Redis', async () => {
  const redis = hasRedis ? await startRedis() : undefined;

  async function startCluster(more) {
    const [store, erp] = [redis.fresh(), await startService()];
    const jobs = { runInGateway: false, stalledMs: 1000 };
    const start = commandStarter({ ...store, services: { erp: { url: erp.url } }, jobs, ...more });
    return { ...(await startJobs(store, { erp, jobs })), startWorker: () => start('worker') };
  }

  test('a worker runs what a gateway accepts, needs no disk, and drains on SIGTERM', async () => {
    const { api, erp, startWorker } = await startCluster();
    await api.define({ name: 'named', pipe: '/pipe/erp/held' });
    const [first, second] = [await api.submit('/report/named'), await api.submit('/pipe/erp/second')];
    const worker = await startWorker();
    await until(() => erp.held.length > 0);
    const exited = worker.stop('SIGTERM');
    await worker.said('draining');
    erp.open();
    expect(await exited).toBe(0);
    expect([await api.status(first), await api.status(second)]).toMatchObject([{ state: 'done' }, { state: 'queued' }]);
    expect(readdirSync(worker.cwd)).toEqual(['config.json']);
  });

  test('a job that outlasts the draining goes back to the queue', async () => {
    const { api, erp, startWorker } = await startCluster({ limits: { drainMs: 50 } });
    const job = await api.submit('/pipe/erp/held');
    const worker = await startWorker();
    await until(() => erp.held.length > 0);
    expect(await worker.stop('SIGTERM')).toBe(0);
    expect(await api.status(job)).toMatchObject({ state: 'queued', attempts: 0 });
    erp.open();
    await startWorker();
    expect(await api.text(job)).toBe('<a>/held</a>');
  });

  test('while Redis is down jobs answer 503 and pipes go on, and then all recovers', async () => {
    const { api, erp, startWorker } = await startCluster();
    const jobs = [await api.submit('/pipe/erp/held'), await api.submit('/pipe/erp/waiting')];
    const [leaving] = await Promise.all([startWorker(), startWorker()]);
    await until(() => erp.held.length > 0);
    await redis.stop();
    for (const refused of [api.post('/pipe/erp/x'), api.ask('/jobs'), api.result(jobs[0]), api.ask('/schedules')]) {
      expect(await problemOf(refused)).toMatchObject({ status: 503, code: 'unavailable' });
    }
    expect(await textOf(api.ask('/pipe/erp/direct'))).toBe('<a>/direct</a>');
    expect(await textOf(api.ask('/metrics'))).not.toContain('paperpipe_jobs{');
    erp.open();
    await leaving.said('Redis is down');
    expect(await leaving.stop('SIGTERM')).toBe(0);

    await redis.start();
    await until(async () => (await api.ask('/jobs')).ok);
    jobs.push(await api.submit('/pipe/erp/after'));
    expect(await Promise.all(jobs.map(api.text))).toEqual(['<a>/held</a>', '<a>/waiting</a>', '<a>/after</a>']);
  });

  test('an idle worker ends on SIGTERM after a long outage', async () => {
    const { api, startWorker } = await startCluster();
    const worker = await startWorker();
    await api.text(await api.submit('/pipe/erp/x'));
    await redis.stop();
    // BullMQ gives up its wait for an entry after six seconds, and from then on keeps opening that connection.
    await sleep(7000);
    expect(await worker.stop('SIGTERM').finally(() => redis.start())).toBe(0);
  });

  test('a gateway that starts before Redis takes up its schedule, also after Redis has lost everything', async () => {
    await redis.stop();
    const definitions = folder({ 'r.json': '{ "name": "r", "pipe": "/pipe/erp/tick", "schedule": "* * * * * *" }' });
    const { erp } = await startJobs(redis.fresh(), { reports: { definitions } });
    await redis.start();
    await until(() => erp.requests.length > 0);
    await redis.restart({ empty: true });
    const before = erp.requests.length;
    await until(() => erp.requests.length > before + 1);
  });

  test('a job that was stored and never queued is found', async () => {
    const store = redis.fresh();
    const { api, gateway, erp } = await startJobs(store, { jobs: { runInGateway: false } });
    // BullMQ cannot count on from this, so its add fails as if the process had died just before it.
    await redis.command('set', `${store.redisPrefix}:queue:run:id`, 'broken');
    const job = await api.submit('/pipe/erp/x');
    await gateway.close();
    expect(await redis.command('llen', `${store.redisPrefix}:queue:run:wait`)).toBe(0);
    await redis.command('del', `${store.redisPrefix}:queue:run:id`);
    expect(await (await startJobs(store, { erp })).api.text(job)).toBe('<a>/x</a>');
  });
});
