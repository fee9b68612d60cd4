import type { BlobStore, ByteRange } from './store.ts';

/** For blobs, or ranges, that are known to be small enough for memory. */
export async function readBytes(blobs: BlobStore, key: string, range?: ByteRange): Promise<Buffer> {
  return Buffer.concat((await (await blobs.read(key, range)).toArray()) as Buffer[]);
}
