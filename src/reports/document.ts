/** An Imixs document: item names, in lower case, each with a list of values. It is plain JSON, and never changed. */

export const INTEGER_TYPES = ['int', 'long', 'short', 'byte', 'integer'] as const;
export const SCALAR_TYPES = [
  ...INTEGER_TYPES,
  ...(['float', 'double', 'decimal', 'boolean', 'dateTime', 'base64Binary'] as const),
];
export type ScalarType = (typeof SCALAR_TYPES)[number];

/** Kept as text, so that a long or a decimal loses no digit. */
export interface Scalar {
  type: ScalarType;
  text: string;
}

export type Value =
  | string
  | null
  | Scalar
  /** A child record. Its names keep their case, since those of `$file` are file names. */
  | { type: 'map'; items: Document }
  | { type: 'list'; values: readonly Value[] }
  /** Well-formed XML that is written as it is. Never stored. */
  | { type: 'markup'; text: string };

export type Document = Readonly<Record<string, readonly Value[]>>;

export type Generation = 'old' | 'new';

const NONE: readonly Value[] = [];

export function valuesOf(document: Document, name: string): readonly Value[] {
  const values = document[name];
  // What an object inherits, such as `constructor`, is never an array.
  return Array.isArray(values) ? values : NONE;
}

export function textOf(value: Value | undefined): string {
  if (typeof value === 'string') return value;
  if (!value) return '';
  if (value.type === 'list') return `[${value.values.map(textOf).join(', ')}]`;
  if (value.type !== 'map') return value.text;
  const entries = Object.entries(value.items).map(([name, values]) => `${name}=${textOf({ type: 'list', values })}`);
  return `{${entries.join(', ')}}`;
}

/** The first value of the first of these items that is not blank, trimmed. */
export function firstText(document: Document, ...names: string[]): string {
  return names.map((name) => textOf(valuesOf(document, name)[0]).trim()).find(Boolean) ?? '';
}

export const idOf = (document: Document): string => firstText(document, '$uniqueid');

export function hasType<T extends string>(value: Value | undefined, type: T): value is Value & object & { type: T } {
  return typeof value === 'object' && value?.type === type;
}

export const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** Also of text that spells a number. */
export function numberOf(value: Value | undefined): number | undefined {
  const text = textOf(value).trim();
  return DECIMAL.test(text) && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

/** A time with no zone is in the server's, and a date with no time is its midnight. */
export function parseTime(text: string): number | undefined {
  const [, day, time = '00:00', zone = ''] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?))?(Z|[+-]\d\d:\d\d)?$/.exec(text) ?? [];
  const parsed = Date.parse(`${day}T${time}${zone}`);
  if (!day || Number.isNaN(parsed)) return undefined;
  // Date.parse rolls 30 February over into March.
  return day.slice(8) <= '28' || new Date(day).toISOString().startsWith(day) ? parsed : undefined;
}

/** Only of a real date: one stored as a string is text. */
export function dateOf(value: Value | undefined): Date | undefined {
  if (!hasType(value, 'dateTime')) return undefined;
  // It was checked when it was read, so the usual form needs no second look.
  return new Date(value.text[10] === 'T' ? value.text : (parseTime(value.text) ?? Number.NaN));
}

export const dateValue = (date: Date): Scalar => ({ type: 'dateTime', text: date.toISOString() });

/** Printed as Java does: `12.0`, `1.5E7`. */
export function doubleValue(number: number, type: 'double' | 'float' = 'double'): Scalar {
  if (!Number.isFinite(number)) return { type, text: String(number).replace('Infinity', 'INF') };
  const size = Math.abs(number);
  const plain = size === 0 || (size >= 1e-3 && size < 1e7);
  const [digits = '', exponent] = (plain ? String(number) : number.toExponential()).split('e');
  const mantissa = digits.includes('.') ? digits : `${digits}.0`;
  return { type, text: plain ? mantissa : `${mantissa}E${Number(exponent)}` };
}

export function integerValue(number: number | bigint): Scalar {
  return { type: number >= -(2 ** 31) && number < 2 ** 31 ? 'int' : 'long', text: BigInt(number).toString() };
}

/** Gives nothing if the text is not of that type. */
export function scalarOf(type: ScalarType, given: string): Scalar | undefined {
  const text = given.trim();
  switch (type) {
    case 'double':
    case 'float':
      if (/^(NaN|-?INF)$/.test(text)) return { type, text };
      return DECIMAL.test(text) ? doubleValue(Number(text), type) : undefined;
    case 'decimal':
      return DECIMAL.test(text) ? { type, text } : undefined;
    case 'boolean':
      return /^(true|false|1|0)$/i.test(text) ? { type, text: String(/^[t1]/i.test(text)) } : undefined;
    case 'dateTime': {
      // Databases write a space for the T, and Java an offset with no colon. A stylesheet can cast neither.
      const spelled = text.replace(' ', 'T').replace(/(:\d\d(?:\.\d+)?[+-]\d\d)(\d\d)$/, '$1:$2');
      return parseTime(spelled) === undefined ? undefined : { type, text: spelled };
    }
    case 'base64Binary':
      return /[^\w+/=\s]/.test(text) ? undefined : { type, text: text.replace(/\s/g, '') };
    default:
      return /^[+-]?\d+$/.test(text) ? { type, text: text.replace(/^\+/, '').replace(/^(-?)0+\B/, '$1') } : undefined;
  }
}

/** Exactly these items; a missing one is empty. */
export function selectItems(document: Document, names: readonly string[]): Document {
  return names.length === 0 ? document : Object.fromEntries(names.map((name) => [name, valuesOf(document, name)]));
}

export function withoutItems(document: Document, names: readonly string[]): Document {
  return Object.fromEntries(Object.entries(document).filter(([name]) => !names.includes(name)));
}

export const compareText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

export const sortedItems = (document: Document) => Object.entries(document).sort(([a], [b]) => compareText(a, b));
