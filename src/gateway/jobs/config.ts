/** The config's `jobs`. */
import { z } from 'zod';
import { signingSecret } from '../access/config.js';
import { flag, MAX_TIMER_MS, MEGABYTE, whole } from '../config-values.js';

const DAY_SECONDS = 86_400;
// Redis takes no longer string than 512 MiB.
const MAX_RESULT_BYTES = 500 * MEGABYTE;
// A plain zip has at most 65,535 entries.
const MAX_BATCH = 60_000;

export interface JobsOptions {
  /** Jobs that one process runs at once. By default `workers`, less one in a gateway that has several. */
  concurrency?: number;
  /** With `false` and `redis`, a gateway only accepts jobs, and leaves them to `paperpipe worker`. */
  runInGateway?: boolean;
  /** For a job's report, and for each report of a batch. */
  deadlineMs?: number;
  /** How long a job and its result are kept after its end. */
  keepSeconds?: number;
  /** Tries of a job whose service is failing. */
  attempts?: number;
  /** The wait after the first of those, which doubles. */
  retryMs?: number;
  /** How long a process may be silent before another takes over its jobs. */
  stalledMs?: number;
  maxQueued?: number;
  maxBatch?: number;
  maxResultBytes?: number;
  /** Encrypts callers' credentials while their jobs wait. */
  secret?: string;
  webhooks?: { hosts: string[]; secret: string; attempts?: number; retryMs?: number };
}

const host = z
  .string()
  .trim()
  .refine(
    (text) => !/[\s/?#@*\\]/.test(text) && URL.canParse(`http://${text}`),
    'expected a host name, perhaps with a port, and with no scheme or path',
  );

const webhooks = z.strictObject({
  hosts: z.array(host),
  secret: signingSecret,
  attempts: whole(1, 100).default(10),
  retryMs: whole(1, MAX_TIMER_MS).default(5000),
});

export const jobs = z.strictObject({
  concurrency: whole(1, 1024).optional(),
  runInGateway: flag.default(true),
  deadlineMs: whole(1, MAX_TIMER_MS).default(3_600_000),
  keepSeconds: whole(1, 3650 * DAY_SECONDS).default(DAY_SECONDS),
  attempts: whole(1, 100).default(3),
  retryMs: whole(1, MAX_TIMER_MS).default(1000),
  stalledMs: whole(500, MAX_TIMER_MS).default(10_000),
  maxQueued: whole(1).default(10_000),
  maxBatch: whole(1, MAX_BATCH).default(10_000),
  maxResultBytes: whole(1, MAX_RESULT_BYTES).default(256 * MEGABYTE),
  secret: signingSecret.optional(),
  webhooks: webhooks.optional(),
});

export type JobsConfig = z.output<typeof jobs>;
