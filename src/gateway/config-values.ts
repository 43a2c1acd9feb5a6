/** The kinds of value that a config is made of. */
import { z } from 'zod';

export const MEGABYTE = 1024 * 1024;
// Timers overflow past this, and then fire at once.
export const MAX_TIMER_MS = 2 ** 31 - 1;

// `${NAME}` gives text, also where a number or a flag is wanted.
export const whole = (least: number, most = Number.MAX_SAFE_INTEGER) =>
  z.preprocess((value) => (/^\d+$/.test(`${value}`) ? Number(value) : value), z.int().min(least).max(most));
export const flag = z.preprocess(
  (value) => (value === 'true' || value === 'false' ? value === 'true' : value),
  z.boolean(),
);
export const path = z.string().min(1);
export const isFunction = (value: unknown) => typeof value === 'function';

export const httpUrl = z
  .url({ protocol: /^https?$/, error: 'expected an http: or https: URL', abort: true })
  .refine((url) => !/^[^/]*\/\/[^/]*@/.test(url), 'put the user name and password in "auth", not in the URL');
