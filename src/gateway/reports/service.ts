/** The report service: its table of routes, behind a way in for HTTP and one for the library and stylesheets. */
import type { Request, Response } from 'express';
import { EXTENSIONS } from '../../reports/definitions/definition.js';
import { Definitions } from '../../reports/definitions/definitions.js';
import { EmbeddedDocuments } from '../../reports/documents/embedded.js';
import { seedDefinitions, seedDocuments } from '../../reports/seeds.js';
import { seeded } from '../../reports/store/seeded.js';
import { assertMay } from '../access/callers.js';
import { GatewayError, requestError } from '../errors.js';
import { bodyReader, type Route, sendReport } from '../http/exchange.js';
import { findRoute } from '../http/route-table.js';
import type { Report } from '../pipeline/pipeline.js';
import type { Origin } from '../pipeline/runs.js';
import { type Answer, type Call, type Format, MEDIA_TYPES, type Parts, type ServiceRoute } from './call.js';
import { definitionRoutes } from './definition-routes.js';
import { documentRoutes } from './document-routes.js';
import type { GatewayParts } from './entry.js';
import { faultOf } from './faults.js';
import { outputRoutes } from './output-routes.js';
import { callPlugin, pluginRoute } from './plugin.js';
import type { PluginInput, PluginResult } from './plugin-types.js';
import { resultRoutes } from './result-routes.js';
import { sponsorOf } from './sponsors.js';
import { uploadRoutes } from './upload-routes.js';

export interface ReportService {
  route: Route;
  definitions: Definitions;
  parts: Parts;
  /** What a GET of the URL would give, as XML where there is a choice. `instead` is for trying out drafts. */
  render(url: string, origin: Origin, instead?: Pick<Parts, 'pipeline' | 'stylesheets'>): Promise<Report>;
  plugin(input: PluginInput, origin: Origin): Promise<PluginResult>;
}

/** The first that fits answers, so a report's name comes last. */
export const ROUTES: readonly ServiceRoute[] = [
  ...definitionRoutes,
  ...uploadRoutes,
  pluginRoute,
  ...outputRoutes,
  ...documentRoutes,
  ...resultRoutes,
];

// Imixs's own documentation writes `NAME.ixr&1=…`.
const AMPERSAND_FOR_QUESTION_MARK = new RegExp(`^(/report/[^?]*?\\.(?:${EXTENSIONS.join('|')}))&([^?]*)\\??`);

function splitUrl(url: string): { path: string; parameters: Map<string, string> } {
  const [, path = '', query = ''] =
    /^([^?#]*)\??([^#]*)/s.exec(url.replace(AMPERSAND_FOR_QUESTION_MARK, '$1?$2&')) ?? [];
  const parameters = new Map<string, string>();
  for (const [name, value] of new URLSearchParams(query)) if (!parameters.has(name)) parameters.set(name, value);
  return { path: path.replace(/\/$/, ''), parameters };
}

async function dispatch(
  parts: Parts,
  method: string,
  call: Omit<Call, 'parameters'>,
  response?: Response,
): Promise<Answer> {
  assertMay(call.origin.caller, 'reports');
  const { path, parameters } = splitUrl(call.url);
  const { route, groups } = findRoute(ROUTES, { method, path, response });
  return route.answer(parts, { ...call, parameters }, ...groups);
}

function preferenceOf(request: Request): Call['prefers'] {
  return (...formats) => {
    const offers = formats.flatMap((format) => [MEDIA_TYPES[format], ...(format === 'xml' ? ['text/xml'] : [])]);
    const best = request.accepts(offers) || '';
    return formats.find((format) => best.endsWith(format)) ?? (formats[0] as Format);
  };
}

function send(request: Request, response: Response, answer: Answer): void {
  response.status(answer.status ?? 200).vary('accept');
  if ('body' in answer) return sendReport(response, answer);
  if ('location' in answer) response.location(request.baseUrl + answer.location);
  response.end();
}

async function partsOf(gateway: GatewayParts): Promise<Parts> {
  const { store, config } = gateway;
  const { service, definitions, documents, searchItems } = config.reports;
  return {
    ...gateway,
    definitions: new Definitions(seeded(store.definitions, await seedDefinitions(definitions)), (schedule, writer) =>
      sponsorOf(config, schedule, writer),
    ),
    documents: service
      ? undefined
      : new EmbeddedDocuments(seeded(store.documents, await seedDocuments(documents)), searchItems),
  };
}

export async function startReportService(gateway: GatewayParts): Promise<ReportService> {
  const { config, log } = gateway;
  const fail =
    (requestId?: string, isDraft = false) =>
    (error: unknown) => {
      const fault = faultOf(error);
      const { status, code, stage, message, cause } = fault;
      if (isDraft && stage === 'compile' && code !== 'internal') throw fault;
      // The pipeline has logged the failures of its own stages, and the connection to Redis an outage.
      if (status >= 500 && code !== 'unavailable' && (stage === 'request' || stage === 'source' || stage === 'compile'))
        log.error({ requestId, status, code, err: cause }, message);
      throw fault;
    };
  const parts = await partsOf(gateway).catch(fail());
  const { maxUploadBytes, maxBodyBytes } = config.limits;
  const readBody = bodyReader(Math.min(maxUploadBytes, maxBodyBytes));
  const nameLimit = (error: unknown) => {
    if (!(error instanceof GatewayError && error.status === 413 && maxUploadBytes < maxBodyBytes)) throw error;
    throw requestError(413, 'too-large', `The body is larger than limits.maxUploadBytes (${maxUploadBytes} bytes).`);
  };
  return {
    definitions: parts.definitions,
    parts,
    async route(request, response, origin) {
      const body = () => readBody(request, response).catch(nameLimit);
      const call = { url: request.url, origin, body, prefers: preferenceOf(request) };
      send(request, response, await dispatch(parts, request.method, call, response).catch(fail(origin.requestId)));
    },
    async render(url, origin, instead) {
      const prefers = (...formats: Format[]) => (formats.includes('xml') ? 'xml' : 'json');
      const call: Omit<Call, 'parameters'> = { url, origin, prefers, body: async () => ({ bytes: new Uint8Array() }) };
      // Every GET is answered with a body.
      return (await dispatch({ ...parts, ...instead }, 'GET', call).catch(
        fail(origin.requestId, instead !== undefined),
      )) as Report;
    },
    async plugin(input, origin) {
      assertMay(origin.caller, 'reports');
      return callPlugin(parts, input, origin).catch(fail(origin.requestId));
    },
  };
}
