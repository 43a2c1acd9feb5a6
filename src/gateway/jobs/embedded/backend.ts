/** The back end that needs no set-up. A process does the tasks that it accepted, and those of any that is gone. */
import { join } from 'node:path';
import type { Logger } from '../../options.js';
import { AFTER_FAULT_MS, type Backend, type Handlers, sweepMs, type Timing, WEBHOOKS_AT_ONCE } from '../backend.js';
import type { JobsConfig } from '../config.js';
import type { Task } from '../record.js';
import { Repeating } from '../repeating.js';
import { Runners } from './runners.js';
import { FolderJobs } from './store.js';
import { Timetable } from './timetable.js';

const TIMETABLE_MS = 250;
const BEATS_PER_STALL = 5;
const LEFTOVERS_MS = 3_600_000;

export class EmbeddedBackend extends FolderJobs implements Backend {
  readonly #timetable: Timetable;
  /** The tasks that are out, by job. */
  readonly #out: Record<Task, Map<string, Promise<void>>> = { run: new Map(), notify: new Map() };
  /** The tasks that are waiting for another try, by task and job: one that is cancelled meanwhile owes its webhook now. */
  readonly #resting = new Map<string, NodeJS.Timeout>();
  #heartbeat: Repeating | undefined;
  #upkeep: Repeating[] = [];

  constructor(
    dataDir: string,
    private readonly config: JobsConfig,
    private readonly log: Logger,
  ) {
    const [folder, scratch] = [join(dataDir, 'jobs'), join(dataDir, 'scratch')];
    super(folder, scratch, new Runners(join(folder, 'runners'), config.stalledMs));
    this.#timetable = new Timetable(folder, scratch);
  }

  setTimetable(timings: readonly Timing[]): Promise<string[]> {
    return this.#timetable.set(timings);
  }

  work(handlers: Handlers, concurrency: number): void {
    const { stalledMs } = this.config;
    const every = (ms: number, work: () => Promise<void>) =>
      new Repeating(ms, work, (err) => this.log.error({ err }, 'the jobs in the data folder cannot be kept up'));
    const beatMs = stalledMs / BEATS_PER_STALL;
    const dispatch = every(beatMs, async () => {
      this.#handOut('run', handlers, concurrency);
      this.#handOut('notify', handlers, WEBHOOKS_AT_ONCE);
    });
    this.onDue = () => void dispatch.now();
    this.#heartbeat = every(beatMs, () => this.runners.beat());
    this.#upkeep = [
      dispatch,
      every(beatMs, () => this.adopt()),
      every(beatMs, () => this.runners.buryLost(() => this.removeLeftovers())),
      every(TIMETABLE_MS, () => this.#timetable.fireDue(handlers.fire)),
      every(sweepMs(this.config), () => this.removeExpired()),
      every(LEFTOVERS_MS, () => this.removeLeftovers()),
    ];
    for (const each of this.#upkeep) void each.now();
  }

  async stopWork(): Promise<void> {
    await Promise.all(this.#upkeep.map((each) => each.stop()));
    await Promise.all([...this.#out.run.values(), ...this.#out.notify.values()]);
  }

  async close(): Promise<void> {
    await Promise.all(this.#upkeep.map((each) => each.stop()));
    for (const timer of this.#resting.values()) clearTimeout(timer);
    await this.#heartbeat?.stop();
    await this.runners.leave();
  }

  #handOut(task: Task, handlers: Handlers, most: number): void {
    const out = this.#out[task];
    for (const [id, due] of this.due) {
      if (out.size >= most) return;
      if (due.task !== task || due.runner !== this.runners.own || out.has(id)) continue;
      const key = `${task} ${id}`;
      if (this.#resting.has(key)) continue;
      const returned = handlers[task](id).catch((err: unknown) => {
        this.log.error({ job: id, err }, 'a job cannot be read or saved');
        return AFTER_FAULT_MS;
      });
      out.set(
        id,
        returned.then((againMs) => {
          out.delete(id);
          if (againMs) this.#rest(key, againMs);
          this.onDue();
        }),
      );
    }
  }

  #rest(key: string, ms: number): void {
    const wake = () => {
      this.#resting.delete(key);
      this.onDue();
    };
    this.#resting.set(key, setTimeout(wake, ms).unref());
  }
}
