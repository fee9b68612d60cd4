import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { onTestFinished, vi } from 'vitest';

export const PROJECT = fileURLToPath(new URL('../..', import.meta.url));

/** A 0700 folder that is removed after the test, and after whatever the test starts later. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'waymark-'));
  onTestFinished(() => rm(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

export function eventually<T>(check: () => T | Promise<T>) {
  return vi.waitFor(check, { timeout: 30_000, interval: 10 });
}

/** Runs a command in a process group of its own, as a shell would, and reads its lines. */
export function run([command, ...args]: string[], env: NodeJS.ProcessEnv = {}) {
  const child = spawn(command!, args, {
    cwd: PROJECT,
    detached: true,
    env: { ...process.env, ...env },
  });
  const exited = once(child, 'exit');
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  let errors = '';
  child.stderr.on('data', (chunk) => (errors += chunk));
  const end = async (signal: NodeJS.Signals) => {
    child.kill(signal);
    await exited;
  };
  onTestFinished(() => end('SIGTERM'));
  return {
    pid: child.pid!,
    stdin: child.stdin,
    exited,
    end,
    async nextLine(): Promise<string> {
      const { done, value } = await lines.next();
      if (done) throw new Error(`The process ended: ${errors}`);
      return value;
    },
  };
}

/** The command that runs a module, given as text, which may import from `./src`. */
export function nodeScript(source: string, ...args: string[]) {
  return [process.execPath, '--import=tsx', '--input-type=module', '--eval', source, ...args];
}
