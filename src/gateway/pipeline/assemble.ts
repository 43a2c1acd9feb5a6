/** Builds a pipeline from a config: the resolver chain, the stylesheet cache and the workers. */

import { setMaxListeners } from 'node:events';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Agent } from 'undici';
import { folderStore } from '../../reports/store/folder-store.js';
import { ReplyCache } from '../../resolvers/cache/reply-cache.js';
import { NOBODY } from '../../resolvers/callers.js';
import { createLoad, type Load } from '../../resolvers/chain.js';
import { ResourceError } from '../../resolvers/errors.js';
import { folderResolver, folderUri } from '../../resolvers/folders.js';
import { handlerResolver } from '../../resolvers/handlers.js';
import { httpResolver } from '../../resolvers/http.js';
import { servingAs } from '../../resolvers/recorder.js';
import { faultOf, serviceNameOf } from '../../resolvers/replies.js';
import type { Resolver } from '../../resolvers/resolver.js';
import { displayUri, STYLESHEETS_URI } from '../../resolvers/uris.js';
import { Stylesheets } from '../../transform/compile/stylesheets.js';
import { Pool } from '../../transform/threads/pool.js';
import { cached, guessGuard } from '../caching/services.js';
import { type Config, ConfigError, dataFolderOf, GATEWAY_NAME } from '../config.js';
import { GatewayError } from '../errors.js';
import type { Logger } from '../options.js';
import { redisCompiles } from '../redis/compiles.js';
import { connectRedis, type RedisConnection } from '../redis/connection.js';
import { UNAVAILABLE } from '../redis/faults.js';
import { RedisOverlay } from '../redis/overlay.js';
import { redisStore } from '../redis/store/store.js';
import { lazyReports, REPORT_SERVICE_PATH } from '../reports/entry.js';
import { StoredStylesheets } from '../reports/stored-stylesheets.js';
import type { Job, JobCalls, JobResult } from './job.js';
import type { Observer } from './observer.js';
import { type Posted, parseOrder } from './order.js';
import { Pipeline, type Report } from './pipeline.js';
import { type Origin, Runs } from './runs.js';

/** Filled by the build with the stylesheets that ship in the package. */
export const SHIPPED_FOLDER = fileURLToPath(new URL('../../compiled', import.meta.url));

function compiledFolder({ dataDir }: Config): string {
  if (dataDir) return join(dataDir, 'compiled');
  return join(process.env.XDG_CACHE_HOME || process.env.LOCALAPPDATA || join(homedir(), '.cache'), 'paperpipe');
}

/** Serves `http://gateway/pipe/…` and the report service in this process, as the same caller. */
function pipeResolver(render: (url: string, origin: Origin) => Promise<Report>): Resolver {
  return async (uri, context) => {
    if (serviceNameOf(uri) !== GATEWAY_NAME) return undefined;
    const shown = displayUri(uri);
    // Only a compile has no trail. It serves every caller, and could end up waiting for itself.
    if (context.trail.length === 0) {
      throw new ResourceError('not-allowed', `${shown} may not be loaded while compiling.`, { uri: shown });
    }
    try {
      // The only recorders are the gateway's own, which record runs as well as loads.
      const report = await render(uri.pathname + uri.search, context as Origin);
      for (const { code, message } of report.warnings) context.warn(code, `${shown}: ${message}`);
      return { uri: uri.href, bytes: report.body, contentType: report.contentType };
    } catch (error) {
      if (!(error instanceof GatewayError)) throw error;
      const { status, code, detail, challenge } = error.problem;
      const fault = code === UNAVAILABLE ? code : status === 413 ? 'too-large' : faultOf(status);
      throw new ResourceError(fault, `${shown}: ${detail}`, {
        uri: shown,
        challenge,
      });
    }
  };
}

export const mountsFor = ({ stylesheets, catalog }: Config) => ({
  [folderUri(stylesheets)]: stylesheets,
  ...catalog,
  [STYLESHEETS_URI]: stylesheets,
});

