/** What goes into BullMQ: a queue for each kind of task, whose entries only name a job, and the job schedulers. */
import { type JobsOptions, Queue } from 'bullmq';
import type { RedisConnection } from '../../redis/connection.js';
import type { Handlers, Timing } from '../backend.js';
import type { Task } from '../record.js';

export type QueueName = keyof Handlers;

/** A job's record says when it has had enough attempts. Were BullMQ to give up first, the job would never end. */
export const ENDLESS = 2 ** 30;

const OPTIONS: JobsOptions = {
  attempts: ENDLESS,
  backoff: { type: 'custom' },
  removeOnComplete: true,
  removeOnFail: true,
  stackTraceLimit: 0,
};
// Nothing here reads BullMQ's stream of events.
const STREAMS = { events: { maxLen: 100 } };

export const queuePrefix = (redis: RedisConnection): string => redis.key('queue');

export class Queues {
  readonly #open = new Map<QueueName, Queue>();

  constructor(private readonly redis: RedisConnection) {}

  /** Does nothing where the queue has that job already. */
  async add(task: Task, id: string): Promise<void> {
    await this.#with(task, (queue) => queue.add(task, { id }, { ...OPTIONS, jobId: id }));
  }

  countActive(task: Task): Promise<number> {
    return this.#with(task, (queue) => queue.getActiveCount());
  }

  /** One that is unchanged is left alone, since setting it anew would drop a time that is due. */
  setSchedulers(timings: readonly Timing[]): Promise<string[]> {
    return this.#with('fire', async (queue) => {
      // BullMQ gives a meaning to colons.
      const known = new Map((await queue.getJobSchedulers()).map((each) => [decodeURIComponent(each.key), each]));
      const changed = [];
      for (const { id, cron: pattern, timeZone: tz } of timings) {
        if (known.get(id)?.pattern !== pattern || known.get(id)?.tz !== tz) {
          await queue.upsertJobScheduler(encodeURIComponent(id), { pattern, tz }, { data: { id }, opts: OPTIONS });
          changed.push(id);
        }
        known.delete(id);
      }
      for (const { key } of known.values()) await queue.removeJobScheduler(key);
      return [...changed, ...known.keys()];
    });
  }

  close(): void {
    for (const queue of this.#open.values()) queue.close().catch(() => {});
  }

  #with<T>(name: QueueName, work: (queue: Queue) => Promise<T>): Promise<T> {
    return this.redis.run(async (connection) => {
      let queue = this.#open.get(name);
      if (!queue) {
        queue = new Queue(name, { connection, prefix: queuePrefix(this.redis), streams: STREAMS });
        // The connection tells of an outage.
        this.#open.set(
          name,
          queue.on('error', () => {}),
        );
      }
      await queue.waitUntilReady().catch((error: unknown) => {
        // One that lost Redis while it started would fail for ever.
        this.#open.delete(name);
        queue.close().catch(() => {});
        throw error;
      });
      return work(queue);
    });
  }
}
