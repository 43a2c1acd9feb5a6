/** `/jobs`, `/schedules`, and `Prefer: respond-async` on a report's own URL. */
import type { Request, Response } from 'express';
import { z } from 'zod';
import { faultsIn } from '../../reports/errors.js';
import type { Caller } from '../../resolvers/callers.js';
import type { Config } from '../config.js';
import { whole } from '../config-values.js';
import { GatewayError, requestError } from '../errors.js';
import { bodyReader, type Route, sendReport } from '../http/exchange.js';
import { belowRouter, fieldsReader } from '../http/fields.js';
import { findRoute, type TableRoute } from '../http/route-table.js';
import { preferredTarget } from '../outputs/forms.js';
import type { JobService } from './service.js';
import { JOB_STATES, type JobStatus } from './types.js';

export interface JobRoutes {
  /** Everything below `/jobs` and `/schedules`. */
  resources: Route;
  /** A request for a report, which is to become a job. */
  deferred: Route;
}

type Service = Pick<JobService, 'jobs' | 'schedules'>;

interface Exchange extends Service {
  request: Request;
  response: Response;
  caller: Caller;
  readFields(): Promise<Record<string, unknown>>;
}

interface JobRoute extends TableRoute {
  answer(exchange: Exchange, ...groups: string[]): Promise<unknown>;
}

// Enough for the largest batch with a few hundred bytes in each set.
const MAX_REQUEST_BYTES = 16 * 1024 * 1024;
const POLL_SECONDS = '1';

const filter = z.object({
  state: z.enum(JOB_STATES).optional(),
  limit: whole(1, 1000).optional(),
  offset: whole(0).optional(),
});

function filterOf({ url }: Request) {
  const given = [...new URLSearchParams(/\?(.*)/s.exec(url)?.[1])].filter(([, value]) => value !== '');
  const { data, error } = filter.safeParse(Object.fromEntries(given));
  if (data) return data;
  throw requestError(400, 'bad-request', `${faultsIn(error).join('; ')}.`);
}

function sendJson(response: Response, body: object): void {
  response.set({ 'cache-control': 'no-store', 'x-content-type-options': 'nosniff' }).json(body);
}

function sendStatus(response: Response, job: JobStatus): void {
  if (!job.endedAt) response.set('retry-after', POLL_SECONDS);
  sendJson(response, job);
}

function sendAccepted(response: Response, job: JobStatus): void {
  sendStatus(response.status(202).location(`${response.req.baseUrl}/jobs/${job.id}`), job);
}

async function sendResult({ jobs, response, caller }: Exchange, id: string): Promise<void> {
  const result = await jobs.result(id, caller).catch((error: unknown) => {
    if (error instanceof GatewayError && error.code === 'not-ready') response.set('retry-after', POLL_SECONDS);
    throw error;
  });
  sendReport(response, result);
}

const fromHeaders = (request: Request) => ({
  idempotencyKey: request.get('idempotency-key')?.replace(/^"(.*)"$/, '$1'),
  webhook: request.get('x-paperpipe-webhook'),
});

export const ROUTES: readonly JobRoute[] = [
  {
    methods: ['POST'],
    path: /^\/jobs$/,
    async answer({ jobs, request, response, caller, readFields }) {
      const fields = await readFields();
      const url = typeof fields.url === 'string' ? belowRouter(fields.url.trim(), request) : fields.url;
      // Many clients write null for what they leave out.
      const given = Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== null));
      sendAccepted(response, await jobs.submit({ ...fromHeaders(request), ...given, url }, caller));
    },
  },
  {
    methods: ['GET'],
    path: /^\/jobs$/,
    answer: async ({ jobs, request, response, caller }) =>
      sendJson(response, { jobs: await jobs.list(caller, filterOf(request)) }),
  },
  {
    methods: ['GET'],
    path: /^\/jobs\/([^/]+)$/,
    answer: async ({ jobs, response, caller }, id) => sendStatus(response, await jobs.get(id, caller)),
  },
  {
    methods: ['DELETE'],
    path: /^\/jobs\/([^/]+)$/,
    answer: ({ jobs, response, caller }, id) => jobs.delete(id, caller).then(() => response.status(204).end()),
  },
  { methods: ['GET'], path: /^\/jobs\/([^/]+)\/result$/, answer: sendResult },
  {
    methods: ['POST'],
    path: /^\/jobs\/([^/]+)\/cancel$/,
    answer: async ({ jobs, response, caller }, id) => sendStatus(response, await jobs.cancel(id, caller)),
  },
  {
    methods: ['GET'],
    path: /^\/schedules$/,
    answer: async ({ schedules, response, caller }) => sendJson(response, { schedules: await schedules.list(caller) }),
  },
  {
    methods: ['GET'],
    path: /^\/schedules\/([^/]+)$/,
    answer: async ({ schedules, response, caller }, name) => sendJson(response, await schedules.get(name, caller)),
  },
  {
    methods: ['GET'],
    path: /^\/schedules\/([^/]+)\/result$/,
    async answer(exchange, name) {
      const latest = (await exchange.schedules.get(name, exchange.caller)).jobs.find(({ state }) => state === 'done');
      if (!latest) throw requestError(404, 'no-result', 'The schedule has no result that you may see.');
      await sendResult(exchange, latest.id);
    },
  },
  {
    methods: ['POST'],
    path: /^\/schedules\/([^/]+)\/run$/,
    answer: async ({ schedules, response, caller }, name) => sendAccepted(response, await schedules.run(name, caller)),
  },
];

export function createRoutes({ limits }: Config, service: Service): JobRoutes {
  const readBody = bodyReader(limits.maxBodyBytes);
  const readFields = fieldsReader(Math.min(MAX_REQUEST_BYTES, limits.maxBodyBytes));
  return {
    async resources(request, response, { caller }) {
      const path = request.path.replace(/\/$/, '');
      const { route, groups } = findRoute(ROUTES, { method: request.method, path, response });
      const exchange = { ...service, request, response, caller, readFields: () => readFields(request, response) };
      await route.answer(exchange, ...groups);
    },
    async deferred(request, response, { caller }) {
      const posted = request.method === 'POST' ? await readBody(request, response) : undefined;
      const enclosures = { posted, preferred: preferredTarget(request) };
      const job = await service.jobs.submit({ url: request.url, ...fromHeaders(request) }, caller, enclosures);
      sendAccepted(response.set('preference-applied', 'respond-async'), job);
    },
  };
}
