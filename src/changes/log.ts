import type { ChangeKind } from '../generated/prisma/enums.ts';
import { only } from '../platform/collections.ts';
import type { Queryable } from '../platform/database/database.ts';
import { sql } from '../platform/database/sql.ts';

export const CHANGE_CHANNEL = 'waymark_changes';

export const NODE_TYPES = ['User', 'File', 'Marker', 'Overlay', 'Channel', 'Message'] as const;
export type NodeType = (typeof NODE_TYPES)[number];

export interface NewChange {
  kind: ChangeKind;
  nodeType: NodeType;
  nodeId: number;
  previous?: object;
}

export interface Change extends Omit<NewChange, 'previous'> {
  /** Counts up from 1, in commit order, without gaps. */
  position: number;
}

export interface LogBounds {
  /** The oldest position that a listener can still resume after. */
  start: number;
  head: number;
}

/**
 * The ordering guard, and the last statement of a write. Moving the head locks its row until
 * commit, so positions become visible in order and a reader never steps over one that is late.
 */
export async function appendChanges(tx: Queryable, changes: readonly NewChange[]): Promise<number> {
  const rows = await tx.query<{ head: number }>(sql`
    WITH head AS (
      UPDATE change_head SET position = position + ${changes.length}::int RETURNING position
    ), appended AS (
      INSERT INTO changes (position, kind, node_type, node_id, previous)
      SELECT head.position - ${changes.length}::int + n, kind, "nodeType", "nodeId", previous
      FROM head, ROWS FROM (
        json_to_recordset(${JSON.stringify(changes)}::text::json)
          AS (kind change_kind, "nodeType" text, "nodeId" int, previous json)
      ) WITH ORDINALITY AS given (kind, "nodeType", "nodeId", previous, n)
    )
    SELECT position::float8 AS head, pg_notify(${CHANGE_CHANNEL}, position::text)::text FROM head`);
  return only(rows).head;
}

export function readChanges(db: Queryable, after: number, through: number): Promise<Change[]> {
  return db.query(sql`
    SELECT position::float8, kind, node_type AS "nodeType", node_id AS "nodeId"
    FROM changes WHERE position > ${after} AND position <= ${through}
    ORDER BY changes.position`);
}

export async function readLogId(db: Queryable): Promise<string> {
  return (await db.prisma.changeHead.findFirstOrThrow()).logId;
}

export async function readBounds(db: Queryable): Promise<LogBounds> {
  const rows = await db.query<LogBounds>(sql`
    SELECT coalesce((SELECT min(position) - 1 FROM changes), position)::float8 AS start,
           position::float8 AS head
    FROM change_head`);
  return only(rows);
}

/** Removes from the old end only, so what remains has no gaps whatever the clock did. */
export async function pruneChanges(db: Queryable, retentionDays: number): Promise<void> {
  await db.execute(sql`
    DELETE FROM changes WHERE position < coalesce(
      (SELECT position FROM changes
       WHERE created_at > now() - ${retentionDays}::float8 * interval '1 day'
       ORDER BY position LIMIT 1),
      (SELECT position + 1 FROM change_head))`);
}
