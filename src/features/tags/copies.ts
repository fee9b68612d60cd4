// How a node's tags are kept in its revisions and in the trash, and how they are put back.
import type { CopiedTable } from '../../core/history/row-copies.ts';
import type { NodeType } from '../../core/node-types.ts';
import type { Transaction } from '../../platform/database/database.ts';
import { raw } from '../../platform/database/sql.ts';
import { NO_EDITS, type TagEdits } from './edits.ts';
import { TagIndexer } from './indexing.ts';
import { storeEdits } from './retagging.ts';

export const RELATED_TAGS: CopiedTable['related'] = {
  tags: {
    sql: 'ARRAY(SELECT key FROM taggings WHERE node_id = m.id ORDER BY ordinal)',
    type: 'text[] COLLATE "C"',
    source: { table: 'taggings', nodeColumn: 'node_id', ifNone: "'{}'" },
  },
  tag_edits: {
    sql: '(SELECT edits FROM tag_edits WHERE node_id = m.id)',
    type: 'json',
    source: { table: 'tag_edits', nodeColumn: 'node_id', ifNone: 'NULL' },
  },
};

export interface CopiedText {
  id: number;
  description: string | null;
  tagEdits: TagEdits | null;
}

/** The columns of a copy `m` that make a `CopiedText`. */
export const COPIED_TEXT = raw('m.id, m.description, m.tag_edits AS "tagEdits"');

/**
 * Gives nodes the tags that they had in copies, in place of any that they have now. A caller that
 * passes its own indexer finishes it too.
 */
export async function restoreTags(
  tx: Transaction,
  nodeType: NodeType,
  copies: CopiedText[],
  ownIndexer?: TagIndexer,
): Promise<void> {
  const nodes = copies.map((copy) => ({ ...copy, edits: copy.tagEdits ?? NO_EDITS }));
  storeEdits(tx, nodeType, nodes);
  const indexer = ownIndexer ?? new TagIndexer(tx);
  await indexer.remove(...nodes.map(({ id }) => id));
  indexer.add(nodeType, nodes);
  if (!ownIndexer) indexer.finish();
}
