/** Turns the definitions' schedules into jobs, keeps their last results, and says who may see those. */
import { randomUUID } from 'node:crypto';
import { nextTime } from '../../reports/definitions/cron.js';
import { readSchedule, reportPath, type Schedule } from '../../reports/definitions/schedule.js';
import type { Document } from '../../reports/document.js';
import { mayRead } from '../../reports/documents/access.js';
import { quote } from '../../reports/errors.js';
import { digest } from '../../resolvers/cache/digest.js';
import { type Caller, hasRole } from '../../resolvers/callers.js';
import { assertMay } from '../access/callers.js';
import type { Config } from '../config.js';
import { requestError } from '../errors.js';
import type { Logger } from '../options.js';
import { readerOf } from '../reports/callers.js';
import type { Reports } from '../reports/entry.js';
import type { Backend } from './backend.js';
import { scheduleOwner } from './owners.js';
import { enqueue } from './queueing.js';
import { dueTask, hasEnded, hasExpired, isoTime, type JobRecord, type Principal, statusOf } from './record.js';
import type { JobStatus, ScheduleStatus } from './types.js';

export interface ScheduleParts {
  config: Config;
  log: Logger;
  backend: Backend;
  reports: Reports;
}

function principalOf({ runAs, roles }: Schedule): Principal {
  const identity = runAs === undefined ? undefined : { name: runAs, roles: roles ?? [] };
  return { identity, listed: identity !== undefined && roles === undefined, rights: ['reports'] };
}

/** One that runs as nobody is anyone's who may write. */
const controls = ({ identity }: Principal, { name, rights }: Caller) =>
  identity ? identity.name === name : rights.includes('write');

const isReader = (readers: readonly string[], caller: Caller) =>
  caller.name !== undefined && (readers.includes(caller.name) || hasRole(caller, readers));

/** A reader must have been named when the job was made, and still be. So naming oneself later opens no old result. */
function maySee({ principal, schedule }: JobRecord, definition: Document | undefined, caller: Caller): boolean {
  if (principal.identity && principal.identity.name === caller.name) return true;
  if (!definition || !caller.rights.includes('reports') || !mayRead(readerOf(caller), definition)) return false;
  if (!principal.identity) return true;
  return isReader(schedule?.readers ?? [], caller) && isReader(readSchedule(definition)?.readers ?? [], caller);
}

export class Schedules {
  constructor(private readonly parts: ScheduleParts) {}

