/** The gateway's options, from code or from a JSON file: checked, completed with defaults, and with absolute paths. */

import { readFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type ParseError, parse, printParseErrorCode } from 'jsonc-parser';
import { z } from 'zod';
import { decodeText } from '../resolvers/decoding/encoding.js';
import { messageOf, systemCode } from '../resolvers/errors.js';
import type { Handler } from '../resolvers/handlers.js';
import { USUAL_RETRIES } from '../resolvers/retries.js';
import { auth, requireRolesOnFixedCredentials, roles, signInKeys } from './access/config.js';
import { cachingKeys, serviceCachingKeys } from './caching/config.js';
import { catalog, mountsOf } from './catalog-config.js';
import { flag, httpUrl, isFunction, MAX_TIMER_MS, MEGABYTE, path, whole } from './config-values.js';
import { formatterSchema } from './formatters/choice.js';
import { jobs } from './jobs/config.js';
import type { GatewayOptions, Logger, ResolversOption } from './options.js';
import { redisKeys } from './redis/config.js';
import { sourceKeys } from './source-config.js';

export class ConfigError extends Error {
  override readonly name = 'ConfigError';
}

/** The host of the gateway's own pipes. */
export const GATEWAY_NAME = 'gateway';
export const SERVICE_NAME = /^[a-zA-Z][\w-]*$/;

