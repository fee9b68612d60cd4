import { type ChildProcess, fork, type ForkOptions } from 'node:child_process';
import { constants, getPriority, setPriority } from 'node:os';

/**
 * The URL of a compiled worker. Tests use it too, because Node 20 needs a slow loader for
 * TypeScript.
 */
export function workerUrl(name: string, besideUrl: string): URL {
  const built = besideUrl.replace(/^(.*)\/src\/(.*)\.ts$/, '$1/dist/$2.js');
  return new URL(`${name}.js`, built);
}

/** Starts the module `worker` that lies beside the one at `besideUrl`, with a cap on its heap. */
export function forkWorker(besideUrl: string, heapMib: number, options: ForkOptions): ChildProcess {
  return fork(workerUrl('worker', besideUrl), {
    execArgv: [`--max-old-space-size=${heapMib}`],
    env: { ...process.env, NODE_OPTIONS: '' },
    ...options,
  });
}

/** Lets this process go first when the cores are busy. The child still gets about a third as much. */
export function lowerPriority({ pid }: ChildProcess): void {
  try {
    if (pid) setPriority(pid, Math.min(getPriority() + 5, constants.priority.PRIORITY_LOW));
  } catch {
    // A sandbox may refuse, which only makes other requests a little slower.
  }
}

/** Resolves when the process receives a signal to stop. */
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
