import type { NodeType } from '../changes/log.ts';
import { getOrCreate } from '../platform/collections.ts';
import type { Queryable } from '../platform/database/database.ts';
import { sql } from '../platform/database/sql.ts';
import { checkText } from '../platform/input.ts';
import { rootOf, type TagKey, tagsIn } from './keys.ts';

export const MAX_DESCRIPTION_LENGTH = 100_000;

export function checkDescription<T extends string | null | undefined>(description: T): T {
  return checkText('description', description, MAX_DESCRIPTION_LENGTH);
}

/**
 * Changes the index within one transaction. Counts are written together by `finish`: a popular
 * tag's row is then locked only briefly, however long an import takes.
 */
export class TagIndexer {
  readonly #tx: Queryable;
  readonly #counts = new Map<TagKey, { displayName: string; delta: number }>();

  constructor(tx: Queryable) {
    this.#tx = tx;
  }

  async add(
    nodeType: NodeType,
    nodes: readonly { id: number; description: string | null }[],
  ): Promise<void> {
    const taggings = nodes.flatMap(({ id, description }) =>
      [...tagsIn(description)].map(([key, displayName], ordinal) => {
        this.#count(key, displayName, 1);
        return { id, key, root: rootOf(key), ordinal };
      }),
    );
    if (taggings.length === 0) return;
    await this.#tx.execute(sql`
      INSERT INTO taggings (node_id, node_type, key, root, ordinal)
      SELECT id, ${nodeType}, key, root, ordinal
      FROM json_to_recordset(${JSON.stringify(taggings)}::text::json) AS given (id int, key text, root text, ordinal int)`);
  }

  async remove(nodeId: number): Promise<void> {
    const removed = await this.#tx.query<{ key: TagKey }>(
      sql`DELETE FROM taggings WHERE node_id = ${nodeId} RETURNING key`,
    );
    for (const { key } of removed) this.#count(key, key.slice(1), -1);
  }

  async finish(): Promise<void> {
    const counts = [...this.#counts]
      .map(([key, count]) => ({ key, ...count }))
      .filter(({ delta }) => delta !== 0);
    if (counts.length === 0) return;
    // In key order, so that two writes with the same tags can't deadlock.
    await this.#tx.execute(sql`
      INSERT INTO tags (key, display_name, count)
      SELECT * FROM json_to_recordset(${JSON.stringify(counts)}::text::json) AS given (key text, "displayName" text, delta int)
      ORDER BY key COLLATE "C"
      ON CONFLICT (key) DO UPDATE SET count = tags.count + excluded.count`);
    const lowered = counts.filter(({ delta }) => delta < 0).map(({ key }) => key);
    if (lowered.length > 0)
      await this.#tx.execute(sql`DELETE FROM tags WHERE key = ANY(${lowered}) AND count = 0`);
  }

  #count(key: TagKey, displayName: string, delta: number): void {
    getOrCreate(this.#counts, key, () => ({ displayName, delta: 0 })).delta += delta;
  }
}

/** For one node, new or locked by the transaction. A deleted node's description is null. */
export async function reindex(
  tx: Queryable,
  nodeType: NodeType,
  id: number,
  descriptions: { before: string | null; after: string | null },
): Promise<void> {
  if (descriptions.before === descriptions.after) return;
  const indexer = new TagIndexer(tx);
  if (descriptions.before !== null) await indexer.remove(id);
  await indexer.add(nodeType, [{ id, description: descriptions.after }]);
  await indexer.finish();
}
