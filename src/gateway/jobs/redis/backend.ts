/** The back end that any number of processes share: jobs in Redis, and their tasks and schedules in BullMQ. */
import type { Logger } from '../../options.js';
import type { RedisConnection } from '../../redis/connection.js';
import { isUnavailable } from '../../redis/faults.js';
import { type Backend, type Handlers, sweepMs, type Timing } from '../backend.js';
import type { JobsConfig } from '../config.js';
import { Repeating } from '../repeating.js';
import type { OpenJobs } from '../types.js';
import { Queues } from './queues.js';
import { RedisJobs } from './store.js';
import { Workers } from './workers.js';

export class RedisBackend extends RedisJobs implements Backend {
  readonly #queues: Queues;
  #workers: Promise<Workers | undefined> | undefined;
  #upkeep: Repeating[] = [];
  #stopped = false;
  #warned = false;

  constructor(
    redis: RedisConnection,
    private readonly config: JobsConfig,
    private readonly log: Logger,
  ) {
    const queues = new Queues(redis);
    super(redis, (task, id) => queues.add(task, id));
    this.#queues = queues;
  }

  override secret(): Promise<string> {
    if (!this.#warned)
      this.log.warn({}, "with no jobs.secret, the key to callers' credentials is in Redis beside them");
    this.#warned = true;
    return super.secret();
  }

  setTimetable(timings: readonly Timing[]): Promise<string[]> {
    return this.#queues.setSchedulers(timings);
  }

  /** BullMQ's own count of those that wait would include the cancelled ones, until a worker gets to them. */
  async countOpen(): Promise<OpenJobs> {
    const [open, active] = await Promise.all([this.countUnended(), this.#queues.countActive('run')]);
    const running = Math.min(open, active);
    return { queued: open - running, running };
  }

  work(handlers: Handlers, concurrency: number): void {
    const { redis, log, config } = this;
    const { stalledMs } = config;
    const onFault = (err: unknown) => isUnavailable(err) || log.error({ err }, 'the jobs in Redis cannot be kept up');
    this.#upkeep = [
      new Repeating(stalledMs, () => this.emptyOutbox(), onFault),
      new Repeating(sweepMs(config), () => this.removeExpired(), onFault),
    ];
    redis.onUp(() => {
      if (this.#stopped) return;
      this.#workers ??= redis
        .patientClient()
        .then((client) => new Workers(redis, client, log, { handlers, concurrency, stalledMs }));
      for (const each of this.#upkeep) void each.now();
    });
  }

  async stopWork(): Promise<void> {
    this.#stopped = true;
    await Promise.all([(await this.#workers)?.stop(), ...this.#upkeep.map((each) => each.stop())]);
  }

  async close(): Promise<void> {
    void this.stopWork();
    await (await this.#workers)?.close();
    this.#queues.close();
  }
}
