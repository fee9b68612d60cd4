import { type History, type Recorded, reviveTimes } from '../../core/changes/history.ts';
import type { File } from '../../generated/prisma/client.ts';
import type { Queryable } from '../../platform/database/database.ts';
import { notFound } from '../../platform/errors.ts';
import { rowId } from '../../platform/input.ts';
import { filesById, lockFileRows } from './queries.ts';

export async function requireFile({ prisma }: Queryable, id: string): Promise<File> {
  const file = await prisma.file.findUnique({ where: { id: rowId(id) } });
  if (!file) throw notFound('file', id);
  return file;
}

/** Whether a file has these bytes. It is false once that file has been deleted or overwritten. */
export async function isBlobInUse({ prisma }: Queryable, blobKey: string): Promise<boolean> {
  return (await prisma.file.count({ where: { blobKey } })) > 0;
}

/** Locks a file in order to change or delete it. */
export async function lockFile(tx: Queryable, id: string): Promise<File> {
  await lockFileRows(tx, [rowId(id)], 'UPDATE');
  return requireFile(tx, id);
}

/** Keeps files from being deleted until the transaction ends. Files are locked before markers and overlays. */
export async function holdFiles(tx: Queryable, ids: readonly string[]): Promise<void> {
  if (ids.length === 0) return;
  const held = await lockFileRows(tx, ids.map(rowId), 'KEY SHARE');
  const missing = ids.find((id) => !held.includes(rowId(id)));
  if (missing !== undefined) throw notFound('file', missing);
}

/** The file as the change log records it, since JSON has no bigint. */
export function recordOf(file: File): object {
  return { ...file, size: Number(file.size) };
}

export const fileHistory: History<File, Recorded<File>> = {
  nodeType: 'File',
  current: filesById,
  revive: (file) => ({
    ...file,
    ...reviveTimes(file),
    size: BigInt(file.size),
    takenAt: file.takenAt === null ? null : new Date(file.takenAt),
  }),
};
