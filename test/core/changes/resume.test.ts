import { expect, test } from 'vitest';
import { pruneChanges } from '../../../src/core/changes/log.ts';
import { Database } from '../../../src/platform/database/database.ts';
import { sql } from '../../../src/platform/database/sql.ts';
import { createLogger } from '../../../src/platform/logger.ts';
import type { Api } from '../../support/api.ts';
import { manyPoints, mark, point, upload } from '../../support/fixtures.ts';
import {
  ChangeCursorDocument,
  type ChangeFilter,
  ChangesDocument,
  ChangesSinceDocument,
  DeleteMarkerDocument,
  ImportMarkersDocument,
  UpdateMarkerDocument,
} from '../../support/generated/operations.ts';
import { startTeam, useTeam } from '../../support/team.ts';

const team = useTeam();
const cursorAt = async (api: Api) => (await api.run(ChangeCursorDocument)).changeCursor;

async function poll(api: Api, after: string, first: number, filter?: ChangeFilter) {
  const changes = [];
  for (let hasNextPage = true; hasNextPage;) {
    const { changesSince } = await api.run(ChangesSinceDocument, { after, first, filter });
    changes.push(...changesSince.nodes);
    ({ hasNextPage, endCursor: after } = changesSince.pageInfo as {
      hasNextPage: boolean;
      endCursor: string;
    });
  }
  return changes;
}

test('the backlog runs into live without a gap while others write, and the query gives the same', async () => {
  const after = await cursorAt(team.observer);
  await team.admin.run(ImportMarkersDocument, { geojson: manyPoints(450) });
  const writing = Promise.all(
    Array.from({ length: 6 }, async () => {
      for (let count = 0; count < 15; count++) await mark(team.operator);
    }),
  );
  const listener = await team.observer.listen(ChangesDocument, { after });
  await writing;
  const heard = (await listener.received(540)).map(({ changes }) => changes);
  expect(new Set(heard.map(({ nodeId }) => nodeId)).size).toBe(540);
  expect(await poll(team.observer, after, 170)).toEqual(heard);
  expect(heard.at(-1)!.cursor).toBe(await cursorAt(team.observer));
  listener.stop();
});

test('a write that began earlier but commits later is still delivered', async () => {
  const after = await cursorAt(team.observer);
  const listener = await team.observer.listen(ChangesDocument, { after });
  const db = new Database(team.options.databaseUrl, 2, createLogger('silent'));
  await mark(team.operator, { name: 'first', description: '#contended' });
  let slow!: ReturnType<typeof mark>;
  await db.transaction(async (tx) => {
    await tx.execute(sql`SELECT FROM tags WHERE key = '#contended' FOR UPDATE`);
    slow = mark(team.operator, { name: 'slow', description: '#contended' });
    await expect
      .poll(() =>
        team.sql(
          "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'",
        ),
      )
      .toHaveLength(1);
    await mark(team.operator, { name: 'quick' });
    await listener.received(2);
  });
  await Promise.all([slow, db.close()]);
  expect((await listener.received(3)).map(({ changes }) => (changes.node as any).name)).toEqual([
    'first',
    'quick',
    'slow',
  ]);
  listener.stop();
});

test('a filtered listener hears of a marker entering, leaving and being deleted, live or later', async () => {
  const { operator, observer } = team;
  const filter: ChangeFilter = {
    types: ['MARKER'],
    markers: { bbox: { west: 0, south: 0, east: 1, north: 1 }, hashtag: 'open' },
  };
  const after = await cursorAt(observer);
  const live = await observer.listen(ChangesDocument, { after, filter });

  const [inside, outside] = [point(0.5, 0.5), point(5, 5)];
  const { id } = await mark(operator, { geometry: outside, description: '#open' });
  await upload(operator);
  const steps = [
    { geometry: inside },
    { name: 'named' },
    { geometry: outside },
    { name: 'unheard' },
    { geometry: inside },
    { description: '#closed' },
    { description: '#open' },
  ];
  for (const input of steps) await operator.run(UpdateMarkerDocument, { id, input });
  await operator.run(DeleteMarkerDocument, { id });
  await operator.run(DeleteMarkerDocument, {
    id: (await mark(operator, { geometry: outside })).id,
  });
  await mark(operator, { geometry: inside, description: '#open' });

  const expected = [
    'UPDATED',
    'UPDATED',
    'UPDATED left',
    'UPDATED',
    'UPDATED left',
    'UPDATED',
    'DELETED left',
    'CREATED',
  ];
  const told = ({ kind, leftFilter }: { kind: string; leftFilter: boolean }) =>
    kind + (leftFilter ? ' left' : '');
  for (const listener of [live, await observer.listen(ChangesDocument, { after, filter })]) {
    expect((await listener.received(8)).map(({ changes }) => told(changes))).toEqual(expected);
  }
  expect((await poll(observer, after, 3, filter)).map(told)).toEqual(expected);
  expect(
    (await poll(observer, after, 3, { types: ['FILE'] })).map(({ nodeType }) => nodeType),
  ).toEqual(['FILE']);
});

test('a cursor holds over a restart, expires with its changes, and is refused by another database', async () => {
  const own = await startTeam();
  const { observer } = own;
  const oldest = await cursorAt(observer);
  await mark(own.operator, { name: 'old' });
  const middle = await cursorAt(observer);
  await mark(own.operator, { name: 'new' });
  await own.restart();
  expect(await poll(observer, oldest, 50)).toHaveLength(2);

  const age = `CASE WHEN position <= ${middle.split('-')[1]} THEN 31 ELSE 29 END`;
  await own.sql(
    `UPDATE changes SET created_at = now() - make_interval(days => ${age}); DELETE FROM job_runs`,
  );
  await own.restart();
  await expect.poll(() => own.sql('SELECT FROM changes')).toHaveLength(1);
  expect(await poll(observer, middle, 50)).toMatchObject([{ node: { name: 'new' } }]);

  const refused = {
    [oldest]: 'CURSOR_EXPIRED',
    [await cursorAt(team.observer)]: 'CURSOR_EXPIRED',
    [`${middle}00`]: 'CURSOR_EXPIRED',
    nonsense: 'BAD_USER_INPUT',
  };
  for (const [after, code] of Object.entries(refused)) {
    expect(await observer.refusal(ChangesSinceDocument, { after })).toMatchObject({ code });
    const { errors } = await observer.listen(ChangesDocument, { after });
    await expect.poll(() => errors).toMatchObject([{ code }]);
  }

  // A quiet server's newest cursor never expires, even once the log is empty.
  const db = new Database(own.options.databaseUrl, 2, createLogger('silent'));
  await pruneChanges(db, 0).finally(() => db.close());
  expect(await poll(observer, await cursorAt(observer), 50)).toEqual([]);
});
