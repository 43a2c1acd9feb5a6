/** The one place where a failure gets its HTTP status, and the words that a caller may see. */
import { FormatError } from '../formatter/diagnostics.js';
import { ResourceError, type ResourceFault } from '../resolvers/errors.js';
import { displayUri } from '../resolvers/uris.js';
import { moduleUri, StylesheetError } from '../transform/errors.js';

export type Stage = 'request' | 'compile' | 'source' | 'queue' | 'transform' | 'format';

export interface Problem {
  status: number;
  stage: Stage;
  /** Stable and machine-readable: XSLT's own code such as `XPST0003`, or one of ours such as `not-found`. */
  code: string;
  detail: string;
  /** The stylesheet module, relative to the stylesheet folder. */
  file?: string | undefined;
  line?: number | undefined;
  column?: number | undefined;
  uri?: string | undefined;
  /** For `WWW-Authenticate`. */
  challenge?: string | undefined;
}

/** Nothing in `problem` is a secret, a stack or a server path. `cause` may be, and is for the log. */
export class GatewayError extends Error {
  override readonly name = 'GatewayError';
  readonly status: number;
  readonly stage: Stage;
  readonly code: string;

  constructor(
    readonly problem: Problem,
    options?: ErrorOptions,
  ) {
    super(problem.detail, options);
    ({ status: this.status, stage: this.stage, code: this.code } = problem);
  }
}

export function requestError(status: number, code: string, detail: string): GatewayError {
  return new GatewayError({ status, stage: 'request', code, detail });
}

/** Who made a document, and so who is to blame if it is of no use. */
export type Author = 'caller' | 'upstream' | 'stylesheet';

export interface Circumstances {
  stage: Stage;
  author: Author;
  /** Of the stylesheet that is running. */
  modules?: readonly string[] | undefined;
}

const UNUSABLE: Readonly<Record<Author, number>> = { caller: 422, upstream: 502, stylesheet: 500 };
/** The faults that have their status whether or not a service was asked. */
export const REFUSALS = {
  'bad-uri': 400,
  unauthorized: 401,
  forbidden: 403,
  'not-allowed': 403,
  'not-found': 404,
  'too-large': 413,
  circle: 508,
} as const;
const STATUSES: Readonly<Record<Exclude<ResourceFault, 'malformed'>, number>> = {
  ...REFUSALS,
  'upstream-failed': 502,
  unavailable: 503,
};

/** The report exists even if something that its stylesheet reads does not, so that is no 404. */
function statusOfLookup({ code, details }: ResourceError): number {
  if (code !== 'not-found' && code !== 'malformed' && code !== 'bad-uri') return STATUSES[code];
  return /^https?:/.test(details.uri ?? '') ? 502 : 500;
}

function stylesheetProblem({ fault, cause }: StylesheetError, { stage, modules = [] }: Circumstances): Problem {
  const module = moduleUri(fault, modules);
  const file = module && displayUri(module);
  const { code, line, message } = fault;
  const load = cause instanceof ResourceError ? cause : undefined;
  const place = [file, line && `line ${line}`].filter(Boolean).join(', ');
  // A module that is not well-formed has been named already.
  const detail = place && !message.startsWith(place) ? `${place}: ${message}` : message;
  const status = load ? statusOfLookup(load) : 500;
  return { status, stage, code, detail, file, line, uri: load?.details.uri, challenge: load?.details.challenge };
}

export function problemOf(error: unknown, circumstances: Circumstances): Problem {
  const { stage, author } = circumstances;
  if (error instanceof GatewayError) return error.problem;
  if (error instanceof StylesheetError) return stylesheetProblem(error, circumstances);
  if (error instanceof ResourceError) {
    const { code, message, details } = error;
    return {
      status: code === 'malformed' ? UNUSABLE[author] : STATUSES[code],
      stage,
      code,
      detail: message,
      ...details,
    };
  }
  if (error instanceof FormatError) {
    const { code, message, line } = error;
    const status = code === 'bad-font-config' || code === 'no-font' ? 500 : UNUSABLE[author];
    return { status: code.startsWith('too-') ? 413 : status, stage, code, detail: message, line };
  }
  return { status: 500, stage, code: 'internal', detail: `The ${stage} stage failed unexpectedly; the log says why.` };
}

export function toGatewayError(error: unknown, circumstances: Circumstances): GatewayError {
  if (error instanceof GatewayError) return error;
  const problem = problemOf(error, circumstances);
  // Of an error that is understood, only what lay behind it adds anything.
  return new GatewayError(problem, { cause: problem.code === 'internal' ? error : (error as Error).cause });
}
