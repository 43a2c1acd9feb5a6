/** Jobs in the data folder: a journal of their records, and a folder of files for each. Reading makes nothing. */
import { existsSync } from 'node:fs';
import { readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { type Document, firstText } from '../../../reports/document.js';
import { ReportError } from '../../../reports/errors.js';
import { makeFolder, replaceFile, storeError, syncFolder } from '../../../reports/store/durable.js';
import { Journal } from '../../../reports/store/journal.js';
import type { Change, Contents } from '../../../reports/store/store.js';
import { systemCode } from '../../../resolvers/errors.js';
import { storedSecret } from '../../access/stored-secret.js';
import type { JobFiles, JobStore } from '../backend.js';
import {
  decodeRecord,
  dueTask,
  encodeRecord,
  type FileName,
  hasEnded,
  hasExpired,
  type JobRecord,
  keepsFile,
  type Task,
} from '../record.js';
import type { OpenJobs } from '../types.js';
import type { Runners } from './runners.js';

export interface Due {
  task: Task;
  /** The process that is to do it. */
  runner: string;
}

// A job's files are written before its record, beside one whose name is this and the runner that is writing them.
const WRITER = 'by ';
// For files that have lost that mark too.
const ORPHANED_MS = 600_000;

const decoded = new WeakMap<Document, JobRecord>();

function recordOf(entry: Document): JobRecord {
  if (!decoded.has(entry)) decoded.set(entry, decodeRecord(firstText(entry, 'job')));
  return decoded.get(entry) as JobRecord;
}

function changeTo(job: JobRecord, runner: string): Change {
  const task = dueTask(job);
  return { id: job.id, document: { job: [encodeRecord(job)], ...(task && { task: [task], runner: [runner] }) } };
}

const unlessMissing = (error: unknown) => (systemCode(error) === 'ENOENT' ? undefined : storeError(error));

export class FolderJobs implements JobStore {
  /** By job, in order of arrival. */
  readonly due = new Map<string, Due>();
  /** Told when a task has come due. */
  onDue = () => {};
  readonly #journal: Journal;

  constructor(
    private readonly folder: string,
    private readonly scratch: string,
    protected readonly runners: Runners,
  ) {
    this.#journal = new Journal(join(folder, 'jobs.journal'), scratch, { keepsDeletions: false });
    this.#journal.watch(({ id, document }) => {
      if (!document?.task) return void this.due.delete(id);
      this.due.set(id, { task: firstText(document, 'task') as Task, runner: firstText(document, 'runner') });
      this.onDue();
    });
  }

  async add(job: JobRecord, files: JobFiles, maxOpen = Number.POSITIVE_INFINITY): Promise<JobRecord | 'full'> {
    const obstacle = (entries: Contents): JobRecord | 'full' | false => {
      const twin = job.key && [...entries.values()].map(recordOf).find(({ key }) => key === job.key);
      if (twin) return twin;
      const mayBeFull = this.due.size >= maxOpen;
      return mayBeFull && [...this.due.values()].filter(({ task }) => task === 'run').length >= maxOpen && 'full';
    };
    let instead = obstacle(await this.#journal.read());
    if (instead) return instead;
    try {
      await this.runners.enter();
      const hasFiles = await this.#writeFirst(job.id, files).catch(storeError);
      await this.#journal.write((entries) => {
        // Another process has taken this one for dead.
        if (hasFiles && !existsSync(this.#path(job.id, WRITER + this.runners.own))) {
          throw new ReportError('store-busy', 'The job took too long to store, so nothing was saved.');
        }
        instead = obstacle(entries);
        return instead ? [] : [changeTo(job, this.runners.own)];
      });
      return instead || job;
    } finally {
      await this.#tidy(job.id).catch(() => {});
    }
  }

  async get(id: string): Promise<JobRecord | undefined> {
    const entry = (await this.#journal.read()).get(id);
    return entry && recordOf(entry);
  }

  async *list(owner?: string): AsyncIterable<JobRecord> {
    const jobs = [...(await this.#journal.read()).values()].map(recordOf);
    yield* jobs.filter((job) => owner === undefined || job.owner === owner).sort((a, b) => b.created - a.created);
  }

  async update(id: string, change: (job: JobRecord) => JobRecord | undefined): Promise<JobRecord | undefined> {
    if (!(await this.#journal.read()).has(id)) return undefined;
    let job: JobRecord | undefined;
    await this.#journal.write((entries) => {
      const entry = entries.get(id);
      const changed = entry && change(recordOf(entry));
      job = changed ?? (entry && recordOf(entry));
      return changed ? [changeTo(changed, firstText(entry, 'runner'))] : [];
    });
    if (job && hasEnded(job)) await this.#tidy(id);
    return job;
  }

  remove(id: string): Promise<void> {
    return this.#removeAll([id]);
  }

  async fileNames(id: string): Promise<FileName[]> {
    return (await this.#namesIn(id)).filter((name) => !name.startsWith(WRITER)) as FileName[];
  }

  readFile(id: string, name: FileName): Promise<Uint8Array | undefined> {
    return readFile(this.#path(id, name)).catch(unlessMissing);
  }

  async writeFile(id: string, name: FileName, bytes: Uint8Array): Promise<void> {
    const isOpen = async () => (await this.#journal.read()).has(id) && this.due.get(id)?.task === 'run';
    if (!(await isOpen())) return;
    await replaceFile(this.#path(id, name), bytes, this.scratch).catch(storeError);
    if (!(await isOpen())) await this.#tidy(id);
  }

  secret(): Promise<string> {
    return storedSecret(this.folder, 'secret', true).catch(storeError);
  }

  async countOpen(): Promise<OpenJobs> {
    const entries = await this.#journal.read();
    const states = [...this.due.keys()].map((id) => entries.get(id)).map((entry) => entry && recordOf(entry).state);
    const count = (state: keyof OpenJobs) => states.filter((each) => each === state).length;
    return { queued: count('queued'), running: count('running') };
  }

  /** Takes over the tasks of processes that are gone. */
  async adopt(): Promise<void> {
    await this.#journal.read();
    const { own } = this.runners;
    const gone = new Set<string>();
    for (const runner of new Set([...this.due.values()].map(({ runner }) => runner))) {
      if (runner !== own && !(await this.runners.isPresent(runner))) gone.add(runner);
    }
    if (gone.size === 0) return;
    await this.runners.enter();
    await this.#journal.write((entries) =>
      [...this.due]
        .filter(([, { runner }]) => gone.has(runner))
        .map(([id]) => ({ id, document: { ...entries.get(id), runner: [own] } })),
    );
  }

  async removeExpired(): Promise<void> {
    const jobs = [...(await this.#journal.read()).values()].map(recordOf);
    await this.#removeAll(jobs.filter((job) => hasExpired(job) && !dueTask(job)).map(({ id }) => id));
  }

  /** Removes the files that a process should have removed, had it not been killed. */
  async removeLeftovers(): Promise<void> {
    for (const id of await this.#namesIn()) {
      if ((await this.get(id)) || !(await this.#isArriving(id))) await this.#tidy(id);
    }
  }

  async #isArriving(id: string): Promise<boolean> {
    const mark = (await this.#namesIn(id)).find((name) => name.startsWith(WRITER));
    if (mark) return this.runners.isPresent(mark.slice(WRITER.length));
    const { mtimeMs = 0 } = (await stat(this.#path(id)).catch(unlessMissing)) ?? {};
    return Date.now() - mtimeMs < ORPHANED_MS;
  }

  async #namesIn(...steps: string[]): Promise<string[]> {
    return (await readdir(this.#path(...steps)).catch(unlessMissing)) ?? [];
  }

  #path(...steps: string[]): string {
    return join(this.folder, 'files', ...steps);
  }

  /** Straight into place, since they count for nothing until the record is there. Says whether there were any. */
  async #writeFirst(id: string, files: JobFiles): Promise<boolean> {
    if (!Object.values(files).some(Boolean)) return false;
    await makeFolder(this.#path(id));
    await writeFile(this.#path(id, WRITER + this.runners.own), '');
    for (const [name, bytes] of Object.entries(files)) {
      if (bytes) await writeFile(this.#path(id, name), bytes, { flush: true });
    }
    await syncFolder(this.#path(id));
    return true;
  }

  async #removeAll(ids: readonly string[]): Promise<void> {
    const entries = await this.#journal.read();
    if (!ids.some((id) => entries.has(id))) return;
    await this.#journal.write(() => ids.map((id) => ({ id })));
    for (const id of ids) await this.#tidy(id);
  }

  async #tidy(id: string): Promise<void> {
    if (!existsSync(this.#path(id))) return;
    const job = await this.get(id);
    const names = keepsFile(job, 'result') ? await this.#namesIn(id) : [''];
    for (const name of names.filter((each) => !keepsFile(job, each))) {
      await rm(this.#path(id, name), { recursive: true, force: true, maxRetries: 3 }).catch(storeError);
    }
  }
}
