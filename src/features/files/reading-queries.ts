import type { Queryable } from '../../platform/database/database.ts';
import { sql } from '../../platform/database/sql.ts';

/** Keeps the outcome of reading a file. The lock makes it a no-op if the file was just deleted. */
export async function storeReading(
  db: Queryable,
  fileId: number,
  key: string,
  outcome: object,
): Promise<void> {
  await db.execute(sql`
    INSERT INTO file_readings SELECT id, ${key}, ${JSON.stringify(outcome)}::text::json
    FROM files WHERE id = ${fileId} FOR KEY SHARE
    ON CONFLICT (file_id) DO UPDATE SET blob_key = excluded.blob_key, outcome = excluded.outcome`);
}

/** The file's extent came from the reading, so it is worked out again too. */
export async function forgetReading(db: Queryable, fileId: number): Promise<void> {
  await db.execute(sql`
    WITH forgotten AS (DELETE FROM file_readings WHERE file_id = ${fileId})
    UPDATE files SET extent_version = NULL WHERE id = ${fileId}`);
}
