/** `paperpipe worker`: takes jobs from Redis, and serves no HTTP. */
import { pino } from 'pino';
import { loadConfig } from '../config.js';
import { startGateway } from '../gateway.js';
import { limitGarbage } from './heap.js';
import { drainOnSignal } from './signals.js';

export async function worker(flags: { config: string }): Promise<void> {
  const options = await loadConfig(flags.config);
  if (options.redis === undefined) {
    throw new Error(`${flags.config} has no "redis". Without it, "paperpipe serve" runs its jobs itself.`);
  }
  const logger = pino({ level: options.logLevel ?? 'info' });
  const gateway = await startGateway({ ...options, logger }, 'worker');
  limitGarbage();
  drainOnSignal(logger, gateway);
  logger.info({}, 'waiting for jobs');
}
