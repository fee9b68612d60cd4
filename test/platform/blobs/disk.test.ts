import { spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { open, readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createDiskStore } from '../../../src/platform/blobs/disk.ts';
import { StartupError } from '../../../src/platform/errors.ts';
import { nodeScript, run, scratchFolder } from '../processes.ts';
import { keysOf, MIB, stalledPut } from './support.ts';

const OPEN_STORE = `
  import { randomUUID } from 'node:crypto';
  import { readdirSync } from 'node:fs';
  import { createDiskStore } from './src/platform/blobs/disk.ts';
  const folder = process.argv[1];
  const store = await createDiskStore(folder);`;

test("clears a killed process's unfinished write, but not a live one's", async () => {
  const folder = scratchFolder();
  const script = `${OPEN_STORE}
    await store.put(randomUUID(), (async function* () {
      yield Buffer.alloc(${2 * MIB});
      console.log('writing');
      yield* process.stdin;
    })());`;
  const writer = run(nodeScript(script, folder));
  await writer.nextLine();
  await createDiskStore(folder);
  expect(await readdir(join(folder, 'tmp'))).toHaveLength(1);

  await writer.end('SIGKILL');
  const store = await createDiskStore(folder);
  expect(await readdir(join(folder, 'tmp'))).toEqual([]);
  expect(await keysOf(store)).toEqual([]);
});

test('tells its own writes from those of an earlier process with the same pid', async () => {
  const folder = scratchFolder();
  const finish = await stalledPut(await createDiskStore(folder), randomUUID(), 2 * MIB);
  await writeFile(join(folder, 'tmp', `${randomUUID()}~${process.pid}~earlier~1`), 'half');
  const store = await createDiskStore(folder);
  await finish();
  expect(await readdir(join(folder, 'tmp'))).toEqual([]);
  expect(await keysOf(store)).toHaveLength(1);
});

test('a sync that fails part of the way through a large blob fails the write', async () => {
  const folder = scratchFolder();
  const store = await createDiskStore(folder);
  const handle = await open(folder);
  const datasync = vi.spyOn(Object.getPrototypeOf(handle), 'datasync');
  onTestFinished(() => datasync.mockRestore());
  await handle.close();
  const [lost, kept] = [randomUUID(), randomUUID()];
  const large = Array(34).fill(Buffer.alloc(MIB));

  datasync.mockRejectedValueOnce(new Error('EIO'));
  await expect(store.put(lost, large)).rejects.toThrow('EIO');
  await store.put(kept, large);
  expect([await keysOf(store), await store.size(kept)]).toEqual([[kept], 34 * MIB]);
});

const PRIVATE_MOUNTS = ['unshare', '--map-root-user', '--mount'];
const canMount =
  spawnSync('unshare', [...PRIVATE_MOUNTS.slice(1), 'mount', '-t', 'tmpfs', 'none', '/tmp'])
    .status === 0;

test.runIf(canMount)('a full disk gives STORAGE_FULL and gets its room back', async () => {
  const folder = scratchFolder();
  const script = `${OPEN_STORE}
    const put = (bytes) => store.put(randomUUID(), [Buffer.alloc(bytes)]);
    console.log(await put(${2 * MIB}).catch((error) => error.code));
    console.log(readdirSync(folder, { recursive: true }).join());
    console.log(await put(${MIB / 2}).then(() => 'stored'));`;
  const onSmallDisk = ['sh', '-c', 'mount -t tmpfs -o size=1m none "$0" && exec "$@"', folder];
  const writer = run([...PRIVATE_MOUNTS, ...onSmallDisk, ...nodeScript(script, folder)]);
  expect(await writer.nextLine()).toBe('STORAGE_FULL');
  expect(await writer.nextLine()).toBe('tmp');
  expect(await writer.nextLine()).toBe('stored');
});

test('says so when it cannot use the folder', async () => {
  const file = join(scratchFolder(), 'file');
  await writeFile(file, '');
  await expect(createDiskStore(file)).rejects.toThrow(StartupError);
});
