/** One attempt at a job: makes its report as its owner, tells of the progress, and stores how it ended. */
import type { Config } from '../config.js';
import { requestError } from '../errors.js';
import type { Logger } from '../options.js';
import { parseOrder } from '../pipeline/order.js';
import type { Pipeline, Report } from '../pipeline/pipeline.js';
import type { Origin } from '../pipeline/runs.js';
import { NAMED_REPORT_PATH, type Reports } from '../reports/entry.js';
import { AFTER_FAULT_MS, type JobStore } from './backend.js';
import { runBatch } from './batch/run.js';
import type { Vault } from './credentials.js';
import { isHoldUp, mayPass, storedProblem, summaryOf } from './outcomes.js';
import { assertSignedIn, callerFor } from './owners.js';
import { backoffMs, hasEnded, type JobRecord, type Outcome, withEnd } from './record.js';
import { Repeating } from './repeating.js';
import type { Schedules } from './schedules.js';
import type { BatchCount, JobProgress } from './types.js';

export interface RunnerParts {
  config: Config;
  log: Logger;
  store: JobStore;
  vault: Vault;
  pipeline: Pipeline;
  reports: Reports;
  schedules: Schedules;
  /** Told of each job that this process has ended. */
  onEnd(job: JobRecord): Promise<void>;
}

interface Attempt {
  job: JobRecord;
  signal: AbortSignal;
  progress: JobProgress;
  batch: BatchCount | undefined;
}

// Also how soon a process learns that another has cancelled its job.
const PROGRESS_MS = 500;
// A job that is running whenever its process dies is likely to be the cause.
const MAX_LOST_ATTEMPTS = 10;

const unlessEnded = (change: (job: JobRecord) => Partial<JobRecord>) => (job: JobRecord) =>
  hasEnded(job) ? undefined : { ...job, ...change(job) };

export class Runner {
  readonly #running = new Map<AbortController, string>();
  #closed = false;

  constructor(private readonly parts: RunnerParts) {}

