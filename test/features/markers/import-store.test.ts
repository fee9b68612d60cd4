import { cp } from 'node:fs/promises';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { listMigrations, migrate } from '../../../src/platform/database/migrate.ts';
import {
  collection,
  feature,
  line,
  manyPoints,
  mark,
  point,
  square,
  upload,
} from '../../support/fixtures.ts';
import {
  ImportFileDocument,
  ImportMarkersDocument,
  MarkersDocument,
  UndoImportDocument,
} from '../../support/generated/operations.ts';
import { querySql } from '../../support/sql.ts';
import { createDatabase, scratchPath, startTeam, useTeam } from '../../support/team.ts';

const team = useTeam();
/** Over a mebibyte, so that storing starts while the file is being read. */
const LARGE = JSON.stringify(manyPoints(6000, { description: `#large ${'é'.repeat(50)}` }));

test('an import stores the same rows and tags as createMarker, whatever the texts hold', async () => {
  const unit = fc.constantFrom(
    '\\',
    '\\N',
    '\\.',
    '\t',
    '\n',
    '\r',
    '"',
    ' ',
    'é',
    '🧭',
    '#a',
    '#b:c',
    '@d',
  );
  const text = fc.option(fc.string({ unit, maxLength: 8 }));
  const geometry = fc.constantFrom(
    point(),
    point(-180, 5e-324),
    line([179, 1], [-179, 2]),
    square(1, 2, 3),
  );
  const inputs = fc.sample(
    fc.record({
      geometry,
      name: text,
      category: text,
      description: text.map((typed) => typed && `#all ${typed}`),
      properties: fc.record({ 'a\tb\\': text, nested: fc.array(text), number: fc.constant(1e21) }),
      observedAt: fc.option(
        fc.constantFrom('0001-01-01T00:00:00Z', '2026-05-01T14:30:00.123+02:00'),
      ),
    }),
    { seed: 1, numRuns: 150 },
  );
  for (const input of inputs) await mark(team.admin, input);
  const geojson = collection(
    ...inputs.map(({ geometry, properties, ...fields }) =>
      feature(geometry, { ...properties, ...fields }),
    ),
  );
  await team.admin.run(ImportMarkersDocument, { geojson });

  const rows = await team.sql(`
    SELECT to_jsonb(m) - '{id,import_id,created_at,updated_at}'::text[] AS row, geometry::text, properties::text,
      ARRAY(SELECT to_jsonb(t) - 'node_id' FROM taggings t WHERE node_id = m.id ORDER BY key) AS tags
    FROM markers m ORDER BY id`);
  expect(rows).toHaveLength(300);
  expect(rows.slice(150)).toEqual(rows.slice(0, 150));
});

test('each marker of a large file gets its own tags, while others write and import', async () => {
  const tagged = (tag: string) => {
    const { features } = manyPoints(9000);
    features.forEach(
      ({ properties }: any) => (properties.description = `#${tag}${properties.name}`),
    );
    return JSON.stringify(collection(...features));
  };
  let isDone = false;
  const writing = (async () => {
    while (!isDone) await mark(team.operator);
  })();
  const results = await Promise.all(
    ['left', 'right'].map(async (tag) => {
      const { id: fileId } = await upload(team.admin, `${tag}.geojson`, tagged(tag));
      const { importMarkersFromFile } = await team.admin.run(
        'mutation ($fileId: ID!) { importMarkersFromFile(fileId: $fileId) { importId } }',
        { fileId },
      );
      return { tag, importId: importMarkersFromFile.importId as string };
    }),
  );
  isDone = true;
  await writing;

  for (const { tag, importId } of results) {
    const rows = await team.sql(
      'SELECT name, key FROM markers JOIN taggings ON node_id = id WHERE import_id = $1 ORDER BY id',
      [importId],
    );
    expect(rows).toEqual(
      Array.from({ length: 9000 }, (_, n) => ({ name: `${n}`, key: `#${tag}${n}` })),
    );
    const { markers } = await team.observer.run(MarkersDocument, {
      filter: { importId },
      first: 1,
    });
    expect([markers.totalCount, markers.nodes[0]?.name]).toEqual([9000, '8999']);
  }
});

test('a large file that breaks at its end imports nothing, and says why each time', async () => {
  const stored = () =>
    team.sql('SELECT (SELECT count(*) FROM markers) a, (SELECT count(*) FROM imports) b');
  const before = await stored();
  const { id: fileId } = await upload(team.admin, 'cut.geojson', LARGE.slice(0, -5));
  for (let attempt = 0; attempt < 2; attempt++) {
    expect(await team.admin.refusal(ImportFileDocument, { fileId })).toMatchObject({
      code: 'BAD_USER_INPUT',
      message: expect.stringContaining('cut short'),
    });
  }
  expect(await stored()).toEqual(before);
});

test('a large file imports alike while it is read and afterwards, on the smallest pool', async () => {
  const small = await startTeam({ databasePoolSize: 2 });
  const content = LARGE.replace('"name":"5999"', '"name":"5999","depth":NaN').replace(
    '[11,47]',
    '[11,97]',
  );
  const files = [
    await upload(small.admin, 'a.geojson', content),
    await upload(small.admin, 'b.geojson', content),
  ];
  const importAll = () =>
    Promise.all(files.map(({ id }) => small.admin.run(ImportFileDocument, { fileId: id })));
  const first = await importAll();
  expect(first[0]!.importMarkersFromFile).toMatchObject({
    imported: 5999,
    errors: [{ index: 0 }],
    warnings: expect.arrayContaining([expect.stringContaining('NaN')]),
  });
  await expect.poll(() => small.sql('SELECT FROM file_readings')).toHaveLength(2);
  expect(await importAll()).toEqual(first);
});

test('an import from before the ranges of ids were kept is still found, and undone', async () => {
  const [databaseUrl, directory] = [await createDatabase(), scratchPath()];
  for (const name of (await listMigrations()).filter((name) => name < '20261225020000'))
    await cp(join('prisma/migrations', name), join(directory, name), { recursive: true });
  await migrate(databaseUrl, { directory });
  await querySql(
    databaseUrl,
    `INSERT INTO users (id, callsign, callsign_key, password_hash, role, session_key) VALUES (1, 'old', 'old', '', 'ADMIN', '');
     INSERT INTO imports VALUES (10), (20), (30);
     INSERT INTO markers (id, import_id, type, geometry, west, south, east, north, properties, creator_id)
     SELECT id, 10, 'POINT', '{"type":"Point","coordinates":[0,0]}', 0, 0, 0, 0, '{}', 1 FROM unnest('{11,25}'::int[]) id;
     INSERT INTO revisions (node_id, version, node_type, updated_at, valid_from, valid_to, state, large_values, is_indexed)
     VALUES (26, 1, 'Marker', now(), now(), now(), '{"import_id":"20","search_words":""}', '{}', true);
     SELECT setval('node_ids', 100)`,
  );
  const { admin } = await startTeam({ databaseUrl });
  expect(
    await querySql(databaseUrl, 'SELECT last_marker_id AS id FROM imports ORDER BY imports.id'),
  ).toEqual([{ id: 25 }, { id: 26 }, { id: null }]);
  const { markers } = await admin.run(MarkersDocument, { filter: { importId: '10' } });
  expect(markers.nodes.map(({ id }) => id)).toEqual(['25', '11']);
  expect(await admin.run(UndoImportDocument, { importId: '10' })).toEqual({ undoImport: 2 });
  expect(await admin.run(UndoImportDocument, { importId: '30' })).toEqual({ undoImport: 0 });
});
