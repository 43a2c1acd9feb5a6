/** Finds a request's route in a table, as the report service, jobs and the console each have one. */
import { unescape as percentDecode } from 'node:querystring';
import type { Response } from 'express';
import { requestError } from '../errors.js';
import { methodNotAllowed } from './exchange.js';

export interface TableRoute {
  /** GET stands for HEAD too. */
  methods: readonly string[];
  /** Its groups, percent-decoded, are the last arguments of the route's `answer`. */
  path: RegExp;
}

interface Asked {
  method: string;
  path: string;
  /** Without one there is no `Allow` to set, and a wrong method is a 404 too. */
  response?: Response | undefined;
}

/** The first that fits. `absence` is the words of the 404. */
export function findRoute<R extends TableRoute>(
  routes: readonly R[],
  { method, path, response }: Asked,
  absence = 'There is no such route.',
): { route: R; groups: string[] } {
  const fitting = routes.filter((each) => each.path.test(path));
  const route = fitting.find(({ methods }) => methods.includes(method === 'HEAD' ? 'GET' : method));
  if (route) return { route, groups: (route.path.exec(path) ?? []).slice(1).map((group) => percentDecode(group)) };
  if (fitting.length === 0 || !response) throw requestError(404, 'unknown-route', absence);
  throw methodNotAllowed(response, [...new Set(fitting.flatMap(({ methods }) => methods))].join(', '));
}
