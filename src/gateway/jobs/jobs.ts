/** What a caller can do with jobs. To anyone but its owner, a job does not exist. */
import { createHash, randomUUID } from 'node:crypto';
import { unescape as percentDecode } from 'node:querystring';
import type { Caller } from '../../resolvers/callers.js';
import type { Config } from '../config.js';
import { GatewayError, requestError } from '../errors.js';
import type { Target } from '../outputs/forms.js';
import type { Posted } from '../pipeline/order.js';
import type { Report } from '../pipeline/pipeline.js';
import { readerOf } from '../reports/callers.js';
import { NAMED_REPORT_PATH, type Reports } from '../reports/entry.js';
import type { JobFiles, JobStore } from './backend.js';
import { itemUrl } from './batch/items.js';
import { credentialsOf, type Vault } from './credentials.js';
import { listedOwnersOf, ownersOf, principalOf } from './owners.js';
import { enqueue } from './queueing.js';
import { hasEnded, hasExpired, type JobRecord, statusOf } from './record.js';
import { checkRequest } from './request.js';
import type { Runner } from './runner.js';
import type { Schedules } from './schedules.js';
import type { JobFilter, JobStatus } from './types.js';

export interface JobsParts {
  config: Config;
  store: JobStore;
  vault: Vault;
  runner: Runner;
  schedules: Schedules;
  reports: Reports;
}

/** What a request for the report itself would have had besides its URL. */
export interface Enclosures {
  posted?: Posted | undefined;
  preferred?: Target | undefined;
}

const USUAL_LIMIT = 100;
const ID = /^[\da-f-]{36}$/;

const unknownJob = () => requestError(404, 'unknown-job', 'You have no such job. It may have expired.');

function hashOf(about: unknown, bytes: Uint8Array = new Uint8Array()): string {
  return createHash('sha256').update(JSON.stringify(about)).update(bytes).digest('base64url');
}

export class Jobs {
  constructor(private readonly parts: JobsParts) {}

  /** Resolves once the job is stored. `request` is a `JobRequest`, and is checked here. */
  async submit(request: unknown, caller: Caller, { posted, preferred }: Enclosures = {}): Promise<JobStatus> {
    const { config, store, vault } = this.parts;
    const { url, batch, filename, webhook, idempotencyKey } = checkRequest(config, request, posted, caller);
    await this.#assertDefined(batch ? itemUrl(url, batch[0] ?? {}) : url, caller);
    const id = randomUUID();
    const [owner] = await ownersOf(config, caller);
    const credentials = credentialsOf(config, caller);
    const files: JobFiles = {
      body: posted?.bytes,
      batch: batch && Buffer.from(JSON.stringify({ sets: batch, filename })),
      credentials: credentials && (await vault.seal(id, credentials)),
    };
    const fingerprint = idempotencyKey && hashOf([url, batch, filename, webhook, preferred], posted?.bytes);
    const order = {
      ...{ id, owner, url, preferred, webhook, fingerprint },
      key: idempotencyKey && hashOf([owner, idempotencyKey]),
      principal: principalOf(config, caller),
      posted: posted && { contentType: posted.contentType },
      sealed: credentials !== undefined,
      batch: batch && { total: batch.length, done: 0, failed: 0 },
    };
    const job = await enqueue(store, config.jobs, order, files);
    if (job.fingerprint === fingerprint) return statusOf(job);
    throw requestError(422, 'key-reused', 'The idempotency key has been used for another request.');
  }

  async get(id: string, caller: Caller): Promise<JobStatus> {
    return statusOf(await this.#find(id, caller));
  }

  /** The newest first. What a schedule has made is listed with that. */
  async list(caller: Caller, { state, offset = 0, limit = USUAL_LIMIT }: JobFilter = {}): Promise<JobStatus[]> {
    const found: JobRecord[] = [];
    for (const owner of await listedOwnersOf(this.parts.config, caller)) {
      let wanted = offset + limit;
      for await (const job of this.parts.store.list(owner)) {
        if (hasExpired(job) || (state && job.state !== state)) continue;
        found.push(job);
        if (--wanted <= 0) break;
      }
    }
    found.sort((a, b) => b.created - a.created);
    return found.slice(offset, offset + limit).map(statusOf);
  }

  /** Rejects as the report itself would have, for a job that has failed. `warnings` is only their number. */
  async result(id: string, caller: Caller): Promise<Omit<Report, 'warnings'> & { warnings: number }> {
    const { state, result, error } = await this.#find(id, caller);
    if (error) throw new GatewayError(error);
    if (!result) throw requestError(409, 'not-ready', `The job is ${state}, and has no result yet.`);
    const body = await this.parts.store.readFile(id, 'result');
    if (!body) throw unknownJob();
    const { contentType, warnings, pages, filename } = result;
    // A result never changes, which spares hashing it for each request.
    return { body, contentType, warnings, pages, filename, version: { digest: id, isWeak: false } };
  }

  /** A job that has ended stays as it is. */
  async cancel(id: string, caller: Caller): Promise<JobStatus> {
    const { runner } = this.parts;
    const found = await this.#findOwn(id, caller);
    const { problem } = requestError(410, 'cancelled', 'The job was cancelled.');
    const job = hasEnded(found) ? found : await runner.end(id, { error: problem });
    runner.abandon(id);
    if (!job) throw unknownJob();
    return statusOf(job);
  }

  /** Stops the job if need be, and forgets it. No webhook is sent. */
  async delete(id: string, caller: Caller): Promise<void> {
    await this.#findOwn(id, caller);
    await this.parts.store.remove(id);
    this.parts.runner.abandon(id);
  }

  async #find(id: string, caller: Caller): Promise<JobRecord> {
    const { store, schedules, config } = this.parts;
    const job = ID.test(id) ? await store.get(id) : undefined;
    if (!job || hasExpired(job)) throw unknownJob();
    if (job.schedule ? await schedules.shows(job, caller) : (await ownersOf(config, caller)).includes(job.owner))
      return job;
    throw unknownJob();
  }

  async #findOwn(id: string, caller: Caller): Promise<JobRecord> {
    const job = await this.#find(id, caller);
    if (job.schedule) this.parts.schedules.assertControls(job.principal, caller);
    return job;
  }

  /** A name with a dot in it may or may not have an extension, which the report service tells when it runs. */
  async #assertDefined(url: string, caller: Caller): Promise<void> {
    if (!NAMED_REPORT_PATH.test(url)) return;
    const { definitions } = await this.parts.reports();
    const file = percentDecode(/^\/report\/(?:custom\/)?([^/?#&]*)/.exec(url)?.[1] ?? '');
    const reader = readerOf(caller);
    await definitions.get(file, reader).catch(() => definitions.get(file.replace(/(?<=.)\.[^.]+$/, ''), reader));
  }
}
