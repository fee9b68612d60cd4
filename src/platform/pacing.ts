import { setImmediate as nextTurn } from 'node:timers/promises';
import { KeyedQueue } from './concurrency.ts';

// A write takes about eight turns of the event loop, and may wait for a slice in each.
const SLICE_MS = 1;

let sliceEnd = 0;
let pause: Promise<void> | undefined;

/**
 * Call it between the steps of a long computation. All callers share one slice of time, and when
 * that is used up they wait until other requests have had a turn.
 */
export async function yieldIfDue(): Promise<void> {
  if (performance.now() < sliceEnd) return;
  await (pause ??= nextTurn().then(() => {
    pause = undefined;
    sliceEnd = performance.now() + SLICE_MS;
  }));
}

const steps = new KeyedQueue();

/** Runs one of many slow steps that would otherwise all start in the same tick. */
export function paced<T>(step: () => T): Promise<T> {
  return steps.run('', () => yieldIfDue().then(step));
}

/** Splits items into runs of at most `maxBytes`. An item that is larger makes a run of its own. */
export function splitByBytes<Item>(
  items: readonly Item[],
  bytesOf: (item: Item) => number,
  maxBytes: number,
): Item[][] {
  const runs: Item[][] = [];
  let bytes = Infinity;
  for (const item of items) {
    bytes += bytesOf(item);
    if (bytes > maxBytes) {
      runs.push([]);
      bytes = bytesOf(item);
    }
    runs.at(-1)?.push(item);
  }
  return runs;
}
