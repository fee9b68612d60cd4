import { createHash } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import type { BlobStore, ByteRange } from '../../../src/platform/blobs/store.ts';

export const MIB = 1024 * 1024;

/** The same bytes for the same seed, with no pattern that could hide a misplaced part. */
export function bytesOf(length: number, seed = '') {
  return createHash('shake128', { outputLength: length }).update(seed).digest();
}

export function* inChunks(bytes: Buffer, size = 100_003) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

export async function contentOf(store: BlobStore, key: string, range?: ByteRange) {
  return buffer(await store.read(key, range));
}

export async function keysOf(store: BlobStore) {
  const keys = [];
  for await (const key of store.keys()) keys.push(key);
  return keys.sort();
}

/** Starts a put that stalls after `length` bytes. `finish` lets it end, and gives its outcome. */
export async function stalledPut(store: BlobStore, key: string, length: number) {
  let resume!: () => void;
  let outcome!: Promise<void>;
  await new Promise<void>((stalled) => {
    async function* source() {
      yield* inChunks(bytesOf(length));
      stalled();
      await new Promise<void>((resolve) => (resume = resolve));
    }
    outcome = store.put(key, source());
  });
  return () => (resume(), outcome);
}