  async list(caller: Caller): Promise<ScheduleStatus[]> {
    assertMay(caller, 'reports');
    const definitions = await (await this.parts.reports()).definitions.list(readerOf(caller));
    const statuses = await Promise.all(definitions.map((definition) => this.#statusOf(definition, caller)));
    return statuses.filter((status) => status !== undefined);
  }

  async get(name: string, caller: Caller): Promise<ScheduleStatus> {
    const { definition } = await this.#find(name, caller);
    return (await this.#statusOf(definition, caller)) as ScheduleStatus;
  }

  /** Runs it now, as it would at its time. While a run has not ended, gives that one. */
  async run(name: string, caller: Caller): Promise<JobStatus> {
    const { schedule } = await this.#find(name, caller);
    const principal = principalOf(schedule);
    this.assertControls(principal, caller);
    const jobs = await this.#jobsOf(schedule.id);
    const open = jobs.find((job) => !hasEnded(job) && controls(job.principal, caller));
    // Requests that come together see the same jobs, and so make just one more.
    const key = digest(JSON.stringify([schedule.id, schedule.runAs, jobs.map(({ id }) => id)]));
    return statusOf(open ?? (await this.#enqueue(schedule, key)));
  }

  assertControls(principal: Principal, caller: Caller): void {
    if (controls(principal, caller)) return;
    throw requestError(403, 'forbidden', 'Only the user as whom a schedule runs may start, cancel or delete its jobs.');
  }

  async shows(job: JobRecord, caller: Caller): Promise<boolean> {
    return maySee(job, (await this.#definitions()).get(job.schedule?.id ?? ''), caller);
  }

  /**
   * What a job is to render. A schedule's has its sponsor's rights, so it must not run what another writer has saved
   * since, over the definition or under the same name.
   */
  async urlToRun({ url, schedule, principal }: JobRecord): Promise<string> {
    if (!schedule) return url;
    const definition = (await this.#definitions()).get(schedule.id);
    if (definition && readSchedule(definition)?.runAs === principal.identity?.name) {
      return reportPath(schedule.id) + url.slice(reportPath(schedule.name).length);
    }
    throw requestError(409, 'schedule-changed', 'The schedule was removed or taken over before this job could run.');
  }

  /** Brings the back end's timetable into line with the definitions. */
  async reconcile(): Promise<void> {
    const schedules = [...(await this.#definitions()).values()].flatMap((each) => readSchedule(each) ?? []);
    const timings = schedules.map(({ id, cron, timeZone }) => ({ id, cron, timeZone }));
    for (const id of await this.parts.backend.setTimetable(timings)) await this.trim(id);
  }

  async fire(id: string, due: number): Promise<void> {
    const schedule = await this.#current(id);
    if (!schedule) return;
    const key = `${id} ${due}`;
    const jobs = await this.#jobsOf(id);
    if (jobs.some((job) => job.key === key)) return;
    if (jobs.every(hasEnded)) await this.#enqueue(schedule, key);
    else this.parts.log.warn({ schedule: schedule.name }, 'a time is skipped, since the last run has not ended');
  }

  /** Results and failures are counted apart, so that a run of failures never costs the last good result. */
  async trim(id: string): Promise<void> {
    const { backend, config } = this.parts;
    const schedule = await this.#current(id);
    const jobs = await this.#jobsOf(id);
    if (!schedule) {
      // Not removed at once, since the schedule may be back after a slip is mended.
      const expires = Date.now() + config.jobs.keepSeconds * 1000;
      for (const job of jobs.filter(hasEnded))
        await backend.update(job.id, (each) => ({ ...each, expires: each.expires ?? expires }));
      return;
    }
    for (const state of ['done', 'failed']) {
      for (const [index, job] of jobs.filter((each) => each.state === state).entries()) {
        const expires = index < schedule.keep ? undefined : Date.now();
        if (expires && !dueTask(job)) await backend.remove(job.id);
        else if (job.expires !== expires) await backend.update(job.id, (each) => ({ ...each, expires }));
      }
    }
  }

  async #definitions() {
    return (await this.parts.reports()).definitions.all();
  }

  async #current(id: string): Promise<Schedule | undefined> {
    const definition = (await this.#definitions()).get(id);
    return definition && readSchedule(definition);
  }

  async #find(name: string, caller: Caller): Promise<{ definition: Document; schedule: Schedule }> {
    assertMay(caller, 'reports');
    const definition = await (await this.parts.reports()).definitions.get(name, readerOf(caller));
    const schedule = readSchedule(definition);
    if (!schedule) throw requestError(404, 'unknown-schedule', `The report ${quote(name)} has no schedule.`);
    return { definition, schedule };
  }

  async #jobsOf(id: string): Promise<JobRecord[]> {
    const jobs = [];
    for await (const job of this.parts.backend.list(scheduleOwner(id))) if (!hasExpired(job)) jobs.push(job);
    return jobs;
  }

  #enqueue(schedule: Schedule, key: string): Promise<JobRecord> {
    const { id, name, readers, url, webhook } = schedule;
    const order = { id: randomUUID(), owner: scheduleOwner(id), principal: principalOf(schedule), sealed: false };
    const { backend, config } = this.parts;
    return enqueue(backend, config.jobs, { ...order, key, url, webhook, schedule: { id, name, readers } }, {});
  }

  async #statusOf(definition: Document, caller: Caller): Promise<ScheduleStatus | undefined> {
    const schedule = readSchedule(definition);
    if (!schedule) return undefined;
    const { id, name, cron, timeZone, keep, url, runAs } = schedule;
    return {
      ...{ name, cron, timeZone, keep, url, runAs },
      nextAt: isoTime(nextTime(cron, timeZone, Date.now())),
      mayRun: controls(principalOf(schedule), caller),
      jobs: (await this.#jobsOf(id)).filter((job) => maySee(job, definition, caller)).map(statusOf),
    };
  }
}
