import { appendFile, chmod, mkdir, readFile, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import pg from 'pg';
import { expect, test } from 'vitest';
import { StartupError } from '../../../src/platform/errors.ts';
import { embeddedPostgresUrl } from '../../../src/platform/postgres/embedded.ts';
import { eventually, scratchFolder } from '../processes.ts';
import { postgresPids, start, stillRunning } from './support.ts';
import { querySql } from '../../support/sql.ts';

test('serves privately and durably under a long, odd path, and stops without a trace', async () => {
  const dataDir = join(
    scratchFolder(),
    `it's "$HOME" données 山`,
    'x'.repeat(250),
    'y'.repeat(250),
  );
  expect(await embeddedPostgresUrl(dataDir)).toBeNull();
  const { url, stop, log } = await start(dataDir);
  expect(await embeddedPostgresUrl(dataDir)).toBe(url);

  const settings = await querySql(url, 'SELECT name, setting FROM pg_settings');
  expect(Object.fromEntries(settings.map(({ name, setting }) => [name, setting]))).toMatchObject({
    listen_addresses: '127.0.0.1',
    unix_socket_directories: '',
    server_encoding: 'UTF8',
    fsync: 'on',
    synchronous_commit: 'on',
    jit: 'off',
  });
  await querySql(url, 'CREATE DATABASE other');
  expect(
    await querySql(
      url,
      `SELECT datlocprovider, datlocale, lower('ÉЖ') FROM pg_database WHERE datname = 'other'`,
    ),
  ).toEqual([{ datlocprovider: 'b', datlocale: 'C.UTF-8', lower: 'éж' }]);
  const guessed = Object.assign(new URL(url), { password: 'postgres' }).href;
  await expect(querySql(guessed, 'SELECT 1')).rejects.toMatchObject({ code: '28P01' });
  expect((await stat(join(dataDir, 'postgres', 'waymark-password'))).mode & 0o077).toBe(0);

  await querySql(url, `CREATE TABLE notes AS SELECT 'kept' AS note`);
  const idle = new pg.Client(url).on('error', () => undefined);
  await idle.connect();
  const pids = postgresPids(dataDir);
  await stop();
  expect(stillRunning(pids)).toEqual([]);
  expect(await embeddedPostgresUrl(dataDir)).toBeNull();
  expect(log.map((line) => JSON.parse(line).msg)).toEqual([
    'password authentication failed for user "waymark"',
  ]);

  await chmod(join(dataDir, 'postgres'), 0o755);
  expect(await querySql((await start(dataDir)).url, 'TABLE notes')).toEqual([{ note: 'kept' }]);
});

test("logs its own faults but no one's values, and says why it cannot start", async () => {
  const dataDir = scratchFolder();
  const { url, log, stop } = await start(dataDir, 'trace');
  await querySql(url, 'CREATE TABLE t (a text CHECK (length(a) < 3))');
  for (const sql of ['INSERT INTO t VALUES ($1)', 'SELECT $1::int']) {
    const value = 'secret\nsecret\rsecret\n00000 LOG:  secret';
    await expect(querySql(url, sql, [value])).rejects.toThrow();
  }
  await querySql(url, `DO $$ BEGIN RAISE 'no room' USING ERRCODE = 'disk_full'; END $$`).catch(
    () => {},
  );
  await eventually(() => expect(log.join()).toContain('no room'));
  expect(log.join()).not.toContain('secret');
  await stop();

  await appendFile(join(dataDir, 'postgres', 'postgresql.conf'), 'shared_buffers = plenty\n');
  const error = await start(dataDir).catch((error) => error);
  expect(error).toBeInstanceOf(StartupError);
  expect(error.message).toContain('invalid value for parameter "shared_buffers"');
});

test.each([
  [{ PG_VERSION: '17\n', 'waymark-password': 'x' }, 'was written by PostgreSQL 17'],
  [{ 'notes.txt': 'mine' }, 'PG_VERSION is missing'],
  [{ PG_VERSION: '18\n' }, 'waymark-password is missing'],
])('refuses, and leaves alone, a folder with %j', async (files, message) => {
  const dataDir = scratchFolder();
  const cluster = join(dataDir, 'postgres');
  await mkdir(cluster);
  for (const [name, text] of Object.entries(files)) await writeFile(join(cluster, name), text);
  await expect(start(dataDir)).rejects.toThrow(message);
  for (const [name, text] of Object.entries(files)) {
    expect(await readFile(join(cluster, name), 'utf8')).toBe(text);
  }
});

test('refuses a path that PostgreSQL would cut short', async () => {
  const dataDir = join(scratchFolder(), ...Array(5).fill('x'.repeat(200)));
  await expect(start(dataDir)).rejects.toThrow('more than 900 bytes');
});
