import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { Worker, type WorkerOptions } from 'node:worker_threads';
import { errorCodeOf, WaymarkError } from '../../platform/errors.ts';
import type { SpatialFormat, TableOptions } from '../reading.ts';
import { checkFileSize, MAX_WORKERS, tooLarge, WORKER_HEAP_MIB, WORKER_SECONDS } from './limits.ts';
import type { Job, Outcome, WorkerReading } from './worker.ts';

export interface WorkerCaps {
  heapMib: number;
  seconds: number;
}

let running = 0;
const waiting = new Set<() => void>();

/**
 * Reads a file on a thread of its own, which has ended by the time this settles. `bytes` is copied.
 * An abort rejects with the signal's reason.
 */
export async function readSpatialInWorker(
  format: SpatialFormat,
  bytes: Uint8Array,
  options: TableOptions = {},
  signal?: AbortSignal,
  caps: WorkerCaps = { heapMib: WORKER_HEAP_MIB, seconds: WORKER_SECONDS },
): Promise<WorkerReading> {
  checkFileSize(bytes);
  await takeTurn(signal);
  try {
    signal?.throwIfAborted();
    return await run({ format, bytes, options }, caps, signal);
  } finally {
    passTurn();
  }
}

async function takeTurn(signal: AbortSignal | undefined): Promise<void> {
  signal?.throwIfAborted();
  if (running < MAX_WORKERS) {
    running++;
    return;
  }
  await new Promise<void>((resolve, reject) => {
    const leave = (): void => {
      waiting.delete(start);
      reject(signal?.reason as Error);
    };
    const start = (): void => {
      waiting.delete(start);
      signal?.removeEventListener('abort', leave);
      resolve();
    };
    waiting.add(start);
    signal?.addEventListener('abort', leave, { once: true });
  });
}

function passTurn(): void {
  const [next] = waiting;
  if (next) next();
  else running--;
}

async function run(job: Job, caps: WorkerCaps, signal?: AbortSignal): Promise<WorkerReading> {
  const bytes = new Uint8Array(job.bytes);
  const worker = startWorker({
    workerData: { ...job, bytes },
    transferList: [bytes.buffer],
    resourceLimits: { maxOldGenerationSizeMb: caps.heapMib },
    execArgv: [],
  });
  let timer: NodeJS.Timeout | undefined;
  let onAbort = (): void => {};
  try {
    const outcome = await new Promise<Outcome>((resolve, reject) => {
      const exceeded = (cap: string): void =>
        reject(tooLarge(`Reading the file takes more than ${cap}. Split the file.`));
      timer = setTimeout(exceeded, caps.seconds * 1000, `${caps.seconds} seconds`);
      onAbort = () => reject(signal?.reason as Error);
      signal?.addEventListener('abort', onAbort);
      worker.on('message', resolve);
      worker.on('error', (error) => {
        if (errorCodeOf(error) !== 'ERR_WORKER_OUT_OF_MEMORY') reject(error);
        else exceeded(`${caps.heapMib} MiB of memory`);
      });
      worker.on('exit', (code) => reject(new Error(`The reading worker exited with ${code}.`)));
    });
    if ('code' in outcome) throw new WaymarkError(outcome.code, outcome.message, outcome.details);
    return outcome;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', onAbort);
    await worker.terminate();
  }
}

function startWorker(options: WorkerOptions): Worker {
  if (!import.meta.url.endsWith('.ts')) {
    return new Worker(new URL('worker.js', import.meta.url), options);
  }
  // Run from source, as in tests: Node 20 can't load TypeScript, and a worker inherits no loader.
  const tsx = pathToFileURL(createRequire(import.meta.url).resolve('tsx/esm/api'));
  const [api, entry] = [new URL('index.mjs', tsx), new URL('worker.ts', import.meta.url)].map(
    (url) => JSON.stringify(url),
  );
  const boot = `import(${api}).then(({ register }) => (register(), import(${entry})))`;
  return new Worker(boot, { ...options, eval: true });
}
