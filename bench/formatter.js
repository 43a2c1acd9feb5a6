/** Formats each shape at one size and at ten times that, and fails if time grows much faster than size. */
import { formatFo } from '../dist/index.js';
import { SHAPES } from './shapes.js';

const RUNS = 5;
// Ten, and room for the garbage collector's larger heap.
const MAX_GROWTH = 15;

async function measure(fo) {
  const times = [];
  let result;
  for (let run = 0; run < RUNS; run++) {
    const began = performance.now();
    result = await formatFo(fo, { strict: true });
    times.push(performance.now() - began);
  }
  return { ms: times.toSorted((a, b) => a - b)[RUNS >> 1], pages: result.pages, kilobytes: result.body.length / 1024 };
}

const wanted = new RegExp(process.argv[2] ?? '');
const rows = {};
for (const [name, [size, make]] of Object.entries(SHAPES).filter(([name]) => wanted.test(name))) {
  // The larger one goes first, which also warms the code for the smaller.
  const [large, small] = [await measure(make(size * 10)), await measure(make(size))];
  const growth = large.ms / small.ms;
  // Outgrowing V8's young generation costs once. A curve shows in the next tenfold too.
  const further = growth > MAX_GROWTH ? (await measure(make(size * 100))).ms / large.ms : undefined;
  if (further > MAX_GROWTH) process.exitCode = 1;
  rows[name] = {
    size,
    ms: Math.round(small.ms),
    'ms at 10x': Math.round(large.ms),
    growth: Number(growth.toFixed(1)),
    ...(further && { 'growth to 100x': Number(further.toFixed(1)) }),
    'pages at 10x': large.pages,
    'kB at 10x': Math.round(large.kilobytes),
  };
}
console.table(rows);
