import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pino } from 'pino';
import { onTestFinished } from 'vitest';
import { startEmbeddedPostgres } from '../../../src/platform/postgres/embedded.ts';

/** Starts PostgreSQL until the end of the test. `log` gathers what it logs at `level` and above. */
export async function start(dataDir: string, level = 'info') {
  const log: string[] = [];
  const logger = pino({ level }, { write: (line) => log.push(line) });
  const postgres = await startEmbeddedPostgres({ dataDir, logger });
  onTestFinished(postgres.stop);
  return { ...postgres, log };
}

/** A stand-in for Waymark: prints the url, and on a signal runs a last query before it stops. */
export const serverScript = (platform = './src/platform', extension = 'ts') => `
  import pg from 'pg';
  import { claimDataDir } from '${platform}/data-dir.${extension}';
  import { startEmbeddedPostgres } from '${platform}/postgres/embedded.${extension}';
  const { path } = await claimDataDir(process.argv.at(-1));
  const logger = { debug() {}, info() {}, warn() {}, error() {} };
  const postgres = await startEmbeddedPostgres({ dataDir: path, logger });
  process.on('SIGTERM', postgres.stop).on('SIGINT', async () => {
    const client = new pg.Client(postgres.url);
    await client.connect();
    console.log((await client.query("SELECT 'drained' AS word, pg_sleep(0.2)")).rows[0].word);
    await client.end();
    await postgres.stop();
  });
  console.log(postgres.url);`;

export function postmasterPid(dataDir: string) {
  return parseInt(readFileSync(join(dataDir, 'postgres', 'postmaster.pid'), 'utf8'));
}

export function processTable() {
  const table = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,stat='], { encoding: 'utf8' });
  return [...table.matchAll(/(\d+) +(\d+) +(\S+)/g)].map(([, pid, parent, state]) => ({
    pid: Number(pid),
    parent: Number(parent),
    isZombie: state!.startsWith('Z'),
  }));
}

export function childrenOf(pid: number) {
  return processTable()
    .filter(({ parent }) => parent === pid)
    .map((child) => child.pid);
}

export function postgresPids(dataDir: string) {
  const postmaster = postmasterPid(dataDir);
  return [postmaster, ...childrenOf(postmaster)];
}

export function stillRunning(pids: number[]) {
  return processTable().filter(({ pid, isZombie }) => pids.includes(pid) && !isZombie);
}

export function signalAll(pids: number[], signal: NodeJS.Signals) {
  for (const pid of pids) {
    try {
      process.kill(pid, signal);
    } catch (error: any) {
      if (error.code !== 'ESRCH') throw error;
    }
  }
}
