import { type ChildProcess, fork, type ForkOptions } from 'node:child_process';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';

/** Starts the module `worker` that lies beside the one at `besideUrl`, with a cap on its heap. */
export function forkWorker(besideUrl: string, heapMib: number, options: ForkOptions): ChildProcess {
  // Tests run from source, for which Node 20 needs a loader.
  const fromSource = besideUrl.endsWith('.ts');
  const loader = fromSource
    ? ['--import', pathToFileURL(createRequire(besideUrl).resolve('tsx')).href]
    : [];
  return fork(new URL(fromSource ? 'worker.ts' : 'worker.js', besideUrl), {
    execArgv: [`--max-old-space-size=${heapMib}`, ...loader],
    env: { ...process.env, NODE_OPTIONS: '' },
    ...options,
  });
}

/** Takes over the signals that ask a command to stop. */
export function untilAskedToStop(): Promise<unknown> {
  return new Promise((resolve) => {
    // Not `once`: under npm, Ctrl-C arrives twice, and the second must not cut the shutdown short.
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, resolve);
    // npx passes a signal to its shell, and some shells die of it without passing it on.
    if (process.env.npm_lifecycle_event !== 'npx') return;
    const shell = process.ppid;
    setInterval(() => process.ppid === shell || resolve(null), 250).unref();
  });
}
