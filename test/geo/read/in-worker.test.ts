import { expect, test } from 'vitest';
import { readSpatialInWorker } from '../../../src/geo/read/in-worker.ts';
import { readSpatial } from '../../../src/geo/read/read-spatial.ts';

const TABLE = Buffer.from('name,lat,lon\n"Hütte\n1",46.5,8.5\nB,,\n');

test('gives what reading in place gives, and leaves the bytes to the caller', async () => {
  const { summary, entryLines } = await readSpatialInWorker('csv', TABLE);
  const lines = Buffer.from(entryLines).toString().split('\n');
  expect(lines.pop()).toBe('');
  const entries = lines.map((line) => JSON.parse(line));
  expect(entries).toHaveLength(2);
  expect({ ...summary, entries }).toEqual(await readSpatial('csv', TABLE));
});

test('passes on the code and details of an error', async () => {
  await expect(readSpatialInWorker('geojson', Buffer.from('{}'))).rejects.toMatchObject({
    name: 'WaymarkError',
    code: 'BAD_USER_INPUT',
    details: { notSpatial: true },
  });
});

test('stops at the time cap and at the memory cap', async () => {
  const hurried = { heapMib: 256, seconds: 0.001 };
  await expect(readSpatialInWorker('csv', TABLE, {}, undefined, hurried)).rejects.toMatchObject({
    code: 'PAYLOAD_TOO_LARGE',
    message: expect.stringContaining('seconds'),
  });
  const heavy = Buffer.from(`<kml>${'<a/>'.repeat(900_000)}</kml>`);
  const cramped = { heapMib: 48, seconds: 50 };
  await expect(readSpatialInWorker('kml', heavy, {}, undefined, cramped)).rejects.toMatchObject({
    code: 'PAYLOAD_TOO_LARGE',
    message: expect.stringContaining('memory'),
  });
});

test('runs two at once; an abort ends a running or a waiting read, and frees its turn', async () => {
  let [alive, most, started] = [0, 0, 0];
  const watch = (worker: NodeJS.EventEmitter) => {
    started++;
    most = Math.max(most, ++alive);
    worker.once('exit', () => alive--);
  };
  process.on('worker', watch);
  const controllers = Array.from({ length: 5 }, () => new AbortController());
  const reads = controllers.map(({ signal }) => readSpatialInWorker('csv', TABLE, {}, signal));
  const settled = Promise.allSettled(reads);
  await new Promise((resolve) => process.once('worker', resolve));
  controllers[2]!.abort('waiting');
  controllers[0]!.abort('running');
  const outcomes = (await settled).map((one) => (one.status === 'rejected' ? one.reason : 'read'));
  process.off('worker', watch);
  expect(outcomes).toEqual(['running', 'read', 'waiting', 'read', 'read']);
  expect({ alive, most, started }).toEqual({ alive: 0, most: 2, started: 4 });
});
