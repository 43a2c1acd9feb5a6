/** Why the report service refuses something, or fails. Only the gateway turns a code into a status. */
import type { ZodError } from 'zod';

export type ReportFault =
  | 'bad-query'
  | 'bad-parameter'
  | 'bad-document'
  | 'bad-definition'
  | 'bad-path'
  | 'unknown-report'
  | 'not-found'
  | 'forbidden'
  | 'store-full'
  | 'store-busy'
  | 'store-unusable';

/** Its message is fit for any caller: it holds no path of the server. */
export class ReportError extends Error {
  override readonly name = 'ReportError';
  readonly line: number | undefined;

  constructor(
    readonly code: ReportFault,
    message: string,
    options: ErrorOptions & { line?: number | undefined } = {},
  ) {
    super(options.line === undefined ? message : `Line ${options.line}: ${message}`, options);
    this.line = options.line;
  }
}

const MAX_QUOTED = 60;

/** A user's text, short enough for a message. */
export const quote = (text: string): string => `"${text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text}"`;

/** Each thing that a schema has found wrong, after the field that it is in. */
export const faultsIn = ({ issues }: ZodError): string[] =>
  issues.map(({ path, message }) => [path.join('.'), message].filter(Boolean).join(': '));
