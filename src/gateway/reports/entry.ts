/** The way in to the report service, which is loaded when it is first asked for. */
import type { Store } from '../../reports/store/store.js';
import type { Load } from '../../resolvers/chain.js';
import type { Stylesheets } from '../../transform/compile/stylesheets.js';
import type { Config } from '../config.js';
import type { Logger } from '../options.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import type { Runs } from '../pipeline/runs.js';
import type { ReportService } from './service.js';
import type { StoredStylesheets } from './stored-stylesheets.js';

export interface GatewayParts {
  config: Config;
  log: Logger;
  load: Load;
  pipeline: Pipeline;
  runs: Runs;
  stylesheets: Stylesheets;
  stored: StoredStylesheets;
  store: Store;
}

export type Reports = () => Promise<ReportService>;

export const REPORT_SERVICE_PATH = /^\/(?:report|documents|entity\/(?:query|count))(?:[/?#]|$)/;

/** Of those, the routes that run a report. */
export const NAMED_REPORT_PATH = /^\/report\/(?!(?:definitions|reports|uploads|plugin|help)(?:[/?#]|$))[^/?#]/;

export function lazyReports(parts: GatewayParts): Reports {
  let service: Promise<ReportService> | undefined;
  return () => {
    service ??= import('./service.js')
      .then(({ startReportService }) => startReportService(parts))
      .catch((error: unknown) => {
        // A seed file that could not be read may have been mended by the next request.
        service = undefined;
        throw error;
      });
    return service;
  };
}
