/** Checks the config's users, its access rules and the credentials of its services. */
import { z } from 'zod';
import { type Auth, isFixed, TOKEN } from '../../resolvers/credentials/auth.js';
import { signingKey } from '../../resolvers/credentials/tickets.js';
import { flag, httpUrl, isFunction, whole } from '../config-values.js';
import type { AppUser } from './options.js';
import { isPasswordHash } from './passwords.js';

const DAY_SECONDS = 86_400;

const text = z.string().min(1);
export const signingSecret = z.string().trim().min(32, 'expected at least 32 random characters');

export const roles = z.array(text);

const ticket = z
  .strictObject({
    type: z.literal('ticket'),
    secret: signingSecret.optional(),
    privateKey: text
      .refine((privateKey) => signingKey({ privateKey }), 'expected an RSA, P-256, P-384 or Ed25519 key as PEM text')
      .optional(),
    keyId: text.optional(),
    issuer: text.optional(),
    audience: text.optional(),
    lifetimeSeconds: whole(5, 3600).optional(),
  })
  .refine(({ secret, privateKey }) => !secret !== !privateKey, 'give either "secret" or "privateKey"');

export const auth = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('none') }),
  z.strictObject({ type: z.literal('forward') }),
  z.strictObject({ type: z.literal('basic'), username: z.string(), password: z.string() }),
  z.strictObject({ type: z.literal('bearer'), token: z.string().trim().regex(TOKEN, 'expected one line of ASCII') }),
  z.strictObject({
    type: z.literal('oauth2'),
    tokenUrl: httpUrl,
    clientId: text,
    clientSecret: text,
    scope: text.optional(),
    audience: text.optional(),
    sendIn: z.enum(['header', 'body']).optional(),
  }),
  ticket,
]);

const userName = z
  .string()
  .regex(/^[^:\p{Cc}]+$/u, 'a user name has no colon and no control character')
  .normalize();

const user = z.strictObject({
  password: z.string().trim().refine(isPasswordHash, 'expected a hash, as "paperpipe password" prints it'),
  roles: roles.default([]),
});

const jwt = z.strictObject({
  jwks: text,
  issuer: text,
  audience: text,
  nameClaim: text.default('sub'),
  roleClaims: z.array(text).default(['roles', 'groups']),
});

const hostName = z
  .string()
  .regex(/^[^\s:/?#@*]+$/, 'expected a host name, with no scheme or port')
  .transform((name) => URL.parse(`http://${name}`)?.hostname ?? name);

const access = z.strictObject({
  reports: roles.optional(),
  write: roles.optional(),
  share: roles.optional(),
  linkSecret: signingSecret.optional(),
  maxLinkSeconds: whole(1, 3650 * DAY_SECONDS).default(30 * DAY_SECONDS),
  open: flag.default(false),
  hosts: z.array(hostName).optional(),
  origins: z.array(httpUrl.transform((url) => new URL(url).origin)).default([]),
  htmlScripts: flag.default(false),
});

/** The keys that this adds to the config. */
export const signInKeys = {
  users: z.record(userName, user).optional(),
  jwt: jwt.optional(),
  user: z.custom<AppUser>(isFunction, 'expected a function').optional(),
  access: access.prefault({}),
};

export type SignInConfig = z.output<z.ZodObject<typeof signInKeys>>;

/** An empty `users` counts, so that removing the last user does not open the gateway. */
export const asksForSignIn = ({ users, jwt, user }: SignInConfig): boolean => Boolean(users || jwt || user);

export function requireRolesOnFixedCredentials(
  config: SignInConfig & { services: Record<string, { auth?: Auth | undefined; roles?: string[] | undefined }> },
  context: z.RefinementCtx,
): void {
  if (!asksForSignIn(config)) return;
  for (const [name, { auth, roles }] of Object.entries(config.services)) {
    if (roles || !isFixed(auth)) continue;
    const message = 'a service with credentials of its own must say which roles may use it; ["*"] is every user';
    context.addIssue({ code: 'custom', path: ['services', name, 'roles'], message });
  }
}
