/** A definition's schedule: the item `schedule` holds a cron expression, and `schedule.…` the rest. */
import { z } from 'zod';
import { type Document, firstText, hasType, idOf, textOf, valuesOf, withoutItems } from '../document.js';
import { quote, ReportError } from '../errors.js';
import { checkCron } from './cron.js';
import { type Definition, EXTENSIONS, nameOf } from './definition.js';
import { withDefaults } from './parameters.js';

export interface Schedule {
  /** The definition's. */
  id: string;
  name: string;
  cron: string;
  timeZone: string;
  /** How many results are kept. */
  keep: number;
  /** Of the report, with its parameters. */
  url: string;
  runAs: string | undefined;
  /** Absent where the config has the roles of `runAs`. */
  roles: readonly string[] | undefined;
  /** Names and roles that may see the results too. */
  readers: readonly string[];
  webhook: string | undefined;
}

/** Who saves a schedule, and so lends it their rights. */
export type Sponsor = Pick<Schedule, 'runAs' | 'roles'>;

/** Holds one list. It is stored, and never shown. */
export const ROLES_ITEM = '$paperpipe.roles';
const RUN_AS_ITEM = 'schedule.runas';
const USUAL_KEEP = 10;
const MAX_KEEP = 1000;

const scheduleFields = z.strictObject({
  cron: z.string().trim().min(1).describe('Minute, hour, day, month and weekday, as in "0 6 1 * *"'),
  timeZone: z.string().optional().describe('As in Europe/Berlin; UTC by default'),
  keep: z.union([z.int(), z.string()]).optional().describe(`How many results are kept; ${USUAL_KEEP} by default`),
  extension: z.string().optional().describe('As in /report/<name>.<extension>; pdf by default'),
  parameters: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])).optional(),
  readers: z.array(z.string()).optional().describe('Names and roles that may see the results too'),
  webhook: z.string().optional().describe('Is told when each run ends'),
  runAs: z.string().optional().describe('In a file, one of `users`. Otherwise it is whoever saves the definition'),
});

/** In a definition's short form. */
export const scheduleForm = z.preprocess(
  (given) => (typeof given === 'string' ? { cron: given } : given),
  scheduleFields,
);

export function scheduleItems(given: z.output<typeof scheduleForm> | undefined): Record<string, unknown> {
  if (!given) return {};
  const { cron, parameters = {}, ...rest } = given;
  const pairs = Object.entries(parameters).map(([name, value]) => [name, `${value}`]);
  const items = Object.entries({ ...rest, parameters: pairs }).map(([name, value]) => [`schedule.${name}`, value]);
  return { schedule: cron, ...Object.fromEntries(items) };
}

const extensionOf = (document: Document) =>
  firstText(document, 'schedule.extension').replace(/^\./, '').toLowerCase() || 'pdf';

function parametersOf(document: Document): [string, string][] {
  return valuesOf(document, 'schedule.parameters').map((entry) => {
    const [name, value] = hasType(entry, 'list') ? entry.values : textOf(entry).split(/=(.*)/s);
    return [textOf(name).trim(), textOf(value)];
  });
}

export const reportPath = (file: string): string => `/report/${encodeURIComponent(Buffer.from(file).toString())}`;

export function readSchedule(document: Document): Schedule | undefined {
  const cron = firstText(document, 'schedule').replace(/\s+/g, ' ');
  if (cron === '') return undefined;
  const name = nameOf(document);
  const query = new URLSearchParams(parametersOf(document)).toString();
  const [roles] = valuesOf(document, ROLES_ITEM);
  return {
    ...{ id: idOf(document), name, cron },
    timeZone: firstText(document, 'schedule.timezone') || 'UTC',
    keep: Number(firstText(document, 'schedule.keep') || USUAL_KEEP),
    url: reportPath(`${name}.${extensionOf(document)}`) + (query && `?${query}`),
    runAs: textOf(valuesOf(document, RUN_AS_ITEM)[0]) || undefined,
    roles: hasType(roles, 'list') ? roles.values.map(textOf) : undefined,
    readers: valuesOf(document, 'schedule.readers').map(textOf).filter(Boolean),
    webhook: firstText(document, 'schedule.webhook') || undefined,
  };
}

export function checkSchedule(document: Document, { parameters, pipes }: Definition): void {
  const schedule = readSchedule(document);
  if (!schedule) return;
  checkCron(schedule.cron, schedule.timeZone);
  if (!Number.isInteger(schedule.keep) || schedule.keep < 1 || schedule.keep > MAX_KEEP) {
    throw new ReportError('bad-definition', `A schedule keeps from 1 to ${MAX_KEEP} results.`);
  }
  const extension = extensionOf(document);
  if (!EXTENSIONS.includes(extension) && !pipes.has(extension)) {
    throw new ReportError('bad-definition', `The schedule's extension ${quote(extension)} is not one of the report's.`);
  }
  try {
    withDefaults(parameters, new Map(parametersOf(document)));
  } catch (error) {
    throw new ReportError('bad-definition', `The schedule's parameters do not fit. ${(error as Error).message}`);
  }
}

export function withSponsor(document: Document, { runAs, roles }: Sponsor): Document {
  return {
    ...withoutItems(document, [RUN_AS_ITEM, ROLES_ITEM]),
    ...(runAs !== undefined && { [RUN_AS_ITEM]: [runAs] }),
    ...(roles && { [ROLES_ITEM]: [{ type: 'list', values: roles }] }),
  };
}

export function assertRunsAs(given: Document, { runAs }: Sponsor): void {
  const named = firstText(given, RUN_AS_ITEM);
  if (named === '' || named === runAs) return;
  throw new ReportError('forbidden', `A schedule runs as whoever saves it, so "runAs" cannot be ${quote(named)}.`);
}
