import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { manyPoints, mark, upload } from '../../support/fixtures.ts';
import {
  DeleteMarkersDocument,
  ImportWithIdDocument,
  MarkersDocument,
  TrashDocument,
  UndoImportDocument,
  UpdateMarkersDocument,
} from '../../support/generated/operations.ts';
import { useTeam } from '../../support/team.ts';
import { addTag, historyOf, read, remove, restore, tagCounts, update } from './support.ts';

const team = useTeam({ markerCategories: ['Hut', 'Clue'] });

async function importPoints(count: number, description: string) {
  const geojson = manyPoints(count, { description });
  const importId = (await team.admin.run(ImportWithIdDocument, { geojson })).importMarkers
    .importId!;
  const rows = await team.sql(
    'SELECT id::text FROM markers WHERE import_id = $1 ORDER BY markers.id',
    [importId],
  );
  return { importId, ids: rows.map(({ id }) => id as string) };
}

const countOf = async (importId: string) =>
  (await team.observer.run(MarkersDocument, { filter: { importId }, first: 0 })).markers.totalCount;

test('updateMarkers gives each marker that changes one new version', async () => {
  const { operator, teammate } = team;
  const inputs = [
    { description: '#open' },
    { description: '#done', category: 'Hut' },
    { description: '#done' },
    { description: '#open', category: 'Hut' },
  ];
  const ids = [];
  for (const input of inputs) ids.push((await mark(operator, { ...input, editableBy: 'TEAM' })).id);
  const changes = { category: 'hut', addTags: ['done'], removeTags: ['#Open'] };
  expect(await teammate.run(UpdateMarkersDocument, { ids: [...ids, ids[0]!], changes })).toEqual({
    updateMarkers: 3,
  });
  const latest = await Promise.all(ids.map(async (id) => (await historyOf(operator, id))[0]!));
  expect(
    latest.map((each) => [
      each.version,
      each.category,
      each.actor!.callsign,
      each.changedFields.join(),
    ]),
  ).toEqual([
    [2, 'Hut', 'bravo2', 'category,tags'],
    [1, 'Hut', 'alpha1', ''],
    [2, 'Hut', 'bravo2', 'category'],
    [2, 'Hut', 'bravo2', 'tags'],
  ]);
  expect(await tagCounts(operator)).toEqual({ done: 4 });

  const closing = { ids, changes: { editableBy: 'CREATOR' as const, category: null } };
  expect(await teammate.refusal(UpdateMarkersDocument, closing)).toMatchObject({
    code: 'FORBIDDEN',
    ids,
  });
  expect(await teammate.refusal(DeleteMarkersDocument, { ids })).toMatchObject({
    code: 'FORBIDDEN',
    ids,
  });
  expect(await operator.run(UpdateMarkersDocument, closing)).toEqual({ updateMarkers: 4 });
  expect(await read(operator, ids[1]!)).toMatchObject({ category: null, version: 2 });
  expect(await operator.run(DeleteMarkersDocument, { ids })).toEqual({ deleteMarkers: 4 });
  expect(await tagCounts(operator)).toEqual({});
});

test('a refusal names every id at fault, and nothing changes', async () => {
  const { operator, teammate } = team;
  const [own, theirs] = [await mark(operator), await mark(teammate)];
  const ids = [own.id, '999999', theirs.id, 'nonsense'];
  const changes = { category: 'Clue' };
  for (const error of [
    await operator.refusal(DeleteMarkersDocument, { ids }),
    await operator.refusal(UpdateMarkersDocument, { ids, changes }),
  ]) {
    expect(error).toMatchObject({
      code: 'NOT_FOUND',
      missingIds: ['999999', 'nonsense'],
      forbiddenIds: [theirs.id],
    });
    for (const id of ids.slice(1)) expect(error.message).toContain(`"${id}"`);
  }
  for (const bad of [{ category: 'Barn' }, { ...changes, addTags: ['two words'] }])
    expect(
      await operator.refusal(UpdateMarkersDocument, { ids: [own.id], changes: bad }),
    ).toMatchObject({ code: 'BAD_USER_INPUT' });
  expect(
    await operator.refusal(DeleteMarkersDocument, { ids: Array(10_001).fill(own.id) }),
  ).toMatchObject({
    code: 'BAD_USER_INPUT',
    message: expect.stringContaining('10000'),
  });
  expect(await read(operator, own.id)).toEqual(own);
});

test('10,000 markers are changed and deleted at once', async () => {
  const { importId, ids } = await importPoints(10_000, '#many');
  const changes = { category: 'Clue', addTags: ['more'] };
  expect(await team.admin.run(UpdateMarkersDocument, { ids, changes })).toEqual({
    updateMarkers: 10_000,
  });
  expect(await tagCounts(team.observer)).toEqual({ many: 10_000, more: 10_000 });
  expect(await team.admin.run(DeleteMarkersDocument, { ids })).toEqual({ deleteMarkers: 10_000 });
  expect([await countOf(importId), await tagCounts(team.observer)]).toEqual([0, {}]);
});