function createChain(
  config: Config,
  agent: Agent,
  replies: ReplyCache,
  pipes: Resolver,
  stored: StoredStylesheets | undefined,
): Load {
  const { resolvers = [] } = config;
  const services = Object.entries(config.services);
  const folders = folderResolver(mountsFor(config));
  const handlers = handlerResolver(
    services.flatMap(([name, { handler, roles }]) => (handler ? [{ name, handler, roles }] : [])),
  );
  const remote = httpResolver(
    services.flatMap(([name, { url, auth, roles }]) =>
      url ? [{ name, url, roles, auth: auth ?? { type: 'none' } }] : [],
    ),
    agent,
  );
  const builtIn = [
    // First, so that the catalog can stand in for part of a service.
    servingAs(({ protocol }) => (protocol === 'file:' ? 'file' : 'catalog'), stored?.over(folders) ?? folders),
    servingAs('pipe', pipes),
    cached(replies, config, 'handler', handlers),
    cached(replies, config, 'url', remote),
  ];
  const chain = typeof resolvers === 'function' ? resolvers(builtIn) : [...resolvers, ...builtIn];
  return createLoad([guessGuard(config), ...chain]);
}

/** All that compiling needs, with no report workers. `pipes` joins the chain where there is a pipeline. */
export function createResolving(
  config: Config,
  log: Logger,
  {
    pipes = () => undefined,
    stored,
    redis,
  }: { pipes?: Resolver; stored?: StoredStylesheets; redis?: RedisConnection | undefined } = {},
) {
  const { limits } = config;
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  // The report's deadline is the only limit on a slow service.
  const agent = new Agent({ headersTimeout: 0, bodyTimeout: 0 });
  const replies = new ReplyCache(config.cache.replyBytes);
  const load = createChain(config, agent, replies, pipes, stored);
  const stylesheets = new Stylesheets({
    ...limits,
    log,
    signal: closing.signal,
    folder: compiledFolder(config),
    shippedFolder: SHIPPED_FOLDER,
    shared: redis && redisCompiles(redis),
    // A compiled stylesheet is shared, so its modules are loaded as nobody in particular.
    load: (uri, signal, recorder) =>
      load(uri, {
        signal,
        recorder,
        caller: NOBODY,
        requestId: 'compile',
        trail: [],
        maxBytes: limits.maxSourceBytes,
        warn: (code, message) => log.warn({ code }, message),
      }),
  });
  async function close(): Promise<void> {
    closing.abort();
    await agent.destroy();
  }
  return { load, replies, stylesheets, close };
}

function openStore(config: Config, log: Logger, redis: RedisConnection | undefined) {
  if (!redis) return { store: folderStore(dataFolderOf(config)) };
  const store = redisStore(redis, log);
  const options = { folder: compiledFolder(config), log };
  return { store, overlay: new RedisOverlay(redis, store.uploads, options) };
}

export function assemble(config: Config, log: Logger, observer?: Observer) {
  const { limits, fopConfig } = config;
  if (fopConfig && !existsSync(fopConfig)) throw new ConfigError(`fopConfig: there is no file ${fopConfig}.`);
  const redis = connectRedis(config, log);
  const { store, overlay } = openStore(config, log, redis);
  const stored = new StoredStylesheets(overlay ?? store.uploads);
  const resolving = createResolving(config, log, { pipes: pipeResolver(render), stored, redis });
  const { load, replies, stylesheets } = resolving;
  const pool = new Pool<Job, JobResult, JobCalls>({
    entry: new URL('./worker.js', import.meta.url),
    size: config.workers,
    memoryMb: limits.workerMemoryMb,
    maxQueue: limits.maxQueue,
    onReady: (worker) => log.info({ worker }, 'worker ready'),
    onLost(worker, { how, outOfMemory }) {
      log.warn({ worker, how }, outOfMemory ? 'a worker ran out of memory' : 'a worker ended unasked');
      observer?.workerLost(outOfMemory);
    },
  });
  const runs = new Runs(limits, log, (trail) => replies.calledBack(trail), observer);
  const pipeline: Pipeline = new Pipeline({ config, log, load, replies, stylesheets, stored, pool, runs });
  const reports = lazyReports({ config, log, load, pipeline, runs, stylesheets, stored, store });
  /** Whatever report is at a URL of this gateway. */
  async function render(url: string, origin: Origin, posted?: Posted): Promise<Report> {
    if (!posted && REPORT_SERVICE_PATH.test(url)) return (await reports()).render(url, origin);
    return pipeline.render(parseOrder(url, posted, config), origin);
  }
  async function close(): Promise<void> {
    runs.close();
    await Promise.all([pool.close(), resolving.close()]);
    await redis?.close();
    await overlay?.close();
  }
  return { load, stylesheets, stored, store, pipeline, pool, runs, reports, redis, render, close };
}
