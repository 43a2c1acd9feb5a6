/** What a job needs of its caller's request, encrypted for as long as the job has not ended. */
import { hkdfSync } from 'node:crypto';
import { CompactEncrypt, compactDecrypt } from 'jose';
import type { Caller } from '../../resolvers/callers.js';
import type { Config } from '../config.js';
import { requestError } from '../errors.js';
import type { JobStore } from './backend.js';

export type Credentials = Pick<Caller, 'headers' | 'user'>;

// These are about the request that made the job, and not about its caller.
const OF_THE_REQUEST =
  /^(accept|accept-encoding|connection|content-.*|expect|idempotency-key|if-.*|prefer|range|transfer-encoding|x-paperpipe-.*)$/;
const TRACING = /^trace(parent|state)$/;

/** A handler or a resolver sees all of the caller. */
export const runsOwnCode = ({ services, resolvers }: Config): boolean =>
  resolvers !== undefined || Object.values(services).some(({ handler }) => handler);

/** Only what some service could be given, so a password that just signs in to the gateway is never stored. */
export function credentialsOf(config: Config, { headers, user }: Caller): Credentials | undefined {
  const all = runsOwnCode(config);
  const forwards = Object.values(config.services).some(({ auth }) => auth?.type === 'forward');
  const kept = Object.entries(headers).filter(([name]) =>
    all ? !OF_THE_REQUEST.test(name) : TRACING.test(name) || (forwards && name === 'authorization'),
  );
  const credentials = { headers: Object.fromEntries(kept), user: all ? user : undefined };
  return kept.length > 0 || credentials.user !== undefined ? credentials : undefined;
}

export function jsonWithUser(holder: Pick<Caller, 'user'>): string {
  try {
    return JSON.stringify(holder);
  } catch {
    throw requestError(500, 'bad-user', "A job stores the app's user as JSON, and this one cannot be written so.");
  }
}

export class Vault {
  constructor(
    private readonly store: JobStore,
    private readonly secret: string | undefined,
  ) {}

  async seal(id: string, credentials: Credentials): Promise<Uint8Array> {
    const json = jsonWithUser(credentials);
    const sealed = new CompactEncrypt(Buffer.from(json)).setProtectedHeader({ alg: 'dir', enc: 'A256GCM' });
    return Buffer.from(await sealed.encrypt(await this.#keyOf(id)));
  }

  async open(id: string, sealed: Uint8Array = new Uint8Array()): Promise<Credentials> {
    const { plaintext } = await compactDecrypt(sealed, await this.#keyOf(id)).catch(() => {
      const detail =
        "The caller's credentials cannot be decrypted. jobs.secret has changed, or differs between processes.";
      throw requestError(500, 'bad-job-secret', detail);
    });
    return JSON.parse(Buffer.from(plaintext).toString());
  }

  /** Each job has its own, so that credentials are of no use to another. */
  async #keyOf(id: string): Promise<Uint8Array> {
    return new Uint8Array(hkdfSync('sha256', this.secret ?? (await this.store.secret()), id, 'paperpipe job', 32));
  }
}
