import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { readdir, writeFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { findInstallation } from '../../../src/platform/postgres/binaries.ts';
import { chooseLauncher, launch } from '../../../src/platform/postgres/launcher.ts';
import { eventually, nodeScript, run, scratchFolder } from '../processes.ts';
import {
  childrenOf,
  postgresPids,
  postmasterPid,
  processTable,
  serverScript,
  signalAll,
  start,
  stillRunning,
} from './support.ts';
import { querySql } from '../../support/sql.ts';

const dataDir = mkdtempSync(join(tmpdir(), 'waymark-'));
afterAll(() => rmSync(dataDir, { recursive: true, force: true }));

/** Commits a row, and returns the check that it is still there. */
async function commit(url: string) {
  await querySql(url, 'CREATE TABLE IF NOT EXISTS notes (id serial)');
  const [row] = await querySql(url, 'INSERT INTO notes DEFAULT VALUES RETURNING id');
  return async (url: string) => expect(await querySql(url, 'TABLE notes')).toContainEqual(row);
}

/** A backend that is busy does not notice that its postmaster has died. */
async function keepBackendBusy(url: string) {
  const sql = 'DO $$ BEGIN WHILE clock_timestamp() < now() + $t$50 s$t$ LOOP END LOOP; END $$';
  querySql(url, sql).catch(() => undefined);
  await eventually(async () =>
    expect(
      await querySql(url, 'SELECT FROM pg_stat_activity WHERE query = $1', [sql]),
    ).toHaveLength(1),
  );
}

async function startServer() {
  const server = run(nodeScript(serverScript(), dataDir));
  const url = await server.nextLine();
  return { ...server, url, expectKept: await commit(url) };
}

describe('after SIGKILL', () => {
  test('of Waymark alone, PostgreSQL stops by itself', async () => {
    const server = await startServer();
    const pids = [...postgresPids(dataDir), ...childrenOf(server.pid)];
    await server.end('SIGKILL');
    await eventually(() => expect(stillRunning(pids)).toEqual([]));
    await server.expectKept((await start(dataDir)).url);
  });

  test.each<[string, (pids: number[]) => number[]]>([
    ['an orphaned server', () => []],
    ['backends without their postmaster', (pids) => pids.slice(0, 1)],
    ['nothing but files', (pids) => pids],
  ])('that leaves %s, the next start succeeds', async (_, victims) => {
    const server = await startServer();
    await keepBackendBusy(server.url);
    const pids = postgresPids(dataDir);
    const watchers = childrenOf(server.pid).filter((pid) => pid !== pids[0]);
    signalAll([server.pid], 'SIGSTOP');
    signalAll([...watchers, ...victims(pids)], 'SIGKILL');
    await server.end('SIGKILL');

    await server.expectKept((await start(dataDir)).url);
    expect(stillRunning(pids)).toEqual([]);
  });

  test('during the first initdb, the next start succeeds and clears up', async () => {
    const fresh = scratchFolder();
    const server = run(nodeScript(serverScript(), fresh));
    await eventually(() =>
      expect(readdirSync(fresh, { recursive: true }).join()).toContain('PG_VERSION'),
    );
    await server.end('SIGKILL');
    expect(await readdir(fresh)).not.toContain('postgres');

    const { url, stop } = await start(fresh);
    await commit(url);
    await stop();
    await start(fresh);
    expect((await readdir(fresh)).filter((name) => name.startsWith('postgres'))).toEqual([
      'postgres',
    ]);
  });
});

describe('a stale pid file', () => {
  async function startOver(text: string) {
    await (await start(dataDir)).stop();
    await writeFile(join(dataDir, 'postgres', 'postmaster.pid'), text);
    expect(await querySql((await start(dataDir)).url, 'SELECT')).toHaveLength(1);
  }

  test("that names another folder's PostgreSQL leaves it running", async () => {
    const otherDir = scratchFolder();
    const other = await start(otherDir);
    const pids = postgresPids(otherDir);
    await startOver(`${pids[0]}\n${dataDir}/postgres\n`);
    expect(stillRunning(pids)).toHaveLength(pids.length);
    expect(other.log).toEqual([]);
  });

  test('that names a zombie blocks nothing', async () => {
    const parent = run(['/bin/sh', '-c', 'sleep 0.1 & echo $!; exec sleep 60']);
    const pid = Number(await parent.nextLine());
    await eventually(() =>
      expect(processTable()).toContainEqual({ pid, parent: parent.pid, isZombie: true }),
    );
    await startOver(`${pid}\n`);
  });

  test('that a power loss left as zeros blocks nothing', () => startOver('\0'.repeat(80)));
});

describe('while Waymark runs', () => {
  test('a killed PostgreSQL comes back at the same url, each time', async () => {
    const { url, log } = await start(dataDir);
    for (const count of [1, Infinity]) {
      const expectKept = await commit(url);
      await keepBackendBusy(url);
      const pids = postgresPids(dataDir);
      signalAll(pids.slice(0, count), 'SIGKILL');
      await eventually(() => expect(stillRunning(pids)).toEqual([]));
      await eventually(() => expectKept(url));
    }
    expect(log.join()).toContain('PostgreSQL has stopped');
  });

  test('a restart that fails is tried again, ever more slowly', async () => {
    const { url, log } = await start(dataDir);
    const expectKept = await commit(url);
    const squatter = createServer((socket) => socket.destroy());
    signalAll(postgresPids(dataDir), 'SIGKILL');
    // Tried at every turn of the event loop, so it has the port before the restart can.
    const squat = () => squatter.listen(Number(new URL(url).port), '127.0.0.1');
    squatter.on('error', () => setImmediate(squat));
    squat();
    const delays = () => log.flatMap((line) => JSON.parse(line).delayMs ?? []);
    await eventually(() => expect(delays().slice(0, 3)).toEqual([50, 100, 200]));
    squatter.close();
    await eventually(() => expectKept(url));
  });

  test.each(['SIGKILL', 'SIGSTOP'] as const)(
    'stop() after %s leaves no process',
    async (signal) => {
      const { url, stop } = await start(dataDir);
      await keepBackendBusy(url);
      const pids = postgresPids(dataDir);
      signalAll([postmasterPid(dataDir)], signal);
      await stop();
      expect(stillRunning(pids)).toEqual([]);
      await expect(querySql(url, 'SELECT')).rejects.toMatchObject({ code: 'ECONNREFUSED' });
    },
  );

  test('Ctrl-C reaches PostgreSQL only through Waymark', async () => {
    const server = await startServer();
    const pids = [...postgresPids(dataDir), ...childrenOf(server.pid)];
    process.kill(-server.pid, 'SIGINT');
    expect(await server.nextLine()).toBe('drained');
    expect(await server.exited).toEqual([0, null]);
    expect(stillRunning(pids)).toEqual([]);
  });
});

test.runIf(process.platform === 'linux')(
  'a server started by someone else is refused',
  async () => {
    const { url, stop } = await start(dataDir);
    await stop();
    const cluster = join(dataDir, 'postgres');
    const launcher = await chooseLauncher(findInstallation(), dataDir, cluster);
    const args = ['-D', cluster, '-h', '127.0.0.1', '-p', new URL(url).port, '-k', ''];
    const { child, ended } = launch(launcher, 'postgres', args);
    try {
      await eventually(() => querySql(url, 'SELECT'));
      await expect(start(dataDir)).rejects.toThrow(`did not start (pid ${child.pid})`);
      expect(await querySql(url, 'SELECT')).toHaveLength(1);
    } finally {
      child.kill('SIGINT');
      await ended;
    }
  },
);
