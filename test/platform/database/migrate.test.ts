import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createServer } from 'node:net';
import { pino } from 'pino';
import { beforeAll, beforeEach, expect, test } from 'vitest';
import { listMigrations, migrate } from '../../../src/platform/database/migrate.ts';
import { StartupError } from '../../../src/platform/errors.ts';
import { startEmbeddedPostgres } from '../../../src/platform/postgres/embedded.ts';
import { querySql } from '../../support/sql.ts';
import { scratchFolder } from '../processes.ts';

const A = 'CREATE TABLE a (\n  id int\n);\n';
const B = 'CREATE TABLE b (id int);';
let cluster: string;
let url: string;

beforeAll(async () => {
  const dataDir = mkdtempSync(join(tmpdir(), 'waymark-'));
  const postgres = await startEmbeddedPostgres({ dataDir, logger: pino({ level: 'silent' }) });
  cluster = postgres.url;
  return async () => {
    await postgres.stop();
    rmSync(dataDir, { recursive: true });
  };
});

beforeEach(async () => {
  url = await createDatabase();
});

const changed = (url: string, parts: Partial<URL>) => Object.assign(new URL(url), parts).href;

async function createDatabase(options = '') {
  const name = randomUUID();
  await querySql(cluster, `CREATE DATABASE "${name}" ${options}`);
  return changed(cluster, { pathname: name });
}

function migrations(files: Record<string, string>) {
  const directory = scratchFolder();
  writeFileSync(join(directory, 'migration_lock.toml'), 'provider = "postgresql"');
  for (const [name, sql] of Object.entries(files)) {
    mkdirSync(join(directory, name));
    writeFileSync(join(directory, name, 'migration.sql'), sql);
  }
  return { directory };
}

async function refusal(...args: Parameters<typeof migrate>) {
  const error = await migrate(...args).catch((error) => error);
  expect(error).toBeInstanceOf(StartupError);
  return error.message;
}

test("applies the project's migrations, once", async () => {
  const names = await listMigrations();
  expect(names).not.toEqual([]);
  expect(await migrate(url)).toEqual(names);
  expect(await migrate(url)).toEqual([]);
});

test('records a migration as Prisma does', async () => {
  await migrate(url, migrations({ '1_a': 'SELECT 1;' }));
  expect(await querySql(url, 'TABLE _prisma_migrations')).toEqual([
    {
      id: expect.stringMatching(/^[\da-f-]{36}$/),
      checksum: '17db4fd369edb9244b9f91d9aeed145c3d04ad8ba6e95d06247f07a63527d11a',
      migration_name: '1_a',
      started_at: expect.any(Date),
      finished_at: expect.any(Date),
      rolled_back_at: null,
      logs: null,
      applied_steps_count: 1,
    },
  ]);
});

test('nodes that start together apply each once, whatever the default isolation', async () => {
  await querySql(
    url,
    `ALTER DATABASE "${new URL(url).pathname.slice(1)}" SET default_transaction_isolation = serializable`,
  );
  const options = migrations({ '1_a': `${A} SELECT pg_sleep(0.1);`, '2_b': B });
  const applied = await Promise.all(Array.from({ length: 6 }, () => migrate(url, options)));
  expect(applied.flat().sort()).toEqual(['1_a', '2_b']);
});

test('stops at upTo, and later fills any gap in name order', async () => {
  const options = migrations({ '2_b': B, '3_c': 'TABLE a' });
  expect(await migrate(url, { ...options, upTo: '2_b' })).toEqual(['2_b']);
  expect(await refusal(url, { ...options, upTo: '9' })).toContain('no migration named 9');
  expect(await migrate(url, migrations({ '3_c': 'TABLE a', '2_b': B, '1_a': A }))).toEqual([
    '1_a',
    '3_c',
  ]);
});

test('a failed migration leaves no trace, and keeps those before it', async () => {
  const message = await refusal(url, migrations({ '1_a': A, '2_b': `${B} SELECT 1 / 0;` }));
  expect(message).toContain('2_b failed and was rolled back: division by zero');
  expect(await migrate(url, migrations({ '1_a': A, '2_b': B }))).toEqual(['2_b']);
});

test("refuses a newer Waymark's database before changing it", async () => {
  await migrate(url, migrations({ '2_b': B }));
  expect(await refusal(url, migrations({ '1_a': A }))).toMatch(/2_b.*newer Waymark/);
  await expect(querySql(url, 'TABLE a')).rejects.toThrow('does not exist');
});

test.each([
  [A, A.replaceAll('\n', '\r\n')],
  [A.replaceAll('\n', '\r\n'), A],
])('refuses an edited migration, but not other line endings', async (applied, checkedOut) => {
  await migrate(url, migrations({ '1_a': applied }));
  expect(await migrate(url, migrations({ '1_a': checkedOut }))).toEqual([]);
  expect(await refusal(url, migrations({ '1_a': `${A}-- note` }))).toContain('1_a was edited');
});

test('refuses what Prisma left unfinished, until it is marked as rolled back', async () => {
  const options = migrations({ '1_a': 'SELECT 1' });
  await migrate(url, options);
  await querySql(url, 'UPDATE _prisma_migrations SET finished_at = NULL');
  expect(await refusal(url, options)).toContain('prisma migrate resolve');
  await querySql(url, 'UPDATE _prisma_migrations SET rolled_back_at = now()');
  expect(await migrate(url, options)).toEqual(['1_a']);
});

test('refuses a database that is not UTF-8', async () => {
  const latin = await createDatabase(`ENCODING LATIN1 BUILTIN_LOCALE 'C' TEMPLATE template0`);
  expect(await refusal(latin)).toContain('encoded as LATIN1');
});

test('refuses a server that reports version 14', async () => {
  await querySql(
    url,
    `CREATE FUNCTION public.current_setting(name text) RETURNS text
     RETURN CASE name WHEN 'server_version_num' THEN '140012' ELSE 'UTF8' END`,
  );
  const shadowed = changed(url, { search: 'options=-csearch_path=public,pg_catalog' });
  expect(await refusal(shadowed)).toMatch(/needs PostgreSQL 15 or later.*runs on 14/);
});

test('says why it cannot connect, and never says the password', async () => {
  const closed = createServer().listen(0, '127.0.0.1');
  await once(closed, 'listening');
  const port = String((closed.address() as any).port);
  await once(closed.close(), 'close');
  const cases = [
    [changed(url, { password: 'hunter2' }), 'Check the user and password'],
    [changed(url, { password: 'hunter2', port }), 'ECONNREFUSED'],
    [changed(url, { pathname: 'absent' }), 'Create that database'],
    [`postgresql://127.0.0.1:${port}/hunter2@127.0.0.1/db`, 'percent-encoded'],
    ['postgresql://alpha1:hunter2@127.0.0.1:port/db', 'must look like'],
    ['alpha1:hunter2', 'must look like'],
  ];
  for (const [bad, advice] of cases) {
    const message = await refusal(bad!);
    expect(message).toContain(advice);
    expect(message).not.toMatch(new RegExp(`hunter2|${new URL(url).password}`));
  }
});
