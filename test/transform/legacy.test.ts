/** What published suites rely on and SaxonJS lacks, in stylesheets of our own. */
import { expect, test } from 'vitest';
import { folder, problemOf, startGateway, textOf, value } from '../gateway/support.js';

const module = (content, version = '1.0') =>
  `<xsl:stylesheet version="${version}" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:my="urn:my"
    xmlns:func="http://exslt.org/functions" xmlns:str="http://exslt.org/strings" extension-element-prefixes="func">${content}</xsl:stylesheet>`;
const printing = (expressions) =>
  `<xsl:output method="text"/><xsl:template match="/">${expressions.map(value).join('|')}</xsl:template>`;

const CALLS = {
  'my:factorial(5)': '120',
  'my:scaled(a/n[1])': '20',
  'my:scaled (a/n[1], 1000000 * 5)': '10000000',
  'count(a/n[my:own() = 3])': '1',
  'my:last(a/n)/../@unit': 'kg',
  'count(my:last(a/none))': '0',
  "my:nothing() = ''": 'true',
  'my:tagged(2)/b': '2',
  $global: '6',
  'my:twice()': 'importer',
  'my:portable()': 'native',
  "count(str:split('a b'))": '2',
  "function-available('my:own') and element-available('func:result')": 'true',
};

const ATTRIBUTE_CONTENTS = {
  '0.5pt solid #888': '0.5pt solid #888',
  ' 100% - (2 * 1em) ': ' 100% - (2 * 1em) ',
  "it's &lt; 1": "it's < 1",
  'a\nb': 'a\nb',
  'a<!-- c -->b': 'ab',
  [`n${value('1 + 1')}`]: 'n2',
  '  ': '',
};
const attributes = (version) =>
  module(
    `<xsl:output method="text"/><xsl:attribute-set name="all">${Object.keys(ATTRIBUTE_CONTENTS)
      .map((content, at) => `<xsl:attribute name="a{${at}}" >${content}</xsl:attribute>`)
      .join('')}</xsl:attribute-set>
    <xsl:template match="/"><xsl:variable name="made"><e xsl:use-attribute-sets="all"/></xsl:variable>
      ${value("string-join($made/e/@*, '|')")}</xsl:template>`,
    version,
  );

const suite = folder({
  'xsl/main.xsl': module(`<xsl:include href="parts/part.xsl"/>${printing(["document('words.xml')", 'my:part()'])}`),
  'secret.xsl': module(printing(['1'])),
  'xsl/words.xml': '<w>beside</w>',
  'xsl/parts/part.xsl': module(
    `<func:function name="my:part"><func:result select="document('../words.xml')"/></func:function>`,
  ),
  'xsl/broken.xsl': module(`<xsl:template match="/">\n${value('1 +')}</xsl:template>`),
});

