/** Jobs and schedules as their callers see them, over HTTP and in the library. Times are ISO 8601, in UTC. */
import type { Problem, Stage } from '../errors.js';

export const JOB_STATES = ['queued', 'running', 'done', 'failed'] as const;
/** A cancelled job has `failed`, with the code `cancelled`. */
export type JobState = (typeof JOB_STATES)[number];

export type ParameterSet = Record<string, string | number | boolean>;

export interface JobRequest {
  /** `/pipe/…` or `/report/<name>…`. In the library also `/pipe?xsl=…` and `/format`, with a `body`. */
  url: string;
  /** Runs the report once for each set, and gives a zip. A value fills `{name}` in the URL, or else joins its query. */
  batch?: ParameterSet[] | undefined;
  /** Names a batch's files, as in `invoice-{id}.pdf`. */
  filename?: string | undefined;
  /** Is told when the job ends. Its host must be one of `jobs.webhooks.hosts`. */
  webhook?: string | undefined;
  /** A second request with the same key gives the first one's job. */
  idempotencyKey?: string | undefined;
}

export interface JobProgress {
  stage: Stage;
  /** Formatted so far. */
  pages: number;
}

export interface BatchCount {
  total: number;
  done: number;
  failed: number;
}

export interface ResultSummary {
  contentType: string;
  bytes: number;
  warnings: number;
  pages?: number | undefined;
  filename?: string | undefined;
}

export interface WebhookStatus {
  url: string;
  state: 'pending' | 'delivered' | 'failed';
  attempts: number;
  /** Why the last attempt failed. */
  error?: string | undefined;
}

export interface JobStatus {
  id: string;
  state: JobState;
  url: string;
  /** The name of the definition whose schedule made it. */
  schedule?: string | undefined;
  createdAt: string;
  startedAt?: string | undefined;
  endedAt?: string | undefined;
  /** When it goes, with its result. A schedule's results go by number instead. */
  expiresAt?: string | undefined;
  /** How often it has been started. */
  attempts: number;
  /** While it runs. */
  progress?: JobProgress | undefined;
  batch?: BatchCount | undefined;
  /** When it is done. The bytes are at `/jobs/<id>/result`. */
  result?: ResultSummary | undefined;
  /** When it has failed: what the report's own URL would have answered. */
  error?: Problem | undefined;
  webhook?: WebhookStatus | undefined;
}

/** Of everyone's jobs, those that have not ended. */
export type OpenJobs = Record<'queued' | 'running', number>;

export interface JobFilter {
  state?: JobState | undefined;
  /** 100 by default. */
  limit?: number | undefined;
  offset?: number | undefined;
}

export interface ScheduleStatus {
  /** The definition's. */
  name: string;
  cron: string;
  timeZone: string;
  keep: number;
  /** The report that it runs. */
  url: string;
  /** Whose rights it runs with. */
  runAs?: string | undefined;
  nextAt?: string | undefined;
  /** Whether the caller may start it now. */
  mayRun: boolean;
  /** Those that the caller may see, the newest first. */
  jobs: JobStatus[];
}
