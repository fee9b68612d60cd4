import { enabledNodeTypes } from '../graphql/nodes.ts';
import { byId } from '../platform/collections.ts';
import { sql } from '../platform/database/sql.ts';
import type { Services } from '../services.ts';
import type { TagUse } from './catalogue.ts';
import type { TagEdits } from './edits.ts';
import type { TagKey } from './keys.ts';
import { FIRST_SPELLING, IS_PRIVATE } from './visibility.ts';

/** The count is null where private channels use the tag too, so that it depends on who asks. */
export interface CarriedTag extends Omit<TagUse, 'count'> {
  count: number | null;
}

export interface NodeTags {
  id: number;
  tags: CarriedTag[];
  edits: TagEdits | null;
}

/** The same for all who may see the nodes, so that a subscription's listeners can share it. */
export async function tagsOfNodes(
  { db, config }: Services,
  nodeIds: number[],
): Promise<Map<number, NodeTags>> {
  const uses = sql`FROM tags WHERE key = t.key AND node_type = ANY(${enabledNodeTypes(config)})`;
  return byId(
    await db.query<NodeTags>(sql`
      SELECT id, (SELECT edits FROM tag_edits WHERE node_id = id), (
        SELECT coalesce(json_agg(json_build_object(
          'key', key,
          'displayName', coalesce(
            (SELECT ${FIRST_SPELLING} ${uses} AND (NOT ${IS_PRIVATE} OR audience = t.audience)),
            substr(key, 2)),
          'count', (SELECT CASE WHEN NOT bool_or(${IS_PRIVATE}) THEN sum(count) END ${uses})
        ) ORDER BY ordinal), '[]')
        FROM taggings t WHERE node_id = id
      ) AS tags
      FROM unnest(${nodeIds}::int[]) id`),
  );
}

/** The ids of the users that mentions stand for. */
export async function usersMentioned(
  { db }: Services,
  keys: TagKey[],
): Promise<Map<TagKey, number>> {
  const users = await db.query<{ key: TagKey; id: number }>(sql`
    SELECT '@' || callsign_key AS key, id FROM users
    WHERE callsign_key = ANY(${keys.map((key) => key.slice(1))})`);
  return new Map(users.map(({ key, id }) => [key, id]));
}
