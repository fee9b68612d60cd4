import { yieldIfDue } from '../pacing.ts';
import type { BlobStore, ByteRange } from './store.ts';

/** Reads a blob or a range into memory. The caller must know that it is small. */
export async function readBytes(blobs: BlobStore, key: string, range?: ByteRange): Promise<Buffer> {
  const chunks = (await (await blobs.read(key, range)).toArray()) as Buffer[];
  // Joining many megabytes in one step would hold up other requests.
  const bytes = Buffer.allocUnsafe(chunks.reduce((size, { length }) => size + length, 0));
  let filled = 0;
  for (const chunk of chunks) {
    if (filled > 0) await yieldIfDue();
    filled += chunk.copy(bytes, filled);
  }
  return bytes;
}
