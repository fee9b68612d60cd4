import type { ChildProcess } from 'node:child_process';
import { forkWorker, lowerPriority } from '../../platform/processes.ts';
import { WaymarkError } from '../../platform/errors.ts';
import type { ReadingSummary, SpatialFormat, TableOptions } from '../reading.ts';
import { checkFileSize, MAX_WORKERS, tooLarge, WORKER_HEAP_MIB, WORKER_SECONDS } from './limits.ts';
import type { Job, Outcome } from './worker.ts';
import { type OngoingReading, WorkerOutput } from './worker-output.ts';

export interface WorkerReading {
  summary: ReadingSummary;
  /** UTF-8, one Entry as JSON on each line. Every line ends in "\n". */
  entryLines: Uint8Array[];
}

export interface WorkerCaps {
  heapMib: number;
  seconds: number;
}

export interface WorkerControls {
  signal?: AbortSignal;
  caps?: WorkerCaps;
  /** Called when the first entries have come. */
  onEntries?: (reading: OngoingReading) => void;
}

const CAPS: WorkerCaps = { heapMib: WORKER_HEAP_MIB, seconds: WORKER_SECONDS };
const MAX_ERROR_OUTPUT = 10_000;

let running = 0;
const waiting = new Set<() => void>();

/**
 * Reads a file in a process of its own, which has ended by the time this settles.
 * An abort rejects with the signal's reason.
 */
export async function readSpatialInWorker(
  format: SpatialFormat,
  bytes: Uint8Array,
  options: TableOptions = {},
  controls: WorkerControls = {},
): Promise<WorkerReading> {
  const { signal } = controls;
  checkFileSize(format, bytes.length);
  await takeTurn(signal);
  try {
    signal?.throwIfAborted();
    return await run({ format, options }, bytes, controls);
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

async function run(
  job: Job,
  bytes: Uint8Array,
  { signal, caps = CAPS, onEntries }: WorkerControls,
): Promise<WorkerReading> {
  const worker = startWorker(caps.heapMib);
  // An import keeps the server and the database busy too, and requests must not wait behind all three.
  if (onEntries) lowerPriority(worker);
  const ended = endOf(worker, caps.heapMib);
  const output = new WorkerOutput();
  let timer: NodeJS.Timeout | undefined;
  let onAbort = (): void => {};
  try {
    const summary = new Promise<ReadingSummary>((resolve, reject) => {
      timer = setTimeout(() => reject(timedOut(caps.seconds)), caps.seconds * 1000);
      onAbort = () => reject(signal?.reason as Error);
      signal?.addEventListener('abort', onAbort);
      void ended.then(reject);
      ask(worker, job, bytes, output).then(resolve, reject);
    });
    worker.stdio[3]
      ?.on('data', (chunk: Buffer) => output.add(chunk))
      .once('data', () => onEntries?.(output.follow(summary)));
    return { summary: await summary, entryLines: output.chunks };
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', onAbort);
    worker.kill('SIGKILL');
    await ended;
  }
}

function timedOut(seconds: number): WaymarkError {
  const advice = 'Split the file, or try again when the server is less busy.';
  const message = `Reading the file takes more than ${seconds} seconds. ${advice}`;
  return new WaymarkError('PAYLOAD_TOO_LARGE', message, { timedOut: true });
}

/**
 * The worker is a process, because a thread whose heap overflows in one large allocation aborts the whole
 * server, and one that is inside JSON.parse can't be stopped.
 */
function startWorker(heapMib: number): ChildProcess {
  return forkWorker(import.meta.url, heapMib, { stdio: ['pipe', 'ignore', 'pipe', 'pipe', 'ipc'] });
}

async function ask(
  worker: ChildProcess,
  job: Job,
  bytes: Uint8Array,
  output: WorkerOutput,
): Promise<ReadingSummary> {
  const outcome = await new Promise<Outcome>((resolve) => {
    worker.once('message', resolve);
    // Sending fails only when the worker has ended, and its end says why.
    if (worker.connected) worker.send(job, () => {});
    worker.stdin?.on('error', () => {}).end(bytes);
  });
  if ('code' in outcome) throw new WaymarkError(outcome.code, outcome.message, outcome.details);
  await output.untilSize(outcome.size);
  return outcome.summary;
}

/** Resolves when the worker has ended, with the error to report if it had not answered. */
function endOf(worker: ChildProcess, heapMib: number): Promise<Error> {
  let output = '';
  worker.stderr?.on('data', (chunk: Buffer) => {
    if (output.length < MAX_ERROR_OUTPUT) output += chunk.toString();
  });
  return new Promise((resolve) => {
    worker.on('error', resolve);
    worker.on('close', (code, signal) => {
      if (
        /out of memory|invalid (?:array|string|table) (?:length|size)|invalid size/i.test(output)
      ) {
        resolve(
          tooLarge(`Reading the file takes more than ${heapMib} MiB of memory. Split the file.`),
        );
      } else if (signal === 'SIGINT' || signal === 'SIGTERM' || signal === 'SIGKILL') {
        resolve(new WaymarkError('UNAVAILABLE', 'Reading the file was interrupted. Try again.'));
      } else {
        resolve(new Error(`The reading worker ended with ${signal ?? code}: ${output}`));
      }
    });
  });
}