const serviceUrl = httpUrl
  .refine((url) => !/[?#]/.test(url), 'a service URL can have no query or fragment')
  .transform((url) => new URL(url).href);

const service = z
  .strictObject({
    url: serviceUrl.optional(),
    handler: z.custom<Handler>(isFunction, 'expected a function').optional(),
    auth: auth.optional(),
    roles: roles.optional(),
    transform: z.enum(['local', 'upstream']).default('local'),
    formatter: formatterSchema.optional(),
    ...sourceKeys,
    ...serviceCachingKeys,
  })
  .refine(({ url, handler }) => (url === undefined) !== (handler === undefined), 'give either "url" or "handler"')
  .refine(({ handler, auth }) => !(handler && auth), '"auth" is for a service with a "url"');

const serviceName = z
  .string()
  .regex(SERVICE_NAME, 'a service name is a letter, then letters, digits, - or _')
  .toLowerCase()
  .refine((name) => name !== GATEWAY_NAME, `the name "${GATEWAY_NAME}" is reserved for this gateway's own pipes`);

const limits = z.strictObject({
  deadlineMs: whole(1, MAX_TIMER_MS).default(60_000),
  maxBodyBytes: whole(1).default(128 * MEGABYTE),
  maxSourceBytes: whole(1).default(128 * MEGABYTE),
  maxUploadBytes: whole(1).default(32 * MEGABYTE),
  maxDepth: whole(1, 10_000).default(1000),
  maxEntityGrowth: whole(0).default(20_000_000),
  maxImagePixels: whole(1).default(100_000_000),
  maxPages: whole(1).default(100_000),
  maxLookups: whole(0).default(50_000),
  maxRetries: whole(0, 10).default(USUAL_RETRIES.maxRetries),
  maxRetryAfterMs: whole(0, MAX_TIMER_MS >> 1).default(USUAL_RETRIES.maxRetryAfterMs),
  drainMs: whole(0, MAX_TIMER_MS).default(25_000),
  maxQueue: whole(0).default(256),
  maxPipeDepth: whole(1).default(8),
  workerMemoryMb: whole(32).default(2048),
  compileMs: whole(1, MAX_TIMER_MS).default(600_000),
  compileMemoryMb: whole(32).default(4096),
});

const reports = z.strictObject({
  service: serviceName.optional(),
  definitions: path.optional(),
  documents: path.optional(),
  searchItems: z.array(z.string()).optional(),
});

export const configSchema = z.strictObject({
  $schema: z.string().optional(),
  port: whole(0, 65535).default(8080),
  host: z.string().min(1).default('127.0.0.1'),
  workers: whole(1, 256).default(Math.min(availableParallelism(), 8)),
  stylesheets: path.default('./stylesheets'),
  dataDir: path.optional(),
  services: z.record(serviceName, service).default({}),
  ...signInKeys,
  ...cachingKeys,
  ...redisKeys,
  catalog: catalog.default({}),
  fopConfig: path.optional(),
  strict: flag.optional(),
  pdfa: z.enum(['2b', '3b']).optional(),
  pdfua: flag.optional(),
  reports: reports.prefault({}),
  jobs: jobs.prefault({}),
  console: flag.default(true),
  limits: limits.prefault({}),
  logLevel: z.enum(['debug', 'info', 'warn', 'error', 'silent']).optional(),
  logger: z.custom<Logger>((value) => isFunction((value as Logger)?.warn), 'expected a logger such as pino').optional(),
  formatter: formatterSchema.optional(),
  fopCommand: z.preprocess((value) => [value].flat(), z.array(path).min(1)).default(['fop']),
  resolvers: z
    .custom<ResolversOption>(
      (value) => isFunction(value) || (Array.isArray(value) && value.every(isFunction)),
      'expected an array of resolvers, or a function that makes one from the built-in chain',
    )
    .optional(),
});

export type Config = Omit<z.output<typeof configSchema>, 'catalog'> & { catalog: Record<string, string> };
export type Limits = Config['limits'];

function describe(issue: z.core.$ZodIssue): string {
  const at = (...more: string[]) => [...issue.path, ...more].join('.') || 'the config';
  if (issue.code === 'unrecognized_keys') return issue.keys.map((key) => `${at(key)}: unknown key`).join('; ');
  return `${at()}: ${issue.code === 'invalid_key' ? issue.issues[0]?.message : issue.message}`;
}

/** Paths are taken relative to `folder`. */
export function parseConfig(options: unknown, folder = process.cwd()): Config {
  const { data, error } = configSchema.superRefine(requireRolesOnFixedCredentials).safeParse(options);
  if (!data) throw new ConfigError(`The config is not valid. ${error.issues.map(describe).join('; ')}`);
  const absolute = (given: string) => (given.startsWith('file:') ? fileURLToPath(given) : resolve(folder, given));
  const { service, definitions, documents } = data.reports;
  if (service && !Object.hasOwn(data.services, service)) {
    throw new ConfigError(`The config is not valid. reports.service: there is no service "${service}"`);
  }
  return {
    ...data,
    reports: {
      ...data.reports,
      definitions: definitions && absolute(definitions),
      documents: documents && absolute(documents),
    },
    jwt: data.jwt && { ...data.jwt, jwks: /^https?:/i.test(data.jwt.jwks) ? data.jwt.jwks : absolute(data.jwt.jwks) },
    stylesheets: absolute(data.stylesheets),
    dataDir: data.dataDir && absolute(data.dataDir),
    // A bare name is looked for on the PATH. FOP runs in a folder of its own, so a relative path would lead nowhere.
    fopCommand: data.fopCommand.map((word, index) =>
      (index === 0 ? /[/\\]/ : /^\.\.?[/\\]/).test(word) ? absolute(word) : word,
    ),
    fopConfig: data.fopConfig && absolute(data.fopConfig),
    catalog: mountsOf(data.catalog, absolute),
  };
}

function substitute(key: string, value: unknown): unknown {
  if (typeof value !== 'string') return value;
  return value.replace(/\$\{(\w+)\}/g, (_, name: string) => {
    const text = process.env[name];
    if (text === undefined) throw new ConfigError(`"${key}" needs the environment variable ${name}, which is not set.`);
    return text;
  });
}

/** Reads a config file into options for `createGateway`. Comments and trailing commas are allowed. */
export async function loadConfig(file: string): Promise<GatewayOptions> {
  try {
    const text = decodeText(await readFile(file));
    const faults: ParseError[] = [];
    const plain = parse(text, faults, { allowTrailingComma: true });
    const [fault] = faults;
    // The text around the fault is not quoted, since it may be a secret.
    if (fault) {
      const line = text.slice(0, fault.offset).split('\n').length;
      throw new ConfigError(`Line ${line} is not valid JSON (${printParseErrorCode(fault.error)}).`);
    }
    const given = JSON.parse(JSON.stringify(plain), substitute);
    return parseConfig(given, dirname(resolve(file))) as GatewayOptions;
  } catch (cause) {
    throw new ConfigError(`${file}: ${systemCode(cause) === 'ENOENT' ? 'There is no such file.' : messageOf(cause)}`);
  }
}

/** Where stored state lies. Without `dataDir`, compiled stylesheets go to the user's cache instead. */
export const dataFolderOf = ({ dataDir }: Config): string => dataDir ?? resolve('data');
