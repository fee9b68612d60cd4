import { type Write, write, type Writer } from '../../core/changes/write.ts';
import type { NodeType } from '../../core/node-types.ts';
import { groupBy } from '../../platform/collections.ts';
import type { Transaction } from '../../platform/database/database.ts';
import { carriedTags, editsOf, isUnedited, NO_EDITS, type TagEdits } from './edits.ts';
import { taggingsFor, TagIndexer, type Wanted } from './indexing.ts';
import {
  replaceEdits,
  selectTaggings,
  type StoredTagging,
  touchNodes,
} from './queries/index-writes.ts';
import { type LockedNode, type Taggable } from './taggables.ts';

export const NODES_AT_A_TIME = 500;

export type Edit = (edits: TagEdits, node: LockedNode) => TagEdits;

/** Gives the number of nodes whose tags changed. Call it in the order of `taggables()`. */
export type Retag = (
  taggable: Taggable,
  ids: number[],
  edit: Edit,
  actorId?: number,
) => Promise<number>;

function isSame(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

export function storeEdits(
  tx: Transaction,
  nodeType: NodeType,
  nodes: { id: number; edits: TagEdits }[],
): void {
  if (nodes.length === 0) return;
  const kept = nodes.filter(({ edits }) => !isUnedited(edits));
  replaceEdits(
    tx,
    nodeType,
    nodes.map(({ id }) => id),
    kept,
  );
}

async function retagBatch(
  tx: Write,
  indexer: TagIndexer,
  { nodeType: type, lock, table, touch, revise }: Taggable,
  ids: number[],
  edit: Edit,
  actorId: number | null,
): Promise<number> {
  const nodes = await lock(tx, ids);
  const stored = await editsOf(tx, ids);
  const indexed = groupBy(await selectTaggings(tx, ids), ({ id }) => id);
  const edited: { id: number; edits: TagEdits }[] = [];
  const changedIds: number[] = [];
  const stale: StoredTagging[] = [];
  const missing: Wanted[] = [];
  for (const node of nodes) {
    const { id, description, audience, state } = node;
    const earlier = stored.get(id) ?? NO_EDITS;
    const edits = edit(earlier, node);
    if (!isSame(earlier, edits)) edited.push({ id, edits });

    const [before, after] = [carriedTags(description, earlier), carriedTags(description, edits)];
    const wanted = taggingsFor({ id, description, audience }, after);
    const rows = indexed.get(id) ?? [];
    const isRight = ({ key, root, ordinal, audience: heardBy, nodeType }: StoredTagging): boolean =>
      wanted[ordinal]?.key === key &&
      wanted[ordinal].root === root &&
      heardBy === audience &&
      nodeType === type;
    const right = new Set(rows.filter(isRight).map(({ key }) => key));
    const isIndexed = right.size === rows.length && right.size === wanted.length;
    if (isIndexed && isSame([...before], [...after])) continue;
    changedIds.push(id);
    stale.push(...rows.filter(({ key }) => !right.has(key)));
    missing.push(...wanted.filter(({ key }) => !right.has(key)));
    if (revise) continue;
    tx.record('UPDATED', type, id, {
      ...state,
      tagsGained: [...after.keys()].filter((key) => !before.has(key)),
    });
  }

  await revise?.(tx, changedIds, actorId);
  storeEdits(tx, type, edited);
  if (changedIds.length === 0) return 0;
  indexer.replace(type, stale, missing);
  if (touch) await touchNodes(tx, table, touch, changedIds);
  return changedIds.length;
}

/**
 * Runs a write that changes tags but no texts. Each node that is passed to `retag` is indexed from
 * its text and edits, and is recorded as updated if that changed its tags.
 */
export function retagging<T>(
  writer: Writer,
  work: (retag: Retag, tx: Write) => Promise<T>,
): Promise<T> {
  return write(writer, async (tx) => {
    const indexer = new TagIndexer(tx);
    const result = await work(async (taggable, ids, edit, actorId) => {
      const sorted = [...new Set(ids)].sort((a, b) => a - b);
      let changed = 0;
      while (sorted.length > 0)
        changed += await retagBatch(
          tx,
          indexer,
          taggable,
          sorted.splice(0, NODES_AT_A_TIME),
          edit,
          actorId ?? null,
        );
      return changed;
    }, tx);
    indexer.finish();
    return result;
  });
}
