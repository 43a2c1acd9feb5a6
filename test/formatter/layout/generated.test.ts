/** Properties that hold for any FO, tried on seeded random documents. LAYOUT_RUNS and LAYOUT_SEED try more. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { footnote, item, master, root, sequence, tag, typesetFo } from './support.js';

const SETTINGS = { seed: Number(process.env.LAYOUT_SEED ?? 3), numRuns: Number(process.env.LAYOUT_RUNS ?? 250) };

// Far more than any of these documents needs, so that a layout that never ends fails quickly.
const LIMIT = { maxPages: 1000 };

const some = (...attributes) => fc.subarray(attributes, { maxLength: 2 }).map((chosen) => chosen.join(' '));
const list = (arbitrary, maxLength, minLength = 0) =>
  fc.array(arbitrary, { minLength, maxLength }).map((parts) => parts.join(''));
const element = (name, content, attributes = fc.constant('')) =>
  fc.tuple(content, attributes).map(([inner, written]) => tag(name)(inner, written));

const KEEPS = [
  'keep-together.within-page="always"',
  'keep-together.within-column="2"',
  'keep-with-next="always"',
  'keep-with-previous.within-column="always"',
];
const blockAttributes = some(
  ...KEEPS,
  'break-before="page"',
  'break-after="column"',
  'page-break-after="right"',
  'space-before.optimum="8pt" space-before.maximum="20pt"',
  'margin="3pt"',
  'border="1pt solid" border-after-width.conditionality="retain"',
  'padding="2pt"',
  'span="all"',
  'text-align="justify"',
  'widows="3"',
);
// Each § becomes a word of its own.
const words = fc.integer({ min: 1, max: 14 }).map((count) => ' §'.repeat(count));

const { flow } = fc.letrec((tie) => {
  const deep = { maxDepth: 3, depthIdentifier: 'fo' };
  const cell = element(
    'table-cell',
    tie('inner'),
    some('number-rows-spanned="2"', 'number-columns-spanned="2"', 'padding="1pt"', 'border="2pt solid"'),
  );
  const rows = list(element('table-row', list(cell, 3), some(...KEEPS, 'height="15pt"', 'break-before="page"')), 4);
  const repeated = fc.constantFrom(
    '',
    ...['header', 'footer'].map((name) =>
      tag(`table-${name}`)(tag('table-row')(tag('table-cell')('<block>H</block>'))),
    ),
  );
  const columns = fc.constantFrom('', '<table-column number-columns-repeated="2"/>');
  return {
    flow: list(tie('block'), 6),
    inner: list(tie('block'), 2),
    inline: fc.oneof(
      deep,
      words,
      words,
      element(
        'inline',
        list(fc.oneof(words, tie('block')), 2),
        some('font-size="14pt"', 'keep-together.within-line="always"'),
      ),
      words.map((text) => footnote('*', tag('block')(text))),
      element(
        'float',
        element('block', fc.constant(' § ')),
        fc.constantFrom('float="left"', 'float="right"', 'float="before"'),
      ),
    ),
    block: fc.oneof(
      deep,
      element('block', words, blockAttributes),
      element('block', list(fc.oneof(tie('inline'), tie('block')), 4), blockAttributes),
      element(
        'table',
        fc.tuple(columns, repeated, list(element('table-body', rows), 2)),
        some('border-collapse="separate"', 'table-layout="auto"', ...KEEPS),
      ),
      element(
        'list-block',
        list(
          fc.tuple(tie('inner'), blockAttributes).map(([body, attributes]) => item('-', body, attributes)),
          3,
        ),
      ),
      element('block-container', tie('inner'), blockAttributes),
      element('wrapper', tie('inner')),
    ),
  };
});

const page = (name) =>
  fc
    .record({
      chars: fc.constantFrom(40, 60),
      lines: fc.integer({ min: 8, max: 20 }),
      body: fc.constantFrom('', '', 'column-count="2"'),
    })
    .map((shape) => master({ name, ...shape }));
const choice = (name, condition) => `<conditional-page-master-reference master-reference="${name}" ${condition}/>`;
const CHOICES = tag('page-sequence-master')(
  tag('repeatable-page-master-alternatives')([
    choice('last', 'page-position="last"'),
    choice('odd', 'odd-or-even="odd"'),
    choice('even', ''),
  ]),
  'master-name="page"',
);

const documents = fc.tuple(flow, page('odd'), page('even'), page('last')).map(([content, ...masters]) => {
  // One character for each word, since a narrow cell may break a longer one.
  let count = 0;
  const fo = root([...masters, CHOICES], sequence(content)).replaceAll('§', () =>
    String.fromCodePoint(0x4e00 + count++),
  );
  return { fo, count };
});

const printed = (pages) =>
  pages.flatMap(({ texts }) => texts.flatMap(({ text }) => text.match(/[\u4e00-\u9fff]/g) ?? []));

test('layout ends, and prints every word exactly once', async () => {
  await fc.assert(
    fc.asyncProperty(documents, async ({ fo, count }) => {
      const words = printed((await typesetFo(fo, LIMIT)).pages);
      expect([words.length, new Set(words).size]).toEqual([count, count]);
    }),
    SETTINGS,
  );
});

test('no line runs off the foot of a page without a warning', async () => {
  await fc.assert(
    fc.asyncProperty(documents, async ({ fo }) => {
      const { pages, warnings } = await typesetFo(fo, LIMIT);
      const below = pages.flatMap(({ texts, height }) => texts.filter(({ y }) => y > height));
      expect(below.length === 0 || warnings.some(({ code }) => code === 'overflow')).toBe(true);
    }),
    SETTINGS,
  );
});

const ELASTIC = 'space-before.minimum="0pt" space-before.optimum="5pt" space-before.maximum="12pt"';

/** Long enough for the choice of a break to depend on columns that have not been read yet. */
const elasticProse = fc
  .tuple(
    list(element('block', list(fc.constant('<block>x</block>'), 4, 1), fc.constant(ELASTIC)), 80, 60),
    page('page'),
  )
  .map(([content, masters]) => ({ fo: root(masters, sequence(content)) }));

test.each([
  ['any pages', documents, SETTINGS.numRuns],
  ['pages with elastic spaces', elasticProse, 5],
])('%s do not depend on how the input is cut into pieces', async (_, arbitrary, numRuns) => {
  const placesOf = ({ pages }) =>
    pages.map(({ texts }) => texts.map(({ text, x, y }) => `${text}@${x},${y}`).join(' '));
  await fc.assert(
    fc.asyncProperty(arbitrary, fc.integer({ min: 20, max: 300 }), async ({ fo }, size) => {
      async function* pieces() {
        for (let at = 0; at < fo.length; at += size) yield fo.slice(at, at + size);
      }
      expect(placesOf(await typesetFo(pieces(), LIMIT))).toEqual(placesOf(await typesetFo(fo, LIMIT)));
    }),
    { ...SETTINGS, numRuns },
  );
});
