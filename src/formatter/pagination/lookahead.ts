/**
 * Chooses among breaks that all fill a column well, by how well the following columns can then be filled.
 * It is the total fit that lines get, cut off after a few columns so that pages can still stream.
 */
import { ALWAYS } from '../properties/style.js';
import { ColumnBreaker, type ColumnSetup, type Fit, isBoundary } from './column-breaking.js';
import type { FlowSource } from './flow-source.js';

// Paths merge within a few pages, and those further on seldom change the first break.
const MAX_COLUMNS = 12;
const MAX_PATHS = 24;

interface Path {
  /** The break in question, from which the path starts. */
  readonly first: Fit;
  readonly to: number;
  readonly demerits: number;
}

interface Step {
  readonly slices: number;
  readonly demerits: number;
}

/** What was found for one column further on, which has no footnotes from before it. */
export interface Outlook extends Pick<ColumnSetup, 'room' | 'endsPage' | 'separator'> {
  readonly steps: readonly Step[];
}

const demeritsOf = ({ ratio }: Fit) => (1 + 100 * Math.abs(ratio) ** 3) ** 2;
const cheapest = (paths: Iterable<Path>) => [...paths].sort((a, b) => a.demerits - b.demerits || b.to - a.to);

/** The ways to fill the column that begins at `from`. Each of the pages before it asks, so the answer is kept. */
function stepsFrom(source: FlowSource, from: number, setup: ColumnSetup): readonly Step[] {
  const { room, endsPage, separator, limit } = setup;
  const known = limit === Infinity ? source.outlooksAt(from) : [];
  const same = known.find((each) => each.room === room && each.endsPage === endsPage && each.separator === separator);
  if (same) return same.steps;
  const steps = new ColumnBreaker(source, from, setup)
    .feasible()
    .map((fit) => ({ slices: fit.column.to - from, demerits: demeritsOf(fit) }));
  if (!source.starved) known.push({ room, endsPage, separator, steps });
  return steps;
}

/** `setupAhead(n)` describes the nth column after this one, or gives undefined where lines would be broken anew. */
export function lookAhead(
  source: FlowSource,
  fits: readonly Fit[],
  setupAhead: (columns: number) => ColumnSetup | undefined,
): Fit {
  let paths = cheapest(fits.map((first) => ({ first, to: first.column.to, demerits: demeritsOf(first) })));
  const ended: Path[] = [];
  for (let ahead = 1; ahead <= MAX_COLUMNS; ahead++) {
    const setup = setupAhead(ahead);
    if (!setup || (ended.length === 0 && paths.every(({ first }) => first === paths[0]?.first))) break;
    const [good, loose] = [new Map<number, Path>(), [] as Path[]];
    for (const path of paths) {
      const { first } = path;
      if (isBoundary(source, path.to, setup.limit)) {
        ended.push(path);
        continue;
      }
      for (const step of stepsFrom(source, path.to, setup)) {
        const to = path.to + step.slices;
        const demerits = path.demerits + step.demerits;
        if (demerits < (good.get(to)?.demerits ?? Infinity)) good.set(to, { first, to, demerits });
      }
      const fallback = good.size === 0 && new ColumnBreaker(source, path.to, setup).best(ALWAYS - 1);
      if (fallback) loose.push({ first, to: fallback.column.to, demerits: path.demerits + demeritsOf(fallback) });
    }
    if (good.size === 0) {
      paths = cheapest(loose.length > 0 ? loose : paths);
      break;
    }
    paths = cheapest(good.values()).slice(0, MAX_PATHS);
  }
  return (cheapest(ended)[0] ?? (paths[0] as Path)).first;
}
