/** The console's table of routes. */
import { STATUS_CODES } from 'node:http';
import type { Right } from '../../resolvers/callers.js';
import { assertMay } from '../access/callers.js';
import type { Route } from '../http/exchange.js';
import { findRoute, type TableRoute } from '../http/route-table.js';
import { faultOf } from '../reports/faults.js';
import { sendAsset } from './assets.js';
import { html } from './html.js';
import { KeptPdfs } from './kept-pdfs.js';
import { cataloguePage, openAddress } from './pages/catalogue.js';
import { sendFrame } from './pages/frame.js';
import { cancelJob, deleteJob, jobsPage, runSchedule, startJob } from './pages/jobs.js';
import { linkPage, signLink } from './pages/link.js';
import { reportPage } from './pages/report.js';
import { deleteUpload, stylesheetPage, stylesheetsPage, upload } from './pages/stylesheets.js';
import { workbenchPage } from './pages/workbench.js';
import { streamRun } from './running.js';
import { Modules } from './subject/modules.js';
import { splitUrl } from './subject/urls.js';
import { sendPage } from './views/layout.js';
import { problemView } from './views/outcome.js';
import { type Caches, type ConsoleParts, redirect, type Visit } from './visit.js';
import { Drafts } from './workbench/drafts.js';
import { listFiles, saveFiles } from './workbench/files.js';

interface ConsoleRoute extends TableRoute {
  right?: Right | undefined;
  answer(visit: Visit, ...groups: string[]): Promise<void>;
}

const route = (method: 'GET' | 'POST', path: RegExp, answer: ConsoleRoute['answer'], right?: Right) => ({
  methods: [method],
  path,
  answer,
  right,
});

/** A route that a report's own URL follows. It is given that URL, with the query as it was spelled. */
function about(method: 'GET' | 'POST', prefix: string, answer: ConsoleRoute['answer'], right?: Right) {
  const path = new RegExp(`^/console${prefix || '/(?:pipe(?:\\.ashx)?|report)'}/.+$`);
  return route(method, path, (visit) => answer(visit, visit.request.url.slice(`/console${prefix}`.length)), right);
}

export const CONSOLE_ROUTES: readonly ConsoleRoute[] = [
  route('GET', /^\/$/, cataloguePage),
  route('GET', /^\/console\/?$/, async (visit) => redirect(visit, '/')),
  route('GET', /^\/console\/open$/, openAddress),
  route('GET', /^\/console\/assets\/([^/]+)\/([^/]+)$/, sendAsset),
  route('GET', /^\/console\/frame$/, sendFrame),
  about('GET', '', reportPage),
  about('POST', '/run', streamRun),
  route('POST', /^\/console\/link$/, signLink, 'share'),
  route('GET', /^\/console\/link$/, linkPage, 'share'),
  route('GET', /^\/console\/jobs\/?$/, jobsPage),
  route('POST', /^\/console\/jobs\/?$/, startJob),
  route('POST', /^\/console\/jobs\/([^/]+)\/cancel$/, cancelJob),
  route('POST', /^\/console\/jobs\/([^/]+)\/delete$/, deleteJob),
  route('POST', /^\/console\/schedules\/([^/]+)\/run$/, runSchedule),
  about('GET', '/workbench', workbenchPage, 'write'),
  about('POST', '/files', listFiles, 'write'),
  about('POST', '/save', saveFiles, 'write'),
  route('GET', /^\/console\/stylesheets\/?$/, stylesheetsPage, 'write'),
  route('POST', /^\/console\/stylesheets\/?$/, upload, 'write'),
  route('POST', /^\/console\/stylesheets\/delete$/, deleteUpload, 'write'),
  route('GET', /^\/console\/stylesheets\/(.+)$/, stylesheetPage, 'write'),
];

async function dispatch(visit: Visit): Promise<void> {
  const { request, response, origin } = visit;
  const [path] = splitUrl(request.url);
  const asked = { method: request.method, path, response };
  const { route: found, groups } = findRoute(CONSOLE_ROUTES, asked, 'The console has no such page.');
  if (found.right) assertMay(origin.caller, found.right);
  await found.answer(visit, ...groups);
}

/** A person stays in the console. Anything else, and whatever needs a header or the log, is left to the door. */
function showFailure(visit: Visit, error: unknown): void {
  const { request, response, base } = visit;
  const fault = faultOf(error);
  if (fault.code === 'internal') throw error;
  if (response.headersSent || fault.status === 401 || request.accepts('json', 'html') !== 'html') throw fault;
  const title = STATUS_CODES[fault.status] ?? 'Error';
  const back = html`<p><a class="button" href="${base}/">All reports</a></p>`;
  response.status(fault.status);
  const content = html`<div class="column narrow">${problemView(html`<h1>${title}</h1>`, fault.problem, back)}</div>`;
  sendPage(visit, { title, kind: 'plain', content });
}

export function consoleRoute(parts: ConsoleParts): Route {
  const caches: Caches = { modules: new Modules(parts), drafts: new Drafts(), pdfs: new KeptPdfs() };
  return async (request, response, origin) => {
    const query = new URLSearchParams(splitUrl(request.url)[1]);
    const visit = { ...parts, ...caches, request, response, origin, query, base: request.baseUrl };
    await dispatch(visit).catch((error: unknown) => showFailure(visit, error));
  };
}
