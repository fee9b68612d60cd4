// While a file or the node that holds it is in the trash, their attachment waits in
// `trashed_attachments`. It returns once both are back, in whichever order that happens.
// Ids are unique across kinds of node, so these functions take the id of either end.
import type { Queryable, Transaction } from '../../platform/database/database.ts';
import { isAmong, raw, sql } from '../../platform/database/sql.ts';

/** A table with the columns `file_id`, `ordinal`, and one for the node that holds the file. */
export interface AttachmentTable {
  table: string;
  holderColumn: string;
  holderTable: string;
}

/** Call it before deleting these nodes, which deletes their attachments too. */
export function setAside(
  tx: Transaction,
  { table, holderColumn }: AttachmentTable,
  ids: number[],
): void {
  tx.enqueue(sql`
    INSERT INTO trashed_attachments SELECT ${raw(holderColumn)}, file_id, ordinal FROM ${raw(table)}
    WHERE ${isAmong(holderColumn, ids)} OR ${isAmong('file_id', ids)}
    ON CONFLICT DO NOTHING`);
}

export async function reattach(
  tx: Queryable,
  { table, holderColumn, holderTable }: AttachmentTable,
  ids: number[],
): Promise<void> {
  await tx.execute(sql`
    WITH returned AS (
      DELETE FROM trashed_attachments WHERE (node_id = ANY(${ids}) OR file_id = ANY(${ids}))
        AND EXISTS (SELECT FROM files WHERE id = file_id FOR KEY SHARE)
        AND EXISTS (SELECT FROM ${raw(holderTable)} WHERE id = node_id FOR KEY SHARE)
      RETURNING node_id, file_id, ordinal
    )
    INSERT INTO ${raw(table)} (${raw(holderColumn)}, file_id, ordinal) SELECT * FROM returned`);
}

export async function forgetAttachments({ prisma }: Queryable, ids: number[]): Promise<void> {
  await prisma.trashedAttachment.deleteMany({
    where: { OR: [{ nodeId: { in: ids } }, { fileId: { in: ids } }] },
  });
}