test("undoImport trashes what is left of one import, while others' writes go on", async () => {
  const { admin, operator } = team;
  const other = await importPoints(2, '#wrong');
  const { importId, ids } = await importPoints(3600, '#wrong');
  await update(admin, ids[5]!, { name: 'Edited' });
  await remove(admin, ids[6]!);
  const trashed = async () => (await admin.run(TrashDocument, { first: 0 })).trash.totalCount;
  const before = await trashed();
  const listener = await operator.listen(
    `subscription { markerDeleted(filter: { importId: ${importId} }) }`,
  );

  // A lock on the last marker stops the undo after its first batch.
  const blocker = new pg.Client(team.options.databaseUrl);
  await blocker.connect();
  onTestFinished(() => blocker.end());
  await blocker.query(`BEGIN; SELECT FROM markers WHERE id = ${ids.at(-1)} FOR UPDATE`);
  const undoing = admin.run(UndoImportDocument, { importId });
  await expect
    .poll(
      () =>
        team.sql(
          `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`,
        ),
      { timeout: 30_000 },
    )
    .toHaveLength(1);
  await remove(operator, (await mark(operator, { description: '#wrong' })).id);
  expect(await countOf(importId)).toBe(3599);
  await blocker.query('ROLLBACK');

  expect(await undoing).toEqual({ undoImport: 3599 });
  expect([await countOf(importId), await countOf(other.importId), await trashed()]).toEqual([
    0,
    2,
    before + 3600,
  ]);
  expect(await tagCounts(operator)).toEqual({ wrong: 2 });
  expect((await listener.received(3599)).map(({ markerDeleted }) => markerDeleted)).toEqual(
    ids.toSpliced(6, 1),
  );
  expect(await admin.run(UndoImportDocument, { importId })).toEqual({ undoImport: 0 });
  await restore(admin, ids[5]!);
  expect(await countOf(importId)).toBe(1);
  expect(await admin.refusal(UndoImportDocument, { importId: ids[5]! })).toMatchObject({
    code: 'NOT_FOUND',
  });
});

test('a retried import has the same importId, and a dry run has none', async () => {
  const run = async (options: object) =>
    (await team.admin.run(ImportWithIdDocument, { geojson: manyPoints(1), ...options }))
      .importMarkers.importId;
  const importId = await run({ idempotencyKey: 'once' });
  expect([
    await run({ idempotencyKey: 'once' }),
    await countOf(importId!),
    await run({ dryRun: true }),
  ]).toEqual([importId, 1, null]);
});

test('many markers come back at once as they were, and a second try changes nothing', async () => {
  const { importId, ids } = await importPoints(1200, '#returned');
  await team.admin.run(UpdateMarkersDocument, { ids: [ids[0]!], changes: { addTags: ['extra'] } });
  const file = await upload(team.admin);
  ids.push((await mark(team.admin, { attachmentIds: [file.id], description: '#returned' })).id);
  const picture = () =>
    team.admin.run(
      `query ($ids: [ID!]) { markers(filter: { ids: $ids }, first: 3, orderBy: OLDEST) { totalCount
         nodes { id version geometry hashtags { name count } history { nodes { tags } } } }
       marker(id: ${ids.at(-1)}) { attachments { id } } }`,
      { ids },
    );
  const before = await picture();
  expect(before.markers.nodes[0].history.nodes).toEqual([
    { tags: ['#returned', '#extra'] },
    { tags: ['#returned'] },
  ]);
  await team.admin.run(UndoImportDocument, { importId });
  await remove(team.admin, ids.at(-1)!);

  const RESTORE = 'mutation ($ids: [ID!]!) { restoreMarkers(ids: $ids) }';
  expect(await team.operator.refusal(RESTORE, { ids })).toMatchObject({ code: 'FORBIDDEN' });
  expect(await team.admin.run(RESTORE, { ids: [...ids, file.id] })).toEqual({
    restoreMarkers: 1201,
  });
  expect(await team.admin.run(RESTORE, { ids })).toEqual({ restoreMarkers: 0 });
  expect(await picture()).toEqual(before);
});

test('a run of markers goes to the trash as single ones do, and those in its gaps stay', async () => {
  const { admin } = team;
  const file = await upload(admin);
  const [run, singles] = [await importPoints(150, '#run'), await importPoints(4, '#run')];
  for (const { ids } of [run, singles]) {
    await update(admin, ids[1]!, { attachmentIds: [file.id] });
    await addTag(admin, ids[2]!, 'added');
    await update(admin, ids[3]!, { description: 'No tags' });
  }
  const kept = [run.ids[10]!, run.ids[11]!, run.ids[148]!];
  await update(admin, kept[0]!, { attachmentIds: [file.id] });
  const gone = run.ids.filter((id) => !kept.includes(id));
  expect(await admin.run(DeleteMarkersDocument, { ids: gone })).toEqual({ deleteMarkers: 147 });
  for (const id of singles.ids) await remove(admin, id);

  const lastStates = (ids: string[]) =>
    team.sql(
      `SELECT DISTINCT ON (node_id) state - 'import_id' - 'created_at' AS state, large_values
       FROM revisions WHERE node_id = ANY($1) ORDER BY node_id, version DESC`,
      [ids.slice(0, 4)],
    );
  expect(await lastStates(run.ids)).toEqual(await lastStates(singles.ids));
  const left = () =>
    admin.run(
      `query ($ids: [ID!]) { markers(filter: { ids: $ids }, orderBy: OLDEST) {
         nodes { id hashtags { name } attachments { id } } } }`,
      { ids: [...run.ids.slice(0, 4), ...kept] },
    );
  const marker = (id: string, tags: string[], attachments: object[] = []) => ({
    id,
    hashtags: tags.map((name) => ({ name })),
    attachments,
  });
  const stayed = kept.map((id, index) => marker(id, ['run'], index ? [] : [{ id: file.id }]));
  expect((await left()).markers.nodes).toEqual(stayed);
  expect(await tagCounts(admin)).toMatchObject({ run: 3 });

  await admin.run('mutation ($ids: [ID!]!) { restoreMarkers(ids: $ids) }', { ids: gone });
  expect((await left()).markers.nodes).toEqual([
    marker(run.ids[0]!, ['run']),
    marker(run.ids[1]!, ['run'], [{ id: file.id }]),
    marker(run.ids[2]!, ['run', 'added']),
    marker(run.ids[3]!, []),
    ...stayed,
  ]);
});
