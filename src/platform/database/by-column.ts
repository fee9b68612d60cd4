// The driver decodes each value of each row with a call of its own, which is a quarter of a page's
// time. If PostgreSQL sends each column as one JSON list, a call for each column is enough.
import pg from 'pg';
import { compileReader, type Parser, parserOf } from './rows.ts';

const { BOOL, FLOAT8, INT4, TEXT, TIMESTAMPTZ } = pg.types.builtins;
const SAME_IN_JSON = new Set<number>([BOOL, INT4, TEXT, pg.types.builtins.JSON]);
const MILLISECOND_PRECISION = 3;

/** A query that gives the rows of another, column by column. */
export interface ByColumn {
  text: string;
  rowsOf<Row>(result: { rows: (string | null)[][] }): Row[];
}

/** SQL for a column's values in JSON, and the way back from there. */
function encodingOf(column: pg.FieldDef, name: string): { value: string; parse: Parser<never> } {
  const type: number = column.dataTypeID;
  if (SAME_IN_JSON.has(type)) return { value: name, parse: (value: unknown) => value };
  // NaN and the infinities come as text.
  if (type === (FLOAT8 as number)) return { value: name, parse: Number };
  if (type === (TIMESTAMPTZ as number) && column.dataTypeModifier === MILLISECOND_PRECISION) {
    const value = `(date_part('epoch', ${name}) * 1000)::bigint`;
    return { value, parse: (milliseconds: number) => new Date(milliseconds) };
  }
  return { value: `${name}::text`, parse: parserOf(type) };
}

/** `columns` are those that the query `text` gives. Aggregates take its rows in their order. */
export function byColumn(text: string, columns: readonly pg.FieldDef[]): ByColumn {
  const names = columns.map((_, at) => `c${at}`);
  const encodings = columns.map((column, at) => encodingOf(column, `c${at}`));
  const readRow = compileReader(
    columns,
    encodings.map(({ parse }) => parse),
    (at) => `values[${at}][index]`,
  );
  const lists = encodings.map(({ value }) => `json_agg(${value})`);
  return {
    text: `SELECT ${lists.join()} FROM (${text}) AS found (${names.join()})`,
    rowsOf<Row>({ rows: [texts = []] }: { rows: (string | null)[][] }): Row[] {
      const values = texts.map((list) => JSON.parse(list ?? '[]') as unknown[]);
      return (values[0] ?? []).map((_, index) => readRow(values, index) as Row);
    },
  };
}
