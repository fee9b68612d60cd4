import { once } from 'node:events';
import { Worker, type WorkerOptions } from 'node:worker_threads';
import type { HeicJob } from './heic-worker.ts';

const TIME_LIMIT_MS = 120_000;

/**
 * The upright RGBA pixels of a HEIC image. The decoder is WebAssembly: it blocks its thread and
 * never gives memory back, so each image gets a thread that ends with it.
 */
export async function decodeHeic(job: HeicJob): Promise<Uint8ClampedArray> {
  // The decoder prints its complaints, which must stay out of the server's log.
  const worker = startWorker({ workerData: job, stdout: true, stderr: true, execArgv: [] });
  const signal = AbortSignal.timeout(TIME_LIMIT_MS);
  try {
    const [pixels] = (await once(worker, 'message', { signal })) as [Uint8ClampedArray];
    return pixels;
  } catch (error) {
    throw signal.aborted ? new Error(`decoding took over ${TIME_LIMIT_MS / 1000} s`) : error;
  } finally {
    await worker.terminate();
  }
}

function startWorker(options: WorkerOptions): Worker {
  if (!import.meta.url.endsWith('.ts')) {
    return new Worker(new URL('./heic-worker.js', import.meta.url), options);
  }
  // Run from source, as in tests: Node 20 needs tsx to load TypeScript.
  const tsx = JSON.stringify(import.meta.resolve('tsx/esm/api'));
  const entry = JSON.stringify(new URL('./heic-worker.ts', import.meta.url).href);
  const loader = `import(${tsx}).then((tsx) => tsx.register()).then(() => import(${entry}));`;
  return new Worker(loader, { ...options, eval: true });
}
