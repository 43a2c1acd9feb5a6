/** `paperpipe serve`: the gateway on a port, with a config or else the demo. */
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { pino } from 'pino';
import { loadConfig } from '../config.js';
import { createGateway } from '../gateway.js';
import type { GatewayOptions } from '../options.js';
import { limitGarbage } from './heap.js';
import { drainOnSignal } from './signals.js';

interface Demo {
  services: NonNullable<GatewayOptions['services']>;
  reports: NonNullable<GatewayOptions['reports']>;
  close(): Promise<void>;
}

const PACKAGE = new URL('../../../', import.meta.url);
const DEMO_REPORT = '/pipe/workmgmt/workorders/?status=open&xsl=budgetReportFO.xsl';

async function startDemo(): Promise<Demo> {
  return (await import(new URL('fixtures/demo.js', PACKAGE).href)).startDemo();
}

function parsePort(text: string, givenAs: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new Error(`${givenAs} must be a number from 0 to 65535, not "${text}".`);
}

export async function serve(flags: { config?: string; port?: string }): Promise<void> {
  const { PORT } = process.env;
  const port = flags.port === undefined ? PORT && parsePort(PORT, 'PORT') : parsePort(flags.port, '--port');
  const configured = flags.config === undefined ? undefined : await loadConfig(flags.config);
  const demo = configured ? undefined : await startDemo();
  const options = configured ?? {
    services: demo?.services ?? {},
    stylesheets: fileURLToPath(new URL('stylesheets', PACKAGE)),
    reports: demo?.reports ?? {},
  };
  const logger = pino({ level: options.logLevel ?? 'info' });
  if (!existsSync(options.stylesheets ?? '')) {
    logger.warn({ stylesheets: options.stylesheets }, 'the stylesheet folder does not exist');
  }
  const gateway = await createGateway({ ...options, logger, ...(typeof port === 'number' && { port }) }).catch(
    async (error: unknown) => {
      await demo?.close();
      throw error;
    },
  );
  const close = () => Promise.all([gateway.close(), demo?.close()]);
  const url = await gateway.listen().catch(async (error: unknown) => {
    await close();
    throw error;
  });
  limitGarbage();
  drainOnSignal(logger, { drain: gateway.drain, close });
  if (demo)
    console.log(
      `paperpipe is serving its demo. The budget report is at\n\n  ${url}${DEMO_REPORT}\n\nand the console at\n\n  ${url}/\n`,
    );
  else logger.info({ url }, `listening on ${url}`);
}
