/** Picks the back end. */
import { type Config, dataFolderOf } from '../config.js';
import type { Logger } from '../options.js';
import type { RedisConnection } from '../redis/connection.js';
import type { Backend } from './backend.js';

/** It does no task until it is told to `work`. With no `redis` it is the one in `dataDir`. */
export async function openBackend(config: Config, log: Logger, redis?: RedisConnection): Promise<Backend> {
  if (redis) return new (await import('./redis/backend.js')).RedisBackend(redis, config.jobs, log);
  return new (await import('./embedded/backend.js')).EmbeddedBackend(dataFolderOf(config), config.jobs, log);
}