const { post } = await startGateway({
  catalog: { 'urn:suite:': `${suite}/xsl/` },
  files: {
    'attributes1.xsl': attributes('1.0'),
    'attributes3.xsl': attributes('3.0'),
    'named.xsl': module('<xsl:import href="urn:suite:main.xsl"/>'),
    'outside.xsl': module('<xsl:import href="urn:suite:..%2Fsecret.xsl"/>'),
    'misnamed.xsl': module('<xsl:import href="urn:suite:broken.xsl"/>'),
    'calls.xsl': module(`<xsl:import href="lib/functions.xsl"/><xsl:variable name="global" select="my:factorial(3)"/>
      ${printing(Object.keys(CALLS))}<xsl:template name="my:own"/>
      <func:function name="my:twice"><func:result select="'importer'"/></func:function>`),
    'lib/functions.xsl': module(`<xsl:include href="absent.xsl" use-when="false()"/>
      <func:function name="my:factorial"><xsl:param name="n"/><xsl:choose>
        <xsl:when test="$n &lt; 2"><func:result select="1"/></xsl:when>
        <xsl:otherwise><func:result select="$n * my:factorial($n - 1)"/></xsl:otherwise>
      </xsl:choose></func:function>
      <func:function name="o:scaled" xmlns:o="urn:my"><xsl:param name="n"/><xsl:param name="by" select="10"/>
        <func:result select="$n * $by"/></func:function>
      <func:function name="my:own"><func:result select="number(.)"/></func:function>
      <func:function name="my:last"><xsl:param name="all"/><func:result select="$all[last()]"/></func:function>
      <func:function name="my:nothing"/>
      <func:function name="my:tagged"><xsl:param name="n"/><func:result><b>${value('$n')}</b></func:result></func:function>
      <func:function name="my:twice"><func:result select="'imported'"/></func:function>
      <func:function name="my:portable"><func:result select="'exslt'"/></func:function>
      <xsl:function name="my:portable"><xsl:sequence select="'native'"/></xsl:function>
      <func:function name="str:split"><xsl:param name="text"/><func:result select="/.."/></func:function>`),
    'faulty.xsl':
      module(`<func:function name="my:a">\n<xsl:param name="n"/>\n<func:result select="$n"/>\n</func:function>
      <xsl:template match="/">\n${value('my:a(1 +)')}</xsl:template>`),
    'spaces.xsl': module(`<xsl:strip-space elements="p q"/><xsl:preserve-space elements="r"/>
      <xsl:output method="html" indent="yes"/><xsl:include href="more-spaces.xsl"/><xsl:strip-space elements="r"/>
      ${printing(['p', 'q', 'r'].map((name) => `count(a/${name}/text())`))}`),
    'more-spaces.xsl': module('<xsl:preserve-space elements="p"/><xsl:output method="xml" indent="no"/>'),
    'amounts.xsl': module(
      `<xsl:import href="formats.xsl"/>${printing([
        "format-number(a/none, '0,00', 'blank')",
        "format-number(a/n[1], '0,00', 'blank')",
        "a/none => format-number('0,00', 'blank')",
        "format-number(a/none, '0.00')",
      ])}<xsl:template name="old" version="1.0">${value("format-number(a/n * 2, '0') != 1")}</xsl:template>`,
      '3.0',
    ),
    'formats.xsl': module('<xsl:decimal-format name="blank" decimal-separator="," grouping-separator="." NaN=""/>'),
  },
});

const run = (xsl) => post(`/pipe?xsl=${xsl}`, '<a unit="kg"><n>2</n><n>3</n><p> </p><q> </q><r> </r></a>');

test("func:function has defaults, its caller's context node, and any kind of result", async () => {
  const results = (await textOf(run('calls.xsl'))).split('|');
  expect(Object.fromEntries(Object.keys(CALLS).map((call, index) => [call, results[index]]))).toEqual(CALLS);
});

test('a fault after a func:function keeps its line and its words', async () => {
  const { line, detail } = await problemOf(run('faulty.xsl'));
  expect(line).toBe(7);
  expect(detail).toContain('my:a(1 +)');
});

test.each(['attributes1.xsl', 'attributes3.xsl'])(
  '%s: an attribute has the text that it is written with',
  async (name) => {
    expect((await textOf(run(name))).split('|')).toEqual(Object.values(ATTRIBUTE_CONTENTS));
  },
);

test('of conflicting rules for space or for the output, the last counts', async () => {
  expect(await textOf(run('spaces.xsl'))).toBe('1|0|0');
});

test('a decimal format with NaN="" prints nothing for a missing amount', async () => {
  expect(await textOf(run('amounts.xsl'))).toBe('|2,00||NaN');
});

test('a module that a catalog finds by a URN reads the files beside it, and is named in a fault', async () => {
  expect(await textOf(run('named.xsl'))).toBe('beside|beside');
  expect(await problemOf(run('misnamed.xsl'))).toMatchObject({ file: 'urn:suite:broken.xsl', line: 3 });
  expect((await problemOf(run('outside.xsl'))).status).toBe(403);
});
