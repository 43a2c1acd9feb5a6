/** What is kept of a report, and of a failure. */
import type { Problem } from '../errors.js';
import type { Report } from '../pipeline/pipeline.js';
import { faultOf } from '../reports/faults.js';
import type { ResultSummary } from './types.js';

export function summaryOf({ contentType, body, warnings, pages, filename }: Report): ResultSummary {
  return { contentType, bytes: body.length, warnings: warnings.length, pages, filename };
}

/** With no challenge, since signing in again cannot mend a job that has ended. */
export const storedProblem = (error: unknown): Problem => ({ ...faultOf(error).problem, challenge: undefined });

// The service's own status is only in the words, which also come up through nested pipes.
const REFUSED = /answered with status 4(?!08|29)\d\d\.$/;
// A failed lookup has the code that XSLT gives it, and the same status whether the service failed or had no such thing.
const FAILING = /answered with status (408|429|5\d\d)[.,]| could not be fetched: | failed; the log says why\.$/;

/** A service has failed, and may work a little later. One that has refused the request will do so again. */
export function mayPass({ status, code, detail, uri }: Problem): boolean {
  if (code === 'upstream-failed') return !REFUSED.test(detail);
  return status === 502 && uri !== undefined && FAILING.test(detail);
}

/** The gateway itself is busy or has lost its store. The job waits, and that costs it no attempt. */
export const isHoldUp = ({ status }: Problem): boolean => status === 503;
