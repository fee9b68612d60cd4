// COPY stores many rows in about two thirds of the time that an INSERT takes.
import pg from 'pg';

/** A COPY statement with its rows. `target` is a table and its columns, as in `tags (key, count)`. */
export interface Copy {
  target: string;
  chunks: readonly Buffer[];
}

/** A list or an object goes as JSON. */
export type CopyValue = string | number | object | null | undefined;

const SPECIAL = /[\\\n\r\t]/;
const ALL_SPECIAL = new RegExp(SPECIAL, 'g');
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t' };

function fieldOf(value: CopyValue): string {
  if (value == null) return '\\N';
  if (typeof value === 'number') return String(value);
  if (value instanceof Date) return value.toISOString();
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  return SPECIAL.test(text) ? text.replace(ALL_SPECIAL, (found) => ESCAPES[found] ?? found) : text;
}

/** Writes rows in COPY's text format. */
export function copyChunkOf(rows: readonly (readonly CopyValue[])[]): Buffer {
  return Buffer.from(rows.map((row) => `${row.map(fieldOf).join('\t')}\n`).join(''));
}

interface CopyConnection extends pg.Connection {
  sendCopyFromChunk(chunk: Buffer): void;
  endCopyFrom(): void;
}

/**
 * Sends the rows right behind the statement, so that other statements can follow at once. If it
 * fails, PostgreSQL drops them. pg-copy-streams waits to be asked, which pg refuses in a pipeline.
 */
export class CopyQuery extends pg.Query {
  constructor({ target, chunks }: Copy, done: (error: Error | undefined) => void) {
    super('', done);
    this.submit = (connection) => {
      const copying = connection as CopyConnection;
      copying.query(`COPY ${target} FROM STDIN`);
      for (const chunk of chunks) copying.sendCopyFromChunk(chunk);
      copying.endCopyFrom();
    };
  }

  /** pg calls this when PostgreSQL asks for the rows, which are on their way by then. */
  handleCopyInResponse(): void {}
}
