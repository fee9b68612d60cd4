import { type History, type Recorded, reviveTimes } from '../changes/history.ts';
import type { File } from '../generated/prisma/client.ts';
import type { Queryable } from '../platform/database/database.ts';
import { sql } from '../platform/database/sql.ts';
import { notFound } from '../platform/errors.ts';
import { rowId } from '../platform/input.ts';

export function filesById({ prisma }: Queryable, ids: number[]): Promise<File[]> {
  return prisma.file.findMany({ where: { id: { in: ids } } });
}

export async function requireFile({ prisma }: Queryable, id: string): Promise<File> {
  const file = await prisma.file.findUnique({ where: { id: rowId(id) } });
  if (!file) throw notFound('file', id);
  return file;
}

/** For changing or deleting it. */
export async function lockFile(tx: Queryable, id: string): Promise<File> {
  await tx.execute(sql`SELECT FROM files WHERE id = ${rowId(id)} FOR UPDATE`);
  return requireFile(tx, id);
}

/** Keeps files from being deleted until the transaction ends. Files are locked before markers and overlays. */
export async function holdFiles(tx: Queryable, ids: readonly string[]): Promise<void> {
  if (ids.length === 0) return;
  const held = await tx.query<{ id: number }>(
    sql`SELECT id FROM files WHERE id = ANY(${ids.map(rowId)}) FOR KEY SHARE`,
  );
  const missing = ids.find((id) => !held.some((file) => file.id === rowId(id)));
  if (missing !== undefined) throw notFound('file', missing);
}

/** For the change log, whose JSON has no bigint. */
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
