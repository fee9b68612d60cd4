import { type ChildProcess, fork } from 'node:child_process';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { WaymarkError } from '../platform/errors.ts';
import type { Answer, Job } from './worker.ts';

const HEAP_MIB = 2048;
const IDLE_MS = 5 * 60_000;

interface Running {
  child: ChildProcess;
  /** It answers in the order it was asked. */
  waiting: { resolve: (answer: Answer) => void; reject: (error: Error) => void }[];
  idle: NodeJS.Timeout;
}

function forkWorker(): ChildProcess {
  const fromSource = import.meta.url.endsWith('.ts');
  const loader = fromSource
    ? ['--import', pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href]
    : [];
  return fork(new URL(fromSource ? 'worker.ts' : 'worker.js', import.meta.url), {
    execArgv: [`--max-old-space-size=${HEAP_MIB}`, ...loader],
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
}

/** Cuts tiles in another process, which starts on first use and ends when idle or orphaned. */
export class Cutter {
  #running: Running | null = null;

  ask(job: Job): Promise<Answer> {
    const { child, waiting, idle } = (this.#running ??= this.#start());
    idle.refresh();
    return new Promise((resolve, reject) => {
      waiting.push({ resolve, reject });
      child.send(job);
    });
  }

  #start(): Running {
    const child = forkWorker();
    const end = (): void => {
      if (this.#running === running) this.#running = null;
      clearTimeout(running.idle);
      child.kill('SIGKILL');
      const error = new WaymarkError('UNAVAILABLE', 'Cutting the tile failed. Try again.');
      for (const { reject } of running.waiting.splice(0)) reject(error);
    };
    const running: Running = { child, waiting: [], idle: setTimeout(end, IDLE_MS).unref() };
    child.on('message', ({ answer }: { answer: Answer }) =>
      running.waiting.shift()?.resolve(answer),
    );
    child.on('exit', end).on('error', end).unref();
    child.channel?.unref();
    return running;
  }
}
