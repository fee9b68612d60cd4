// Revisions and the trash keep a row as a JSON object of its columns, each in its text form, which
// PostgreSQL reads back without loss. The columns come from the catalog, so a migration can add one
// without touching either. Rows are copied inside the database and never pass through Node.
import type { Queryable } from '../../platform/database/database.ts';
import { sql } from '../../platform/database/sql.ts';

/** A value from another table that is kept with a row. */
export interface RelatedValue {
  /** SQL about the row `m`. */
  sql: string;
  type: string;
  /** The rows that it is read from, and SQL for the value of a node that has none. */
  source?: { table: string; nodeColumn: string; ifNone: string };
}

export interface CopiedTable {
  table: string;
  related?: Record<string, RelatedValue>;
}

export interface Column extends Pick<RelatedValue, 'source'> {
  name: string;
  /** The SQL type, with its collation if that is not the default. */
  type: string;
  /** SQL for the column's value in the live row `m`. */
  sql: string;
  /** The default of a required column, for copies that were made before the column existed. */
  fallback?: string | null;
  isWritable?: boolean;
}

// Every database that a server uses has had the same migrations.
const columnsByTable = new Map<string, Column[]>();

/** The table's own columns, followed by its related values. */
export async function columnsOf(db: Queryable, { table, related }: CopiedTable): Promise<Column[]> {
  const own =
    columnsByTable.get(table) ??
    (await db.query<Column>(sql`
      SELECT attname::text AS name, 'm.' || attname AS sql, attgenerated = '' AS "isWritable",
        format_type(atttypid, atttypmod) || CASE WHEN attcollation <> typcollation
          THEN ' COLLATE ' || attcollation::regcollation::text ELSE '' END AS type,
        CASE WHEN attnotnull AND attgenerated = '' THEN pg_get_expr(adbin, adrelid) END AS fallback
      FROM pg_attribute JOIN pg_type ON pg_type.oid = atttypid
        LEFT JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)
      WHERE attrelid = ${table}::text::regclass AND attnum > 0 AND NOT attisdropped
      ORDER BY attnum`));
  columnsByTable.set(table, own);
  return [...own, ...Object.entries(related ?? {}).map(([name, value]) => ({ name, ...value }))];
}

/** SQL for a copy of these columns. */
export function copyOf(columns: readonly Pick<Column, 'name' | 'sql'>[]): string {
  // In the order that jsonb keeps its keys in, they need no sorting for each row.
  const sorted = columns.toSorted(
    ({ name: one }, { name: other }) => one.length - other.length || (one < other ? -1 : 1),
  );
  const names = sorted.map(({ name }) => name).join();
  const values = sorted.map(({ sql }) => `(${sql})::text`).join();
  return `jsonb_object('{${names}}', ARRAY[${values}]::text[])`;
}

/** SQL that reads one column from a copy. */
export function valueIn(copy: string, { name, type, fallback }: Column): string {
  const value = `(${copy}->>'${name}')::${type}`;
  return fallback ? `coalesce(${value}, ${fallback})` : value;
}
