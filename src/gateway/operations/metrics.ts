/** A gateway's figures, in Prometheus's text format. No label comes from a request, so their number is fixed. */
import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Stage } from '../errors.js';
import type { OpenJobs } from '../jobs/types.js';
import type { Observer } from '../pipeline/observer.js';
import type { Timings } from '../pipeline/stage-clock.js';

export interface Load {
  reports: number;
  waiting: number;
  busy: number;
  idle: number;
  /** Absent where there is no Redis. */
  redisIsUp?: boolean | undefined;
}

const JOB_OUTCOMES = ['done', 'failed', 'cancelled'] as const;
const buckets = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60];

export class Metrics implements Observer {
  // Its own, since an embedding app may use the global one, or have two gateways.
  readonly #registry = new Registry();
  readonly contentType = this.#registry.contentType;

  readonly #requests = new Counter(this.#about('paperpipe_requests_total', 'HTTP requests, by status', 'status'));
  readonly #duration = new Histogram({
    ...this.#about('paperpipe_request_duration_seconds', 'From a request to the last byte of its reply'),
    buckets,
  });
  readonly #stages = new Histogram({
    ...this.#about('paperpipe_stage_duration_seconds', "A report's time in each stage", 'stage'),
    buckets,
  });
  readonly #failures = new Counter(this.#about('paperpipe_report_failures_total', 'Failed reports, by stage', 'stage'));
  readonly #retries = new Counter(this.#about('paperpipe_upstream_retries_total', 'Fetches that were tried again'));
  readonly #lost = new Counter(this.#about('paperpipe_workers_lost_total', 'Workers that ended unasked', 'reason'));
  readonly #reports = new Gauge(this.#about('paperpipe_reports_in_progress', 'Reports under way, in any stage'));
  readonly #queue = new Gauge(this.#about('paperpipe_queue_length', 'Reports that are waiting for a worker'));
  readonly #workers = new Gauge(this.#about('paperpipe_workers', 'Worker processes', 'state'));
  readonly #jobs = new Gauge(this.#about('paperpipe_jobs', 'Jobs in the store that have not ended', 'state'));
  readonly #jobsEnded = new Counter(this.#about('paperpipe_jobs_ended_total', 'Jobs that ended here', 'outcome'));
  readonly #resident = new Gauge(this.#about('process_resident_memory_bytes', "The gateway's own resident memory"));
  readonly #heap = new Gauge(this.#about('nodejs_heap_size_used_bytes', "The gateway's own heap in use"));
  readonly #cpu = new Counter(this.#about('process_cpu_seconds_total', "The gateway's own CPU time"));
  #redis: Gauge | undefined;
  #countJobs: (() => Promise<OpenJobs>) | undefined;

  requestEnded(status: number, ms: number): void {
    this.#requests.inc({ status });
    this.#duration.observe(ms / 1000);
  }

  reportEnded(timings: Timings, failedIn: Stage | undefined): void {
    for (const [stage, ms] of timings) this.#stages.observe({ stage }, ms / 1000);
    if (failedIn) this.#failures.inc({ stage: failedIn });
  }

  retried(): void {
    this.#retries.inc();
  }

  workerLost(outOfMemory: boolean): void {
    this.#lost.inc({ reason: outOfMemory ? 'out-of-memory' : 'crashed' });
  }

  /** Until jobs are loaded and call this, their metrics have no values. */
  followJobs(count: () => Promise<OpenJobs>): void {
    this.#countJobs = count;
    for (const outcome of JOB_OUTCOMES) this.#jobsEnded.inc({ outcome }, 0);
  }

  jobEnded(outcome: (typeof JOB_OUTCOMES)[number]): void {
    this.#jobsEnded.inc({ outcome });
  }

  async text({ reports, waiting, busy, idle, redisIsUp }: Load): Promise<string> {
    // The other figures are needed most while the store is away.
    const jobs = await this.#countJobs?.().catch(() => undefined);
    this.#jobs.reset();
    for (const [state, count] of Object.entries(jobs ?? {})) this.#jobs.set({ state }, count);
    const [{ rss, heapUsed }, { user, system }] = [process.memoryUsage(), process.cpuUsage()];
    this.#reports.set(reports);
    this.#queue.set(waiting);
    this.#workers.set({ state: 'busy' }, busy);
    this.#workers.set({ state: 'idle' }, idle);
    this.#resident.set(rss);
    this.#heap.set(heapUsed);
    this.#cpu.reset();
    this.#cpu.inc((user + system) / 1e6);
    if (redisIsUp !== undefined) {
      this.#redis ??= new Gauge(this.#about('paperpipe_redis_up', 'Whether Redis answers'));
      this.#redis.set(Number(redisIsUp));
    }
    return this.#registry.metrics();
  }

  #about(name: string, help: string, ...labelNames: string[]) {
    return { name, help, labelNames, registers: [this.#registry] };
  }
}
