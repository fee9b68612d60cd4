import { randomUUID } from 'node:crypto';
import { expect, onTestFinished, test, vi } from 'vitest';
import { copyBlobs, type CopyProgress } from '../../../src/platform/blobs/copy.ts';
import { createDiskStore } from '../../../src/platform/blobs/disk.ts';
import { createS3Store } from '../../../src/platform/blobs/s3.ts';
import { startS3 } from '../../support/s3.ts';
import { scratchFolder } from '../processes.ts';
import { bytesOf, contentOf, keysOf, MIB } from './support.ts';

async function diskWith(blobs: Record<string, Buffer>) {
  const store = await createDiskStore(scratchFolder());
  for (const [key, bytes] of Object.entries(blobs)) await store.put(key, [bytes]);
  return store;
}

test('copies from disk to S3 what is missing or differs, and deletes nothing', async () => {
  const s3 = await startS3();
  onTestFinished(s3.stop);
  const [large, same, damaged, extra] = [randomUUID(), randomUUID(), randomUUID(), randomUUID()];
  const blobs = {
    [large]: bytesOf(9 * MIB),
    [`${large}.100`]: bytesOf(0),
    [same]: bytesOf(10),
    [damaged]: bytesOf(10),
  };
  const [from, to] = [await diskWith(blobs), await createS3Store(s3)];
  await to.put(same, [bytesOf(10)]);
  await to.put(damaged, [bytesOf(10, 'other')]);
  await to.put(extra, []);

  const reports: CopyProgress[] = [];
  const result = await copyBlobs(from, to, (progress) => reports.push(progress));
  expect(result).toEqual({ copied: 3, skipped: 1, bytes: 9 * MIB + 10 });
  expect(reports.map(({ copied, skipped }) => copied + skipped)).toEqual([1, 2, 3, 4]);
  for (const [key, bytes] of Object.entries(blobs)) {
    expect((await contentOf(to, key)).equals(bytes)).toBe(true);
  }
  expect(await keysOf(from)).toHaveLength(4);
  expect(await keysOf(to)).toHaveLength(5);
  expect(await copyBlobs(from, to, () => {})).toEqual({ copied: 0, skipped: 4, bytes: 0 });
});

test('fails, naming the blob, when a copy reads back differently', async () => {
  const key = randomUUID();
  const [from, to] = [await diskWith({ [key]: bytesOf(10) }), await diskWith({})];
  const put = to.put.bind(to);
  vi.spyOn(to, 'put').mockImplementation(async (key, source) => {
    await put(key, source);
    await put(key, [bytesOf(10, 'rot')]);
  });
  await expect(copyBlobs(from, to, () => {})).rejects.toThrow(
    `The copy of ${key} does not read back`,
  );
});

test('skips a blob that is deleted while it runs', async () => {
  const key = randomUUID();
  const [from, to] = [await diskWith({ [key]: bytesOf(10) }), await diskWith({})];
  const read = from.read.bind(from);
  vi.spyOn(from, 'read').mockImplementation((key) => from.remove(key).then(() => read(key)));
  expect(await copyBlobs(from, to, () => {})).toEqual({ copied: 0, skipped: 1, bytes: 0 });
});
