import { type Caller, requireRole } from '../accounts/caller.ts';
import type { NodeType } from '../changes/log.ts';
import type { Tag } from '../generated/prisma/client.ts';
import { groupBy, only } from '../platform/collections.ts';
import type { Queryable } from '../platform/database/database.ts';
import { escapeLike, sql } from '../platform/database/sql.ts';
import { type Listing, pageSize } from '../platform/paging.ts';
import type { Services } from '../services.ts';
import { checkDescription } from './indexing.ts';
import { findsSql, hashtagKey } from './keys.ts';
import { parseText, type TextToken } from './tokens.ts';

export const DEFAULT_SUGGESTIONS = 25;

export interface Hit {
  id: number;
  nodeType: NodeType;
}

export function searchHashtag(
  { db }: Services,
  caller: Caller,
  tag: string,
  types: NodeType[],
): Listing<Hit> {
  requireRole(caller, 'OBSERVER');
  const where = sql`${findsSql(hashtagKey('tag', tag))} AND node_type = ANY(${types})`;
  return {
    fetch: ({ beforeId, limit }) =>
      db.query(sql`
        SELECT DISTINCT ON (node_id) node_id AS id, node_type AS "nodeType" FROM taggings
        WHERE ${where} AND node_id < ${beforeId} ORDER BY node_id DESC LIMIT ${limit}`),
    count: async () =>
      only(
        await db.query<{ count: number }>(
          sql`SELECT count(DISTINCT node_id)::int FROM taggings WHERE ${where}`,
        ),
      ).count,
  };
}

export function suggestHashtags(
  { db }: Services,
  caller: Caller,
  { match, first }: { match?: string | null; first?: number | null },
): Promise<Tag[]> {
  requireRole(caller, 'OBSERVER');
  const prefix = hashtagKey('match', match ?? '');
  return db.query(sql`
    SELECT key, display_name AS "displayName", count FROM tags
    WHERE key LIKE ${`${escapeLike(prefix)}%`} ORDER BY key LIMIT ${pageSize(first, DEFAULT_SUGGESTIONS)}`);
}

export async function hashtagsOf(db: Queryable, nodeIds: number[]): Promise<Map<number, Tag[]>> {
  const rows = await db.query<Tag & { nodeId: number }>(sql`
    SELECT node_id AS "nodeId", key, display_name AS "displayName", count
    FROM taggings JOIN tags USING (key)
    WHERE node_id = ANY(${nodeIds}) AND key LIKE '#%' ORDER BY ordinal`);
  return groupBy(rows, ({ nodeId }) => nodeId);
}

export function tokensOf(caller: Caller, text: string): TextToken[] {
  requireRole(caller, 'OBSERVER');
  return parseText(checkDescription(text));
}
