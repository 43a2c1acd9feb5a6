/** Jobs and their files in Redis. */
import { asBuffer } from '../../../resolvers/bytes.js';
import type { RedisConnection } from '../../redis/connection.js';
import { defineScript, type Script } from '../../redis/script.js';
import { sharedSecret } from '../../redis/secret.js';
import type { JobFiles, JobStore } from '../backend.js';
import { decodeRecord, dueTask, encodeRecord, type FileName, type JobRecord, keepsFile, type Task } from '../record.js';
import { INDEXES, REMOVE, SAVE, WRITE_FILE } from './scripts.js';

type Saved = ['changed' | 'full' | 'due' | 'saved'] | ['twin', string];

const PAGE = 100;
const NO_FILES = ['record', 'task'];

const save = defineScript<Saved>(SAVE);
const remove = defineScript(REMOVE);
const writeFile = defineScript(WRITE_FILE);

export class RedisJobs implements JobStore {
  constructor(
    protected readonly redis: RedisConnection,
    /** May be told of one task twice. */
    private readonly onDue: (task: Task, id: string) => Promise<void>,
  ) {}

  async add(job: JobRecord, files: JobFiles, maxOpen?: number): Promise<JobRecord | 'full'> {
    const [answer, twinId = job.id] = await this.#save(job, '', files, maxOpen);
    if (answer === 'full') return answer;
    if (answer === 'due' || answer === 'saved') return job;
    const twin = await this.get(twinId);
    if (twin) return twin;
    // It has just gone. Frees its key, in case it did not go by way of `remove`.
    await this.#forget({ ...job, id: twinId });
    return this.add(job, files, maxOpen);
  }

  async get(id: string): Promise<JobRecord | undefined> {
    const text = await this.#text(id);
    return text === null ? undefined : decodeRecord(text);
  }

  async *list(owner?: string): AsyncIterable<JobRecord> {
    const index = owner === undefined ? this.#index('all') : this.#index('owner', owner);
    const ids = await this.redis.run((client) => client.zrevrange(index, 0, -1));
    for (let start = 0; start < ids.length; start += PAGE) {
      const jobs = await Promise.all(ids.slice(start, start + PAGE).map((id) => this.get(id)));
      yield* jobs.filter((job) => job !== undefined);
    }
  }

  async update(id: string, change: (job: JobRecord) => JobRecord | undefined): Promise<JobRecord | undefined> {
    for (;;) {
      const before = await this.#text(id);
      if (before === null) return undefined;
      const job = decodeRecord(before);
      const changed = change(job);
      if (!changed) return job;
      if ((await this.#save(changed, before))[0] !== 'changed') return changed;
    }
  }

  async remove(id: string): Promise<void> {
    await this.#forget((await this.get(id)) ?? { id, owner: '' });
  }

  async fileNames(id: string): Promise<FileName[]> {
    const names = await this.redis.run((client) => client.hkeys(this.#hash(id)));
    return names.filter((name) => !NO_FILES.includes(name)) as FileName[];
  }

  async readFile(id: string, name: FileName): Promise<Uint8Array | undefined> {
    return (await this.redis.run((client) => client.hgetBuffer(this.#hash(id), name))) ?? undefined;
  }

  async writeFile(id: string, name: FileName, bytes: Uint8Array): Promise<void> {
    await writeFile(this.redis, [this.#hash(id)], [name, asBuffer(bytes)]);
  }

  secret(): Promise<string> {
    return sharedSecret(this.redis, 'jobs:secret', true);
  }

  protected countUnended(): Promise<number> {
    return this.redis.run((client) => client.scard(this.#index('open')));
  }

  /** Passes on the tasks that a process stored, and then died or lost Redis before it could queue. */
  async emptyOutbox(): Promise<void> {
    for (const entry of await this.redis.run((client) => client.smembers(this.#index('outbox'))))
      await this.#post(entry);
  }

  async removeExpired(): Promise<void> {
    const ids = await this.redis.run((client) => client.zrangebyscore(this.#index('expiring'), 0, Date.now()));
    for (const id of ids) await this.remove(id);
  }

  #hash(id: string): string {
    return this.redis.key('job', id);
  }

  #index(...steps: string[]): string {
    return this.redis.key('jobs', ...steps);
  }

  #text(id: string): Promise<string | null> {
    return this.redis.run((client) => client.hget(this.#hash(id), 'record'));
  }

  #script<T>(script: Script<T>, { id, owner }: Pick<JobRecord, 'id' | 'owner'>, values: (string | number | Buffer)[]) {
    const keys = [this.#hash(id), this.#index('owner', owner), ...INDEXES.map((name) => this.#index(name))];
    return script(this.redis, keys, [id, ...values]);
  }

  async #forget(job: Pick<JobRecord, 'id' | 'owner' | 'key'>): Promise<void> {
    await this.#script(remove, job, [job.key ?? '']);
  }

  async #save(job: JobRecord, before: string, files: JobFiles = {}, maxOpen?: number): Promise<Saved> {
    const { created, key = '', expires = '' } = job;
    const task = dueTask(job) ?? '';
    const saved = await this.#script(save, job, [
      ...[before, encodeRecord(job), created, key, task, expires, keepsFile(job, 'result') ? 'yes' : '', maxOpen ?? ''],
      ...Object.entries(files).flatMap(([name, bytes]) => (bytes ? [name, asBuffer(bytes)] : [])),
    ]);
    // The job is safe either way, since the outbox has its task.
    if (saved[0] === 'due') await this.#post(`${task} ${job.id}`).catch(() => {});
    return saved;
  }

  async #post(entry: string): Promise<void> {
    await this.onDue(...(entry.split(' ') as [Task, string]));
    await this.redis.run((client) => client.srem(this.#index('outbox'), entry));
  }
}
