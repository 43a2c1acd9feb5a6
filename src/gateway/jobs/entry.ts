/** The way in to jobs, which are loaded when one is first asked for, or when the store may hold work. */
import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Request } from 'express';
import type { Store } from '../../reports/store/store.js';
import { type Config, dataFolderOf } from '../config.js';
import { requestError } from '../errors.js';
import type { Metrics } from '../operations/metrics.js';
import type { Logger } from '../options.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import type { RedisConnection } from '../redis/connection.js';
import { NAMED_REPORT_PATH, type Reports } from '../reports/entry.js';
import type { JobService } from './service.js';

export type Role = 'gateway' | 'worker';

export interface JobParts {
  config: Config;
  log: Logger;
  pipeline: Pipeline;
  reports: Reports;
  store: Store;
  redis: RedisConnection | undefined;
  role: Role;
  metrics: Metrics;
}

export const JOBS_PATH = /^\/(?:jobs|schedules)(?:\/|$)/;

/** Whether a request for a report asks to be made a job (RFC 7240). */
export function prefersAsync({ headers: { prefer }, method, url }: Request): boolean {
  if (prefer === undefined || !/(^|,)\s*respond-async\s*([,;]|$)/i.test(`${prefer}`)) return false;
  if (method === 'POST') return /^\/(pipe(\.ashx)?|format)\/?(\?|$)/i.test(url);
  return method === 'GET' && (/^\/pipe/i.test(url) || NAMED_REPORT_PATH.test(url));
}

/** Looks only for the word, in any encoding, since reading definitions properly loads the whole report service. */
async function mayHaveWork(config: Config): Promise<boolean> {
  const [dataDir, { definitions }] = [dataFolderOf(config), config.reports];
  if (config.redis !== undefined || existsSync(join(dataDir, 'jobs'))) return true;
  const seeds = definitions ? (await readdir(definitions).catch(() => [])).map((name) => join(definitions, name)) : [];
  for (const file of [join(dataDir, 'definitions.journal'), ...seeds]) {
    const text = await readFile(file, 'latin1').catch(() => '');
    if (/["'>]schedule["'<]/i.test(text.replaceAll('\0', ''))) return true;
  }
  return false;
}

export class LazyJobs {
  #service: Promise<JobService> | undefined;
  #stopping = false;
  #closed = false;

  constructor(private readonly parts: JobParts) {
    const wake = async (isNeeded: boolean) => {
      if (isNeeded && !this.#stopping) await (await this.service()).reconcile();
    };
    const tell = (err: unknown) => parts.log.error({ err }, 'jobs cannot be started');
    mayHaveWork(parts.config).then(wake).catch(tell);
    parts.store.definitions.watch(
      ({ document }) => void wake(Boolean(this.#service ?? document?.schedule)).catch(tell),
    );
  }

  service(): Promise<JobService> {
    if (this.#closed || (this.#stopping && !this.#service))
      return Promise.reject(requestError(503, 'closed', 'The gateway is closed.'));
    this.#service ??= import('./service.js').then(({ startJobService }) => startJobService(this.parts));
    return this.#service;
  }

  /** Takes no more jobs, and waits for those under way, at most `limits.drainMs`. */
  async drain(): Promise<void> {
    const late = sleep(this.parts.config.limits.drainMs, undefined, { ref: false });
    await Promise.race([late, (await this.#stop())?.drain()]);
  }

  async close(): Promise<void> {
    this.#closed = true;
    await (await this.#stop())?.close();
  }

  async #stop(): Promise<JobService | undefined> {
    this.#stopping = true;
    return this.#service?.catch(() => undefined);
  }
}
