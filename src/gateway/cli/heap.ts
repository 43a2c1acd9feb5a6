/** Keeps the memory of a command that runs for months level. A library leaves its host's V8 alone. */
import { setFlagsFromString } from 'node:v8';

const FLAG = '--heap-growing-percent';
// Left to itself, V8 lets garbage reach anything up to three times the live heap, by how quick its last collections were.
const GARBAGE_PERCENT = 50;

/** Call it after starting up: with a changed flag, Node compiles its own modules again. */
export function limitGarbage(): void {
  if (process.execArgv.some((given) => given.replaceAll('_', '-').startsWith(FLAG))) return;
  setFlagsFromString(`${FLAG}=${GARBAGE_PERCENT}`);
}