  /** Gives the wait before another attempt, or nothing once the job has ended. */
  async run(id: string): Promise<number | undefined> {
    if (this.#closed) return 0;
    const controller = new AbortController();
    this.#running.set(controller, id);
    try {
      const begin = ({ attempts, started = Date.now() }: JobRecord): Partial<JobRecord> => ({
        ...{ state: 'running', attempts: attempts + 1, started },
        progress: { stage: 'request', pages: 0 },
      });
      const job = await this.parts.store.update(id, unlessEnded(begin));
      return job && !hasEnded(job) ? await this.#attempt(job, controller) : undefined;
    } finally {
      this.#running.delete(controller);
    }
  }

  /** Stops work on a job that has been ended from outside. */
  abandon(id: string): void {
    for (const [controller, each] of this.#running) if (each === id) controller.abort();
  }

  /** The jobs under way go back to the queue. */
  close(): void {
    this.#closed = true;
    for (const controller of this.#running.keys()) controller.abort();
  }

  /** Ends a job, unless it has ended. Gives it as it then is. */
  async end(id: string, outcome: Outcome): Promise<JobRecord | undefined> {
    const { store, config, onEnd } = this.parts;
    let ended: JobRecord | undefined;
    const job = await store.update(id, (current) => {
      ended = withEnd(current, outcome, config.jobs.keepSeconds);
      return ended;
    });
    if (job && ended) await onEnd(ended);
    return job;
  }

  async #attempt(job: JobRecord, controller: AbortController): Promise<number | undefined> {
    const { store, config, log } = this.parts;
    const { signal } = controller;
    const attempt: Attempt = {
      job,
      signal,
      progress: { stage: 'request', pages: 0 },
      batch: job.batch && { ...job.batch },
    };
    const telling = this.#tellProgress(attempt, controller);
    const outcome = await this.#produce(attempt)
      .catch((err: unknown) => {
        const error = storedProblem(err);
        if (error.code === 'internal' && !signal.aborted) log.error({ job: job.id, err }, 'job failed');
        return { error };
      })
      .finally(() => telling.stop());
    const requeue = async (change: (job: JobRecord) => Partial<JobRecord>, waitMs: number) => {
      const queued = unlessEnded((current) => ({ state: 'queued', progress: undefined, ...change(current) }));
      const now = await store.update(job.id, queued);
      return now && !hasEnded(now) ? waitMs : undefined;
    };
    if ('error' in outcome) {
      // Being shut down is no fault of the job's.
      if (signal.aborted || isHoldUp(outcome.error)) {
        return requeue(({ attempts }) => ({ attempts: attempts - 1 }), signal.aborted ? 0 : AFTER_FAULT_MS);
      }
      const failures = job.failures + 1;
      if (mayPass(outcome.error) && failures < config.jobs.attempts) {
        const waitMs = backoffMs(config.jobs.retryMs, failures);
        log.warn({ job: job.id, fault: outcome.error.detail, waitMs }, 'the job will be tried again');
        return requeue(() => ({ failures }), waitMs);
      }
    }
    await this.end(job.id, { ...outcome, batch: attempt.batch });
    return undefined;
  }

  #tellProgress(attempt: Attempt, controller: AbortController): Repeating {
    const { store } = this.parts;
    const { id } = attempt.job;
    const snapshot = () => JSON.stringify({ progress: attempt.progress, batch: attempt.batch });
    let told = snapshot();
    const tell = async () => {
      const now = snapshot();
      const change = unlessEnded(() => ({ ...JSON.parse(now), state: 'running' }));
      const job = await (now === told ? store.get(id) : store.update(id, change));
      told = now;
      if (!job || hasEnded(job)) controller.abort();
    };
    // The report goes on while the store is away, which may be back by its end.
    return new Repeating(PROGRESS_MS, tell, () => {});
  }

  async #produce(attempt: Attempt): Promise<Outcome> {
    const { store, config, schedules } = this.parts;
    const { job, signal, batch: count } = attempt;
    const { maxResultBytes: maxBytes, attempts } = config.jobs;
    if (job.attempts - job.failures > MAX_LOST_ATTEMPTS) {
      throw requestError(
        500,
        'process-lost',
        `The job was cut off ${MAX_LOST_ATTEMPTS} times by the end of its process.`,
      );
    }
    const render = await this.#renderer(attempt);
    const { body, result } = count
      ? await runBatch({ job, store, signal, maxBytes, count, render, isLastAttempt: job.failures + 1 >= attempts })
      : await render(await schedules.urlToRun(job)).then((report) => ({
          body: report.body,
          result: summaryOf(report),
        }));
    if (!count && body.length > maxBytes) {
      throw requestError(413, 'too-large', `The result is larger than jobs.maxResultBytes (${maxBytes} bytes).`);
    }
    await store.writeFile(job.id, 'result', body);
    return { result };
  }

  async #renderer(attempt: Attempt): Promise<(url: string) => Promise<Report>> {
    const { store, vault, config, pipeline, reports } = this.parts;
    const { id, principal, sealed, preferred, schedule } = attempt.job;
    const credentials = sealed ? await vault.open(id, await store.readFile(id, 'credentials')) : undefined;
    const caller = callerFor(config, principal, credentials);
    if (schedule) assertSignedIn(config, caller, 'The gateway has users, so the schedule must name one in "runAs".');
    const bytes = attempt.job.posted && ((await store.readFile(id, 'body')) ?? new Uint8Array());
    const posted = bytes && { ...attempt.job.posted, bytes };
    const origin: Origin = {
      caller,
      requestId: id,
      trail: [],
      signal: attempt.signal,
      background: { deadlineMs: config.jobs.deadlineMs },
      onProgress: (progress) => {
        attempt.progress = progress;
      },
    };
    return async (url) =>
      !posted && NAMED_REPORT_PATH.test(url)
        ? (await reports()).render(url, origin)
        : pipeline.render(parseOrder(url, posted, config, preferred), origin);
  }
}
