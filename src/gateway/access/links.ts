/** Signed links: one report's URL, its sharer and a time, sealed so that the holder can neither read nor change them. */
import { hkdfSync } from 'node:crypto';
import type { Caller } from '../../resolvers/callers.js';
import { type Config, dataFolderOf } from '../config.js';
import { requestError } from '../errors.js';
import type { RedisConnection } from '../redis/connection.js';
import { LINK_SECRET, sharedSecret } from '../redis/secret.js';
import { NAMED_REPORT_PATH } from '../reports/entry.js';
import { assertMay, callerOf, currentIdentity, type Identity, isListed, readingOnly } from './callers.js';
import { storedSecret } from './stored-secret.js';

export interface Link {
  /** Below the router, as in `/shared/…`. */
  path: string;
  expires: Date;
}

/** Where the secret is. */
export interface LinkSetting {
  config: Config;
  redis: RedisConnection | undefined;
}

interface Sealed {
  url: string;
  sharer?: Identity | undefined;
  /** The sharer is one of `users`, and so has whatever roles the config gives them when the link is opened. */
  listed: boolean;
}

const PIPE_PATH = /^\/pipe(?:\.ashx)?\/[^/?#]/;
const UNITS: Readonly<Record<string, number>> = { '': 1, s: 1, m: 60, h: 3600, d: 86_400 };
const DEFAULT_SECONDS = 86_400;
// Half of what Node accepts as a request's head, and what proxies accept as its first line.
const MAX_PATH_LENGTH = 8000;

const badRequest = (detail: string) => requestError(400, 'bad-request', detail);

function secondsOf(lifetime: string | number | undefined, most: number): number {
  if (lifetime === undefined) return Math.min(DEFAULT_SECONDS, most);
  const [, count, unit = ''] = /^(\d+) ?([smhd]?)$/.exec(`${lifetime}`.trim().toLowerCase()) ?? [];
  const seconds = Number(count) * (UNITS[unit] ?? 0);
  if (!(seconds > 0)) throw badRequest("A link's lifetime is a number of seconds, or is written like 30m, 12h or 7d.");
  if (seconds > most) throw badRequest(`A link may last at most access.maxLinkSeconds (${most} seconds).`);
  return seconds;
}

async function keyOf({ config, redis }: LinkSetting, create: boolean): Promise<Uint8Array | undefined> {
  const secret =
    config.access.linkSecret ??
    (await (redis
      ? sharedSecret(redis, LINK_SECRET, create)
      : storedSecret(dataFolderOf(config), LINK_SECRET, create)));
  return secret.length < 32 ? undefined : new Uint8Array(hkdfSync('sha256', secret, '', 'paperpipe link', 32));
}

export const holderOf = (config: Config, sharer: Identity | undefined): Caller => ({
  ...readingOnly(callerOf(config, sharer)),
  byLink: true,
});

export const sharerOf = ({ name, roles }: Caller): Identity | undefined =>
  name === undefined ? undefined : { name, roles };

/** A browser names a saved file after the last step of its URL, which must therefore not be the token. */
const fileNameOf = (url: string) => /^\/report\/(?:custom\/)?(\w[\w.-]*)(?:[?#]|$)/.exec(url)?.[1] ?? 'report';

export async function makeLink(
  setting: LinkSetting,
  url: string,
  caller: Caller,
  lifetime?: string | number,
): Promise<Link> {
  const { config } = setting;
  assertMay(caller, 'share');
  if (!PIPE_PATH.test(url) && !NAMED_REPORT_PATH.test(url))
    throw badRequest('A link shares one report: /pipe/<service>/… or /report/<name>….');
  const expires = Math.floor(Date.now() / 1000) + secondsOf(lifetime, config.access.maxLinkSeconds);
  const key = await keyOf(setting, true);
  if (!key) throw requestError(500, 'bad-link-secret', 'link-secret, in dataDir or in Redis, is damaged; delete it.');
  const sharer = sharerOf(caller);
  const sealed: Sealed = { url, sharer, listed: isListed(config, sharer) };
  const { EncryptJWT } = await import('jose');
  const token = await new EncryptJWT({ ...sealed })
    .setProtectedHeader({ alg: 'dir', enc: 'A256GCM' })
    .setExpirationTime(expires)
    .encrypt(key);
  const path = `/shared/${token}/${fileNameOf(url)}`;
  if (path.length > MAX_PATH_LENGTH) throw badRequest("The URL and the sharer's roles are too long for a link.");
  return { path, expires: new Date(expires * 1000) };
}

/** Gives the report's URL, and the caller as whom it runs. */
export async function openLink(setting: LinkSetting, token: string): Promise<{ url: string; caller: Caller }> {
  const { config } = setting;
  const invalid = () => requestError(403, 'bad-link', 'This link is not valid. It may be incomplete, or withdrawn.');
  const key = await keyOf(setting, false);
  if (!key) throw invalid();
  const { errors, jwtDecrypt } = await import('jose');
  const rules = { keyManagementAlgorithms: ['dir'], contentEncryptionAlgorithms: ['A256GCM'], requiredClaims: ['exp'] };
  const { payload } = await jwtDecrypt<Sealed>(token, key, rules).catch((error: unknown) => {
    throw error instanceof errors.JWTExpired ? requestError(410, 'link-expired', 'This link has expired.') : invalid();
  });
  const sharer = payload.sharer && currentIdentity(config, payload.sharer, payload.listed);
  if (payload.sharer && !sharer) throw invalid();
  // This also ends the links that were made before the gateway had users.
  if (!callerOf(config, sharer).rights.includes('share')) throw invalid();
  return { url: payload.url, caller: holderOf(config, sharer) };
}
