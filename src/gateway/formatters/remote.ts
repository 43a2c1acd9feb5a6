/** Has another service format: XSL-FO by POST, a PDF in return. */
import { asBuffer, readUpTo } from '../../resolvers/bytes.js';
import { systemCode } from '../../resolvers/errors.js';
import { requestHeaders } from '../../resolvers/replies.js';
import type { LoadContext } from '../../resolvers/resolver.js';
import { GatewayError } from '../errors.js';
import type { FormatterOutput } from '../options.js';
import type { RemoteFormatter } from './choice.js';

const MAX_QUOTED = 500;

// Its URL is the server's business, so messages leave it out.
const failure = (what: string, cause?: unknown, status = 502) =>
  new GatewayError(
    { status, stage: 'format', code: 'formatter-failed', detail: `The remote formatter ${what}` },
    { cause },
  );

/** Only a problem document is written for callers; any other body may hold a stack. */
function reasonOf(response: Response, body: Buffer): string {
  if (!/problem\+json/.test(response.headers.get('content-type') ?? '')) return '.';
  try {
    const { detail } = JSON.parse(body.toString());
    return typeof detail === 'string' ? `: ${detail.slice(0, MAX_QUOTED)}` : '.';
  } catch {
    return '.';
  }
}

async function post(fo: string, remote: RemoteFormatter, context: LoadContext) {
  const headers = new Headers({ ...requestHeaders(context), accept: 'application/pdf' });
  headers.set('content-type', 'application/xml; charset=utf-8');
  for (const [name, value] of Object.entries(remote.headers ?? {})) headers.set(name, value);
  try {
    const { signal, maxBytes } = context;
    const response = await fetch(remote.url, { method: 'POST', body: fo, headers, signal, redirect: 'manual' });
    return { response, bytes: response.body ? await readUpTo(response.body, maxBytes) : new Uint8Array() };
  } catch (error) {
    context.signal.throwIfAborted();
    throw failure(`could not be reached (${systemCode((error as Error).cause) ?? 'no valid HTTP reply'}).`, error);
  }
}

export async function formatRemotely(
  fo: string,
  remote: RemoteFormatter,
  context: LoadContext,
): Promise<FormatterOutput> {
  const { response, bytes } = await post(fo, remote, context);
  if (!bytes) throw failure(`sent more than limits.maxSourceBytes (${context.maxBytes} bytes).`, undefined, 413);
  const body = asBuffer(bytes);
  const { status, ok, headers } = response;
  if (!ok)
    throw failure(`answered with status ${status}${reasonOf(response, body)}`, undefined, status === 508 ? 508 : 502);
  if (!body.subarray(0, 1024).includes('%PDF-')) throw failure('answered with something that is not a PDF.');
  const count = Number(headers.get('x-paperpipe-warnings'));
  const message = `The remote formatter gave ${count} warning${count === 1 ? '' : 's'}; its log has them.`;
  return { body, warnings: count > 0 ? [{ code: 'remote-formatter', message }] : [] };
}
