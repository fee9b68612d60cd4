import type { ChildProcess } from 'node:child_process';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { getPriority } from 'node:os';
import { buffer } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { readSpatialInWorker } from '../../../src/geo/read/in-worker.ts';
import { readSpatial } from '../../../src/geo/read/read-spatial.ts';
import type { OngoingReading } from '../../../src/geo/read/worker-output.ts';
import { manyPoints } from '../../support/fixtures.ts';

const TABLE = Buffer.from('name,lat,lon\n"Hütte\n1",46.5,8.5\nB,,\n');

test('gives what reading in place gives, and leaves the bytes to the caller', async () => {
  const { summary, entryLines } = await readSpatialInWorker('csv', TABLE);
  const lines = Buffer.concat(entryLines).toString().split('\n');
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
  await expect(readSpatialInWorker('csv', TABLE, {}, { caps: hurried })).rejects.toMatchObject({
    code: 'PAYLOAD_TOO_LARGE',
    message: expect.stringContaining('seconds'),
  });
  // One allocation that can't be interrupted: on a thread, it would abort this process.
  const heavy = Buffer.from(`[${'{},'.repeat(3_000_000)}{}]`);
  const cramped = { heapMib: 48, seconds: 50 };
  await expect(readSpatialInWorker('geojson', heavy, {}, { caps: cramped })).rejects.toMatchObject({
    code: 'PAYLOAD_TOO_LARGE',
    message: expect.stringContaining('memory'),
  });
});

function watchWorkers(onStart: (worker: ChildProcess) => void) {
  const listener = (message: any) => onStart(message.process);
  subscribe('child_process', listener);
  onTestFinished(() => void unsubscribe('child_process', listener));
}

test('runs two at once; an abort ends a running or a waiting read, and frees its turn', async () => {
  let [alive, most, started] = [0, 0, 0];
  watchWorkers((worker) => {
    started++;
    most = Math.max(most, ++alive);
    worker.once('exit', () => alive--);
  });
  const controllers = Array.from({ length: 5 }, () => new AbortController());
  const reads = controllers.map(({ signal }) => readSpatialInWorker('csv', TABLE, {}, { signal }));
  const settled = Promise.allSettled(reads);
  await new Promise(setImmediate);
  controllers[2]!.abort('waiting');
  controllers[0]!.abort('running');
  const outcomes = (await settled).map((one) => (one.status === 'rejected' ? one.reason : 'read'));
  expect(outcomes).toEqual(['running', 'read', 'waiting', 'read', 'read']);
  expect({ alive, most, started }).toEqual({ alive: 0, most: 2, started: 4 });
});

test('a worker that is stopped from outside is no fault of the file', async () => {
  watchWorkers((worker) => worker.once('spawn', () => worker.kill('SIGTERM')));
  await expect(readSpatialInWorker('csv', TABLE)).rejects.toMatchObject({ code: 'UNAVAILABLE' });
});

test.each([0, 20_000])('carries %i entries whole', async (count) => {
  const bytes = Buffer.from(`lat,lon\n${'1,2\n'.repeat(count)}`);
  const { entryLines } = await readSpatialInWorker('csv', bytes);
  const lines = Buffer.concat(entryLines).toString().split('\n').slice(0, -1);
  expect(lines.map((line) => JSON.parse(line).index)).toEqual([...Array(count).keys()]);
});

test('entries can be followed from the first, and a late failure reaches the follower', async () => {
  const text = JSON.stringify(manyPoints(5000));
  const follow = async (content: string) => {
    let ongoing!: OngoingReading;
    let followed!: Promise<Buffer>;
    const onEntries = (reading: OngoingReading) => {
      ongoing = reading;
      followed = buffer(reading.entryLines);
      followed.catch(() => {});
    };
    const whole = readSpatialInWorker('geojson', Buffer.from(content), {}, { onEntries });
    await whole.catch(() => {});
    return { whole, ongoing, followed };
  };

  const good = await follow(text);
  const { summary, entryLines } = await good.whole;
  expect(await good.ongoing.summary).toEqual(summary);
  for (const lines of [await good.followed, await buffer(good.ongoing.entryLines)])
    expect(lines.equals(Buffer.concat(entryLines))).toBe(true);

  await expect((await follow(text.slice(0, -5))).followed).rejects.toThrow(/cut short/);
});

test("a reading that an import follows runs below the server's priority", async () => {
  let worker!: ChildProcess;
  watchWorkers((started) => (worker = started));
  let priority;
  const onEntries = () => (priority = getPriority(worker.pid));
  const bytes = Buffer.from(JSON.stringify(manyPoints(10)));
  await readSpatialInWorker('geojson', bytes, {}, { onEntries });
  expect(priority).toBe(Math.min(getPriority() + 5, 19));
});
