/** Puts jobs together on a back end, and sets this process to work on them. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Config } from '../config.js';
import type { Logger } from '../options.js';
import { isUnavailable } from '../redis/faults.js';
import { faultOf } from '../reports/faults.js';
import { Vault } from './credentials.js';
import type { JobParts, Role } from './entry.js';
import { Jobs } from './jobs.js';
import { openBackend } from './open.js';
import type { JobRecord } from './record.js';
import { Repeating } from './repeating.js';
import { createRoutes, type JobRoutes } from './routes.js';
import { Runner } from './runner.js';
import { Schedules } from './schedules.js';
import { Webhooks } from './webhooks.js';

/** Its methods take the caller, show only what is theirs, and reject with nothing but `GatewayError`. */
export interface JobService {
  jobs: Pick<Jobs, 'submit' | 'get' | 'list' | 'result' | 'cancel' | 'delete'>;
  schedules: Pick<Schedules, 'list' | 'get' | 'run'>;
  routes: JobRoutes;
  /** Resolves when the timetable has the definitions as they are now. */
  reconcile(): Promise<void>;
  /** Takes no more jobs, and resolves when those under way have ended. */
  drain(): Promise<void>;
  /** Jobs under way go back to the queue. */
  close(): Promise<void>;
}

// Each save of a definition reconciles at once. This is for a process that died between the two.
const RECONCILE_MS = 15_000;
// For handing jobs back. If the store is away for longer, they are taken over as a dead process's are.
const CLOSING_MS = 10_000;

/** A gateway leaves a core to requests. */
function concurrencyOf({ jobs, workers, redis }: Config, role: Role): number {
  if (role === 'gateway' && redis !== undefined && !jobs.runInGateway) return 0;
  return jobs.concurrency ?? (role === 'worker' ? workers : Math.max(1, workers - 1));
}

function guarded<T extends object, K extends keyof T>(log: Logger, target: T, ...names: K[]): Pick<T, K> {
  const guard =
    (name: K) =>
    async (...given: unknown[]) => {
      try {
        return await (target[name] as (...given: unknown[]) => unknown)(...given);
      } catch (error) {
        const fault = faultOf(error);
        if (fault !== error && fault.status >= 500) log.error({ code: fault.code, err: fault.cause }, fault.message);
        throw fault;
      }
    };
  return Object.fromEntries(names.map((name) => [name, guard(name)])) as Pick<T, K>;
}

export async function startJobService(parts: JobParts): Promise<JobService> {
  const { config, log, pipeline, reports, redis, role, metrics } = parts;
  const store = await openBackend(config, log, redis);
  metrics.followJobs(() => store.countOpen());
  const vault = new Vault(store, config.jobs.secret);
  const schedules = new Schedules({ config, log, backend: store, reports });
  async function onEnd({ id, state, error, attempts, schedule }: JobRecord): Promise<void> {
    log.info({ job: id, state, code: error?.code, attempts, schedule: schedule?.name }, 'job ended');
    metrics.jobEnded(error ? (error.code === 'cancelled' ? 'cancelled' : 'failed') : 'done');
    if (schedule) await schedules.trim(schedule.id).catch((err) => log.warn({ err }, 'old results cannot be removed'));
  }
  const runner = new Runner({ config, log, store, vault, pipeline, reports, schedules, onEnd });
  const webhooks = new Webhooks(config.jobs, store, log);
  const reconciling = new Repeating(
    RECONCILE_MS,
    () => schedules.reconcile(),
    (err) => isUnavailable(err) || log.warn({ err }, 'the schedules cannot be brought up to date'),
  );
  // It may have come back with less than it had.
  redis?.onUp(() => void reconciling.now());
  store.work(
    { run: (id) => runner.run(id), notify: (id) => webhooks.deliver(id), fire: (id, due) => schedules.fire(id, due) },
    concurrencyOf(config, role),
  );
  const jobs = new Jobs({ config, store, vault, runner, schedules, reports });
  const offered = {
    jobs: guarded(log, jobs, 'submit', 'get', 'list', 'result', 'cancel', 'delete'),
    schedules: guarded(log, schedules, 'list', 'get', 'run'),
  };
  return {
    ...offered,
    routes: createRoutes(config, offered),
    reconcile: () => reconciling.now(),
    drain: () => store.stopWork(),
    async close() {
      const stopped = Promise.all([store.stopWork(), reconciling.stop()]);
      runner.close();
      await webhooks.close();
      await Promise.race([stopped, sleep(CLOSING_MS, undefined, { ref: false })]);
      await store.close();
    },
  };
}
