import { randomUUID } from 'node:crypto';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { createDiskStore } from '../../../src/platform/blobs/disk.ts';
import { createS3Store } from '../../../src/platform/blobs/s3.ts';
import type { BlobStore } from '../../../src/platform/blobs/store.ts';
import { startS3 } from '../../support/s3.ts';
import { scratchFolder } from '../processes.ts';
import { bytesOf, contentOf, inChunks, keysOf, MIB, stalledPut } from './support.ts';

const s3 = await startS3();
afterAll(s3.stop);

describe.each([
  ['the disk store', () => createDiskStore(scratchFolder())],
  ['the S3 store', () => createS3Store({ ...s3, prefix: randomUUID() })],
])('%s', (_, createStore) => {
  let store: BlobStore;
  let key: string;
  beforeEach(async () => {
    store = await createStore();
    key = randomUUID();
    return () => store.close();
  });

  test.each([0, 1, 8 * MIB, 8 * MIB + 1, 25 * MIB])('gives back %i bytes', async (length) => {
    const bytes = bytesOf(length);
    await store.put(key, inChunks(bytes));
    expect(await store.size(key)).toBe(length);
    expect((await contentOf(store, key)).equals(bytes)).toBe(true);
    expect(await keysOf(store)).toEqual([key]);
  });

  test.each([
    [0, 0, '0'],
    [2, 5, '2345'],
    [9, 9, '9'],
    [7, 99, '789'],
    [10, 20, ''],
  ])('reads the range %i-%i', async (start, end, text) => {
    await store.put(key, [new TextEncoder().encode('0123456789')]);
    expect(String(await contentOf(store, key, { start, end }))).toBe(text);
  });

  test('knows a missing blob', async () => {
    expect(await store.size(key)).toBeNull();
    await expect(store.read(key)).rejects.toMatchObject({ code: 'NOT_FOUND' });
    await expect(store.remove(key)).resolves.toBeUndefined();
  });

  test.each([0, 17 * MIB])('a source that fails after %i bytes changes nothing', async (length) => {
    const failure = new Error('signal lost');
    function* source() {
      yield* inChunks(bytesOf(length));
      throw failure;
    }
    await store.put(key, [Buffer.from('before')]);
    await expect(store.put(key, source())).rejects.toBe(failure);
    await expect(store.put(randomUUID(), source())).rejects.toBe(failure);
    expect(await keysOf(store)).toEqual([key]);
    expect(String(await contentOf(store, key))).toBe('before');
  });

  test('an unfinished write is invisible, and remove ends it', async () => {
    const finish = await stalledPut(store, `${key}.large`, 17 * MIB);
    expect(await keysOf(store)).toEqual([]);
    expect(await store.size(`${key}.large`)).toBeNull();
    await store.remove(key);
    await expect(finish()).rejects.toMatchObject({ code: 'CONFLICT' });
    expect(await keysOf(store)).toEqual([]);
  });

  test('of concurrent writes to one key, one wins whole', async () => {
    const versions = [1, 2, 3, 4, 5, 6].map((n) => bytesOf(n * 100_000, String(n)));
    await Promise.all(versions.map((bytes) => store.put(`${key}.300.webp`, inChunks(bytes))));
    const kept = await contentOf(store, `${key}.300.webp`);
    expect(versions.filter((bytes) => bytes.equals(kept))).toHaveLength(1);
  });

  test('removes a blob with what derives from it, and nothing else', async () => {
    const neighbour = key.replace(/.$/, (last) => (last === '0' ? '1' : '0'));
    for (const name of [key, `${key}.100`, `${key}.1000`, neighbour]) await store.put(name, []);
    await store.remove(`${key}.100`);
    expect(await keysOf(store)).toEqual([key, `${key}.1000`, neighbour].sort());
    await store.remove(key);
    expect(await keysOf(store)).toEqual([neighbour]);
  });

  test('refuses what is not a key', async () => {
    for (const bad of ['', 'photo.jpg', `../${key}`, `${key}/x`, `${key}..`, `${key}\n`]) {
      await expect(store.put(bad, [])).rejects.toThrow('is not a blob key');
      await expect(store.read(bad)).rejects.toThrow('is not a blob key');
      await expect(store.size(bad)).rejects.toThrow('is not a blob key');
      await expect(store.remove(bad)).rejects.toThrow('is not a blob key');
    }
  });
});
