// Uncached marker tiles at 100,000 and 1,000,000 markers, in turn in one run.
// Run with: npx tsx test/bench/tiles.ts
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { createLogger } from '../../src/platform/logger.ts';
import { startEmbeddedPostgres } from '../../src/platform/postgres/embedded.ts';
import { Teardown } from '../../src/platform/teardown.ts';
import { createServer } from '../../src/server.ts';

const SIZES = [100_000, 1_000_000];
const ROUNDS = { 16: 200, 12: 30, 3: 5 };
const teardown = new Teardown();

async function connect(url: string) {
  const client = new pg.Client(url);
  await client.connect();
  teardown.add(() => client.end());
  return client;
}

/** 100,000 to a half-degree square, so that a street is as crowded at either size. */
async function serveMarkers(dataDir: string, postgresUrl: string, count: number) {
  await (await connect(postgresUrl)).query(`CREATE DATABASE tiles_${count}`);
  const databaseUrl = Object.assign(new URL(postgresUrl), { pathname: `tiles_${count}` }).href;
  const server = await createServer({
    dataDir: join(dataDir, String(count)),
    databaseUrl,
    port: 0,
    authRequired: false,
    logLevel: 'error',
  });
  teardown.add(() => server.close());
  const db = await connect(databaseUrl);
  await db.query(`
    SELECT setseed(0.5);
    INSERT INTO markers (type, geometry, west, south, east, north, name, properties, creator_id)
    SELECT 'POINT', json_build_object('type', 'Point', 'coordinates', ARRAY[x, y]), x, y, x, y, n, '{}', (SELECT id FROM users)
    FROM (SELECT n, 11 + random() * ${count / 200_000} AS x, 47 + random() / 2 AS y FROM generate_series(1, ${count}) n) spots;
    ANALYZE markers`);
  return async (z: number, lng: number, lat: number) => {
    // As any change of a marker does, this makes every kept tile stale.
    await db.query('UPDATE change_head SET position = position + 1');
    const row = 0.5 - Math.asinh(Math.tan((lat * Math.PI) / 180)) / (2 * Math.PI);
    const address = [z, Math.floor((lng / 360 + 0.5) * 2 ** z), Math.floor(row * 2 ** z)];
    const [started, cpu] = [performance.now(), process.cpuUsage()];
    const response = await fetch(`${server.url}/tiles/markers/${address.join('/')}.mvt`);
    const { byteLength: bytes } = await response.arrayBuffer();
    if (!response.ok) throw new Error(`A tile failed with ${response.status}`);
    const { user, system } = process.cpuUsage(cpu);
    return { ms: performance.now() - started, 'node cpu ms': (user + system) / 1000, bytes };
  };
}

try {
  const dataDir = await mkdtemp(join(tmpdir(), 'waymark-bench-'));
  teardown.add(() => rm(dataDir, { recursive: true, force: true }));
  const postgres = await startEmbeddedPostgres({ dataDir, logger: createLogger('silent') });
  teardown.add(() => postgres.stop());
  const timers = await Promise.all(
    SIZES.map((count) => serveMarkers(dataDir, postgres.url, count)),
  );
  const table = [];
  for (const [zoom, rounds] of Object.entries(ROUNDS)) {
    const samples: Record<string, number>[][] = SIZES.map(() => []);
    for (let round = 0; round < rounds; round++) {
      const [lng, lat] = [11.1 + ((round * 0.618) % 1) * 0.3, 47.1 + (round / rounds) * 0.3];
      for (const [index, time] of timers.entries())
        samples[index]!.push(await time(Number(zoom), lng, lat));
    }
    for (const [index, markers] of SIZES.entries()) {
      const median = (key: string) => {
        const sorted = samples[index]!.map((sample) => sample[key]!).sort((a, b) => a - b);
        return Number(sorted[rounds >> 1]!.toFixed(1));
      };
      table.push({
        zoom,
        markers,
        ...Object.fromEntries(Object.keys(samples[0]![0]!).map((key) => [key, median(key)])),
      });
    }
  }
  console.table(table);
} finally {
  await teardown.run();
}
