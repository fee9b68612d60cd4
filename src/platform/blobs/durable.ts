import { open, rename, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { errorCodeOf } from '../errors.ts';

/** What a file system answers when it cannot sync a folder at all, as Windows and some shares do. */
const SYNC_UNSUPPORTED = new Set(['EINVAL', 'ENOTSUP', 'EISDIR', 'EPERM']);

/** A new or renamed file survives a power loss only once its folder has been synced too. */
export async function syncFolder(path: string): Promise<void> {
  try {
    const folder = await open(path, 'r');
    await folder.sync().finally(() => folder.close());
  } catch (error) {
    if (!SYNC_UNSUPPORTED.has(errorCodeOf(error) ?? '')) throw error;
  }
}

/** Writes a small private file whole or not at all. The caller must be its only writer. */
export async function writeDurably(path: string, text: string): Promise<void> {
  const draft = `${path}.new`;
  await writeFile(draft, text, { mode: 0o600, flush: true });
  await rename(draft, path);
  await syncFolder(dirname(path));
}

/** Resolves to null where the file or folder that `operation` needs does not exist. */
export async function unlessMissing<T>(operation: Promise<T>): Promise<T | null> {
  try {
    return await operation;
  } catch (error) {
    if (errorCodeOf(error) === 'ENOENT') return null;
    throw error;
  }
}
