/** Telling another program that a job has ended. */
import { createHmac } from 'node:crypto';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { problemOf, startServer } from '../gateway/support.js';
import { onBothBackEnds, SECRET, startJobs, until } from './support.js';

/** Answers with each of `statuses` in turn, and then 204. With `silent` it does not answer. */
async function startReceiver(statuses = [], location = '/') {
  const calls = [];
  const { url } = await startServer(async (request, response) => {
    calls.push({ headers: request.headers, body: await text(request) });
    const status = statuses.shift() ?? 204;
    if (status !== 'silent') response.writeHead(status, { location }).end();
  });
  const webhooks = { hosts: [new URL(url).host], secret: SECRET, retryMs: 10, attempts: 3 };
  return { url: `${url}/hook`, calls, webhooks };
}

const signature = (key, { headers, body }) =>
  `v1,${createHmac('sha256', key).update(`${headers['webhook-id']}.${headers['webhook-timestamp']}.${body}`).digest('base64')}`;
const settled = (api, job) => api.when(job, ({ webhook }) => webhook.state !== 'pending');

onBothBackEnds(({ fresh }) => {
  test('a webhook is signed, and tried until it is taken', async () => {
    const { url, calls, webhooks } = await startReceiver([500, 429]);
    const { api } = await startJobs(fresh(), { jobs: { webhooks } });
    const job = await settled(api, await api.submit({ url: '/pipe/erp/x?token=hidden', webhook: url }));
    expect(job.webhook).toEqual({ url, state: 'delivered', attempts: 3 });
    expect(calls).toHaveLength(3);
    for (const call of calls) {
      expect(call.headers).toMatchObject({ 'webhook-id': job.id, 'webhook-signature': signature(SECRET, call) });
      expect(Number(call.headers['webhook-timestamp'])).toBeGreaterThan(Date.parse(job.createdAt) / 1000 - 1);
      const data = { id: job.id, url: '/pipe/erp/x?token=…', state: 'done', result: job.result };
      expect(JSON.parse(call.body)).toMatchObject({ type: 'job.done', timestamp: job.endedAt, data });
    }
  });

  test('it tells of a failure and a cancellation too, and takes a whsec_ secret as base64', async () => {
    const { url, calls, webhooks } = await startReceiver();
    const { api } = await startJobs(fresh(), { jobs: { webhooks: { ...webhooks, secret: `whsec_${btoa(SECRET)}` } } });
    const headers = { prefer: 'respond-async', 'x-paperpipe-webhook': url };
    await settled(api, await api.json(202, '/pipe/erp/404', { headers }));
    await settled(api, await api.cancel(await api.json(202, '/pipe/erp/held', { headers })));
    expect(calls.map(({ body }) => JSON.parse(body))).toMatchObject([
      { type: 'job.failed', data: { error: { status: 404 } } },
      { type: 'job.failed', data: { error: { code: 'cancelled' } } },
    ]);
    expect(calls[0].headers['webhook-signature']).toBe(signature(SECRET, calls[0]));
  });

  test('a job that is cancelled between two tries does not keep its webhook waiting for the next', async () => {
    const { url, webhooks } = await startReceiver();
    const { api } = await startJobs(fresh(), { jobs: { webhooks, retryMs: 3_600_000 } });
    const job = await api.submit({ url: '/pipe/erp/500', webhook: url });
    await api.when(job, ({ state, attempts }) => state === 'queued' && attempts === 1);
    expect((await settled(api, await api.cancel(job))).webhook.state).toBe('delivered');
  });

  test('it goes to configured hosts only, follows no redirect, and is given up in the end', async () => {
    const other = await startReceiver();
    const { url, calls, webhooks } = await startReceiver([307, 307, 307, 410], other.url);
    const { api } = await startJobs(fresh(), { jobs: { webhooks } });
    const submit = (webhook) => api.post({ url: '/pipe/erp/x', webhook });
    for (const webhook of [other.url, url.replace('//', '//me:pw@'), url.replace('http', 'ftp'), 'hook', '']) {
      expect(await problemOf(submit(webhook))).toMatchObject({ status: 400, code: 'bad-webhook' });
    }
    const redirected = await settled(api, await (await submit(url)).json());
    expect(redirected).toMatchObject({
      state: 'done',
      webhook: { state: 'failed', attempts: 3, error: 'It answered 307.' },
    });
    expect((await settled(api, await (await submit(url)).json())).webhook).toMatchObject({
      state: 'failed',
      attempts: 1,
    });
    expect([calls.length, other.calls.length]).toEqual([4, 0]);

    const without = await startJobs(fresh());
    expect((await problemOf(without.api.post({ url: '/pipe/erp/x', webhook: url }))).detail).toContain('jobs.webhooks');
  });

  test('one that is still owed is sent after a restart', async () => {
    const store = fresh();
    const { url, calls, webhooks } = await startReceiver(['silent']);
    const first = await startJobs(store, { jobs: { webhooks } });
    const job = await first.api.submit({ url: '/pipe/erp/x', webhook: url });
    await until(() => calls.length > 0);
    await first.gateway.close();
    const { api } = await startJobs(store, { jobs: { webhooks } });
    expect((await settled(api, job)).webhook.state).toBe('delivered');
    expect(calls.map(({ headers }) => headers['webhook-id'])).toEqual([job.id, job.id]);
  });
});
