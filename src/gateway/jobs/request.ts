/** Checks a request for a job, so that whatever can be known to be wrong is refused before it is stored. */
import { z } from 'zod';
import { faultsIn } from '../../reports/errors.js';
import { assertMayUse, type Caller } from '../../resolvers/callers.js';
import { assertMay } from '../access/callers.js';
import type { Config } from '../config.js';
import { requestError } from '../errors.js';
import { type Posted, parseOrder } from '../pipeline/order.js';
import { NAMED_REPORT_PATH } from '../reports/entry.js';
import { checkBatch, itemUrl } from './batch/items.js';
import type { JobRequest } from './types.js';
import { checkWebhook } from './webhook-hosts.js';

// What Node accepts as the head of a request.
const MAX_URL_LENGTH = 16_384;

const value = z.union([z.string(), z.number(), z.boolean()], 'expected text, a number, true or false');

const jobRequest = z.strictObject({
  url: z.string('expected the URL of a report').trim().max(MAX_URL_LENGTH),
  batch: z
    .array(z.record(z.string().min(1), value))
    .min(1, 'expected at least one set of parameters')
    .optional(),
  filename: z.string().min(1).max(200).optional(),
  webhook: z.string().trim().max(2000).optional(),
  idempotencyKey: z.string().min(1).max(255).optional(),
});

const MAX_FAULTS = 5;
const badRequest = (detail: string) => requestError(400, 'bad-request', detail);

function checkUrl(config: Config, url: string, posted: Posted | undefined, caller: Caller): void {
  if (!posted && NAMED_REPORT_PATH.test(url)) return assertMay(caller, 'reports');
  if (!/^\/(pipe(\.ashx)?|format)([/?#]|$)/i.test(url)) {
    throw badRequest('A job makes one report: /pipe/<service>/… or /report/<name>….');
  }
  const { source } = parseOrder(url, posted, config);
  if (typeof source !== 'string') return;
  const { hostname: name } = new URL(source);
  assertMayUse({ name, roles: config.services[name]?.roles }, caller);
}

export function checkRequest(config: Config, given: unknown, posted: Posted | undefined, caller: Caller): JobRequest {
  const { data: request, error } = jobRequest.safeParse(given);
  if (!request) {
    throw badRequest(`The job is not valid. ${faultsIn(error).slice(0, MAX_FAULTS).join('; ')}.`);
  }
  const { url, batch, filename, webhook } = request;
  if (webhook !== undefined) checkWebhook(config.jobs, webhook);
  if (!batch && filename) throw badRequest('"filename" names the files of a batch. For one report, use download=.');
  if (batch) checkBatch(config.jobs, url, { sets: batch, filename });
  checkUrl(config, batch ? itemUrl(url, batch[0] ?? {}) : url, posted, caller);
  return request;
}
