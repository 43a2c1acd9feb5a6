/** Whose a job is, and with which rights it runs. */
import { scrypt } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { digest } from '../../resolvers/cache/digest.js';
import type { Caller } from '../../resolvers/callers.js';
import { callerOf, currentIdentity, isListed } from '../access/callers.js';
import { asksForSignIn } from '../access/config.js';
import { sharerOf } from '../access/links.js';
import type { Config } from '../config.js';
import { requestError } from '../errors.js';
import { type Credentials, jsonWithUser, runsOwnCode } from './credentials.js';
import type { Principal } from './record.js';

const ANYONE = 'anyone';
// A caller asks after a job again and again, and each hash takes some 50 ms.
const hashes = new LRUCache<string, Promise<string>>({ max: 1000 });

/** It outlives the job's end and may stand for a password, so the hash is a slow one. */
function slowHash(proof: string): Promise<string> {
  const hash =
    hashes.get(digest(proof)) ??
    new Promise<string>((resolve, reject) =>
      scrypt(proof, 'paperpipe job owner', 32, (error, key) => (error ? reject(error) : resolve(key.toString('hex')))),
    );
  hashes.set(digest(proof), hash);
  return hash;
}

/**
 * The first owns the caller's new jobs, and the caller sees the jobs of all. One who has no name may still show a
 * service who they are, and what that gives them is not for the next caller who has none.
 */
export async function ownersOf(config: Config, { name, headers, user }: Caller): Promise<[string, ...string[]]> {
  if (name) return [`user ${name}`];
  const proof = headers.authorization ?? (runsOwnCode(config) ? headers.cookie : undefined);
  if (!proof && name === undefined) return [ANYONE];
  // An app's user in whom no name was found has an empty one, as all such users do.
  const holder = `holder ${await slowHash(proof ? `${proof}` : jsonWithUser({ user }))}`;
  return name === undefined ? [holder, ANYONE] : [holder];
}

/** Where strangers have no name either, as the visitors of an app do, only its id leads to such a job. */
export async function listedOwnersOf(config: Config, caller: Caller): Promise<string[]> {
  return (await ownersOf(config, caller)).filter((owner) => owner !== ANYONE || caller.rights.includes('write'));
}

export const scheduleOwner = (definitionId: string): string => `schedule ${definitionId}`;

export function principalOf(config: Config, caller: Caller): Principal {
  const identity = sharerOf(caller);
  return { identity, listed: isListed(config, identity), rights: caller.rights };
}

export function callerFor(config: Config, { identity, listed, rights }: Principal, credentials?: Credentials): Caller {
  const current = identity && currentIdentity(config, identity, listed);
  if (identity && !current) {
    throw requestError(403, 'forbidden', `The job runs as "${identity.name}", who is not one of the config's users.`);
  }
  const caller = callerOf(config, current, credentials?.headers, credentials?.user);
  return { ...caller, rights: caller.rights.filter((right) => rights.includes(right)) };
}

/** The library lets in a caller with no name, but where there are users, a job must be one of theirs. */
export function assertSignedIn(config: Config, { name }: Pick<Caller, 'name'>, detail: string): void {
  if (name === undefined && asksForSignIn(config)) throw requestError(401, 'unauthorized', detail);
}
