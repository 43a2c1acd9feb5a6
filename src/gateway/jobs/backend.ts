/** What a back end does for jobs: it keeps them, hands out their tasks, and fires schedules. It knows no reports. */
import type { JobsConfig } from './config.js';
import type { FileName, JobRecord, Task } from './record.js';
import type { OpenJobs } from './types.js';

export type JobFiles = Partial<Record<FileName, Uint8Array>>;

/**
 * Whatever a method has resolved for is durable. A job's files go as soon as `keepsFile` says so, and the job itself
 * once it has expired and has no task due.
 */
export interface JobStore {
  /** Gives the job that has its key already, if there is one, and `full` if `maxOpen` jobs have yet to end. */
  add(job: JobRecord, files: JobFiles, maxOpen?: number): Promise<JobRecord | 'full'>;
  get(id: string): Promise<JobRecord | undefined>;
  /** The newest first. With no owner, everyone's. */
  list(owner?: string): AsyncIterable<JobRecord>;
  /** No other write comes between. `change` may be called again, and gives nothing to leave the job as it is. */
  update(id: string, change: (job: JobRecord) => JobRecord | undefined): Promise<JobRecord | undefined>;
  remove(id: string): Promise<void>;
  fileNames(id: string): Promise<FileName[]>;
  readFile(id: string, name: FileName): Promise<Uint8Array | undefined>;
  /** Does nothing for a job that has ended. */
  writeFile(id: string, name: FileName, bytes: Uint8Array): Promise<void>;
  /** Random text, made on first use and the same for every process. */
  secret(): Promise<string>;
}

export interface Timing {
  id: string;
  cron: string;
  timeZone: string;
}

/** Gives nothing when the task is over, or the milliseconds after which it is to be given out again. */
export type Handler = (id: string) => Promise<number | undefined>;

/** Each is called at least once, and again if it throws or its process dies. */
export interface Handlers extends Record<Task, Handler> {
  fire(scheduleId: string, due: number): Promise<void>;
}

export interface Backend extends JobStore {
  /** Makes these the only schedules. Gives the ids of those that it has added, changed or removed. */
  setTimetable(timings: readonly Timing[]): Promise<string[]>;
  countOpen(): Promise<OpenJobs>;
  /** Starts to hand out tasks in this process, at most `concurrency` of `run` at once. */
  work(handlers: Handlers, concurrency: number): void;
  /** Hands out no more, and resolves when those that are out have returned. */
  stopWork(): Promise<void>;
  /** Waits for no task. */
  close(): Promise<void>;
}

export const WEBHOOKS_AT_ONCE = 16;
/** The wait of a task after the store has failed it. */
export const AFTER_FAULT_MS = 2000;

/** How often expired jobs are removed. They are hidden from the moment that they expire. */
export const sweepMs = ({ keepSeconds }: JobsConfig): number => Math.min(keepSeconds, 60) * 1000;
