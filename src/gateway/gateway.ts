/** `createGateway`: a pipeline, with a router and a function as the two ways in. */
import type { Router } from 'express';
import { destination, pino } from 'pino';
import { handlerTrail } from '../resolvers/handlers.js';
import type { Link } from './access/links.js';
import { redacting, redactor } from './access/redaction.js';
import { createSignIn } from './access/sign-in.js';
import { parseConfig } from './config.js';
import { createDoor } from './http/door.js';
import { share } from './http/links.js';
import { createRouter } from './http/router.js';
import { type Listening, listen } from './http/server.js';
import { LazyJobs, type Role } from './jobs/entry.js';
import { type GatewayJobs, type GatewaySchedules, jobsLibrary } from './jobs/library.js';
import { Metrics } from './operations/metrics.js';
import { Operations } from './operations/operations.js';
import type { GatewayOptions } from './options.js';
import { originOf } from './origin.js';
import { assemble } from './pipeline/assemble.js';
import type { Posted } from './pipeline/order.js';
import type { Report } from './pipeline/pipeline.js';
import type { OnProgress } from './progress.js';
import type { PluginInput, PluginResult } from './reports/plugin-types.js';
import type { Traced } from './trace/types.js';

export interface RenderOptions {
  /** The document for `/pipe?xsl=…` or `/format`. */
  body?: string | Uint8Array;
  /** Who is asking: a name, or an object with `name` and `roles`. Handlers and resolvers get it as it is. */
  user?: unknown;
  /** As if they were those of the caller's request, such as `authorization`. */
  headers?: Headers | Record<string, string>;
  signal?: AbortSignal;
  /** Told as each stage begins, and now and then as pages are written. What it throws is logged. */
  onProgress?: OnProgress;
}

export interface Gateway {
  /** Mounts in any Express app, under any prefix. */
  router: Router;
  /** Makes the report at a URL such as `/pipe/<service>/<path>?xsl=…` or `/report/<name>.pdf`. Rejects with a `GatewayError`. */
  render(url: string, options?: RenderOptions): Promise<Report>;
  /** Makes the report as `render` does, and gives it or its error together with the trace of the run. */
  trace(url: string, options?: RenderOptions): Promise<Traced>;
  /** Runs the report that a workflow event names, on a workitem that is being processed. */
  runReportPlugin(input: PluginInput, options?: Omit<RenderOptions, 'body'>): Promise<PluginResult>;
  /** Makes a signed link, with which anyone can open that one report as `user` sees it. `expiresIn` is seconds, or like `7d`. */
  share(url: string, options?: Omit<RenderOptions, 'body'> & { expiresIn?: number | string }): Promise<Link>;
  /** Reports that are made in the background. */
  jobs: GatewayJobs;
  /** The definitions' schedules, and their last results. */
  schedules: GatewaySchedules;
  /** Serves the router alone, on `port` and `host`. Gives the URL. */
  listen(): Promise<string>;
  /** Refuses new requests, starts no more jobs, and waits up to `limits.drainMs` for those under way. Call `close` after it. */
  drain(): Promise<void>;
  /** Cancels the reports under way, puts jobs back in the queue, and lets go of workers and connections, so that the process can exit. */
  close(): Promise<void>;
}

function postedOf(body: RenderOptions['body']): Posted | undefined {
  if (typeof body !== 'string') return body && { bytes: body };
  return { bytes: new TextEncoder().encode(body), contentType: 'application/xml; charset=utf-8' };
}

export const createGateway = (options: GatewayOptions = {}): Promise<Gateway> => startGateway(options, 'gateway');

export async function startGateway(options: GatewayOptions, role: Role): Promise<Gateway> {
  const config = parseConfig(options);
  const logger = config.logger ?? pino({ name: 'paperpipe', level: config.logLevel ?? 'warn' }, destination(2));
  const log = redacting(logger, redactor(config));
  const signIn = await createSignIn(config, log);
  const metrics = new Metrics();
  const assembled = assemble(config, log, metrics);
  const { pipeline, pool, runs, reports, store, redis, render, close } = assembled;
  const jobs = new LazyJobs({ config, log, pipeline, reports, store, redis, role, metrics });
  const operations = new Operations(metrics, runs, pool, redis);
  const door = createDoor(config, log, signIn, operations);
  const router = createRouter({ ...assembled, config, log, door, operations, jobs });

  async function originFor({ user, headers: given, signal, onProgress }: RenderOptions) {
    const headers = Object.fromEntries(new Headers(given));
    const origin = originOf(await signIn.identify(headers, user), headers, signal);
    if (onProgress) {
      origin.onProgress = async (progress) => {
        try {
          await onProgress(progress);
        } catch (err) {
          log.warn({ requestId: origin.requestId, err }, 'onProgress failed');
        }
      };
    }
    return { ...origin, trail: origin.trail.length > 0 ? origin.trail : handlerTrail() };
  }

  let listening: Promise<Listening> | undefined;
  let closing: Promise<unknown> | undefined;
  return {
    router,
    render: async (url, options = {}) => render(url, await originFor(options), postedOf(options.body)),
    async trace(url, options = {}) {
      const { traced } = await import('./trace/traced.js');
      return traced(config, url, await originFor(options), (origin) => render(url, origin, postedOf(options.body)));
    },
    runReportPlugin: async (input, options = {}) => (await reports()).plugin(input, await originFor(options)),
    share: async (url, options = {}) =>
      share({ config, redis, render }, url, await originFor(options), options.expiresIn),
    ...jobsLibrary(jobs, async (options) => (await originFor(options)).caller, postedOf),
    async listen() {
      listening ??= listen(router, door, config);
      return (await listening).url;
    },
    async drain() {
      const { drainMs } = config.limits;
      const [left] = await Promise.all([operations.drain(drainMs), jobs.drain()]);
      if (left > 0) log.warn({ left }, `requests are still under way after limits.drainMs (${drainMs} ms)`);
    },
    async close() {
      closing ??= jobs.close().then(() =>
        Promise.all([
          close(),
          listening?.then(
            (server) => server.close(),
            () => {},
          ),
        ]),
      );
      await closing;
    },
  };
}
