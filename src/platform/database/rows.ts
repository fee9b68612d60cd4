// Turns the driver's text into row objects, as pg's own parsers would. A page spends much of its
// time here, so each list of columns gets a function of its own, which V8 can optimise for it.
import { LRUCache } from 'lru-cache';
import pg from 'pg';
import { getOrCreate } from '../collections.ts';
import { parseUtcTime } from '../utc-time.ts';

export type Parser<Value = string> = (value: Value) => unknown;
type TextRow = (string | null)[];
type RowReader = (values: readonly unknown[], index: number) => object;
type Columns = readonly Pick<pg.FieldDef, 'name' | 'dataTypeID'>[];

const { FLOAT8, INT4, TEXT, TIMESTAMPTZ } = pg.types.builtins;
const JSON_TYPE: number = pg.types.builtins.JSON;
const parseAnyTime = pg.types.getTypeParser(TIMESTAMPTZ) as Parser;
const unparsed: Parser = (text) => text;

const PARSERS = new Map<number, Parser>([
  [FLOAT8, Number],
  [INT4, Number],
  [TEXT, unparsed],
  [JSON_TYPE, unparsed],
  [TIMESTAMPTZ, (text) => parseUtcTime(text) ?? parseAnyTime(text)],
]);

/** With these types, pg leaves each value as text. */
export const AS_TEXT: pg.CustomTypesConfig = { getTypeParser: () => unparsed };

const SHORT_VALUE = 200;

const readers = new LRUCache<string, RowReader>({ max: 500 });

export function parserOf(type: number): Parser {
  return PARSERS.get(type) ?? (pg.types.getTypeParser(type) as Parser);
}

/** `valueAt` gives the code that finds a column's value among the reader's two arguments. */
export function compileReader(
  columns: Columns,
  parsers: Parser<never>[] = columns.map(({ dataTypeID }) => parserOf(dataTypeID)),
  valueAt = (at: number): string => `values[${at}]`,
): RowReader {
  // The names come from Waymark's own SQL, and are quoted all the same.
  const properties = columns.map(
    ({ name }, at) =>
      `${JSON.stringify(name)}: ${valueAt(at)} === null ? null : parse${at}(${valueAt(at)})`,
  );
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the code holds no user's text
  const bind = new Function(
    ...parsers.map((_, at) => `parse${at}`),
    `return (values, index) => ({ ${properties.join()} })`,
  ) as (...parsers: Parser<never>[]) => RowReader;
  return bind(...parsers);
}

/** One call for a column of short values takes little over half the time of a call for each. */
function parseJsonColumn(rows: unknown[][], at: number): void {
  const texts = rows.map((row) => (row[at] ?? 'null') as string);
  const values = texts.every(({ length }) => length <= SHORT_VALUE)
    ? (JSON.parse(`[${texts.join()}]`) as unknown[])
    : texts.map((text): unknown => JSON.parse(text));
  rows.forEach((row, index) => (row[at] = values[index]));
}

export function rowsOf<Row>({ fields, rows }: { fields: Columns; rows: TextRow[] }): Row[] {
  if (rows.length === 0) return [];
  let signature = '';
  for (const [at, { name, dataTypeID }] of fields.entries()) {
    signature += `${dataTypeID} ${name},`;
    if (dataTypeID === JSON_TYPE) parseJsonColumn(rows, at);
  }
  return rows.map(
    getOrCreate<string, RowReader>(readers, signature, () => compileReader(fields)),
  ) as Row[];
}
