// A page of the past comes from live rows, and from revisions both before and after their indexing.
import { expect, test } from 'vitest';
import { collection, feature, mark, point } from '../../support/fixtures.ts';
import {
  DeleteMarkersDocument,
  ImportWithIdDocument,
  UpdateMarkersDocument,
} from '../../support/generated/operations.ts';
import { revisionsIndexed } from '../../support/sql.ts';
import { startTeam } from '../../support/team.ts';
import { moment, remove, update } from './support.ts';

const PAGE = `query ($asOf: DateTime, $filter: MarkerFilter, $orderBy: MarkerOrder, $after: String, $before: String, $first: Int, $last: Int) {
  markers(asOf: $asOf, filter: $filter, orderBy: $orderBy, after: $after, before: $before, first: $first, last: $last) {
    totalCount nodes { id name version } pageInfo { hasNextPage hasPreviousPage startCursor endCursor } } }`;
// JavaScript and PostgreSQL would sort the second and the third differently.
const NAMES = ['hut', '\uffee', '😀', 'Öl', null];
const TAGS = ['#a:x #b:y', '#a:y #b:x', '#a', '#ﷺ', '#null', ''];
const near = { lat: 0, lng: 0.03, radiusMeters: 3000 };

async function teamWithMarkers(count: number) {
  const team = await startTeam();
  const features = Array.from({ length: count }, (_, n) =>
    feature(point((n % 50) / 1000, 0), {
      name: NAMES[n % 5],
      category: ['a b', 'x,"y"'][n % 2],
      description: `word${n % 7} ${n === 9 ? 'rare' : ''} ${TAGS[n % 6]}`,
    }),
  );
  await team.admin.run(ImportWithIdDocument, { geojson: collection(...features) });
  const ids = (await team.sql('SELECT id FROM markers ORDER BY id')).map(({ id }) => String(id));
  async function walk(query: any): Promise<unknown[]> {
    const { markers } = await team.observer.run(PAGE, query);
    expect(markers.nodes.length, JSON.stringify(query)).toBeGreaterThan(0);
    const { hasNextPage, hasPreviousPage, startCursor, endCursor } = markers.pageInfo;
    const next = query.last
      ? hasPreviousPage && { before: startCursor }
      : hasNextPage && { after: endCursor };
    return [markers, ...(next ? await walk({ ...query, ...next }) : [])];
  }
  return { team, ids, walk };
}

test('pages are the same whichever of the revisions have been indexed', async () => {
  const { team, ids, walk } = await teamWithMarkers(120);
  const filters = [
    ...['a', 'a:x', 'b:x', 'ﷺ', 'null'].map((hashtag) => ({ hashtag })),
    { hashtags: { any: ['a:y', 'null'], none: ['b:y'] } },
    ...['rare', 'word3'].map((text) => ({ text })),
    ...['a b', 'x,"y"'].map((category) => ({ category })),
    { bbox: { west: 0.01, south: -1, east: 0.02, north: 1 } },
  ];
  const queries = [
    ...filters.map((filter) => ({ filter, first: 15 })),
    ...['NEWEST', 'OLDEST', 'RECENTLY_UPDATED', 'NAME', 'NEAREST'].flatMap((orderBy) =>
      [{ first: 25 }, { last: 25 }].map((size) => ({ orderBy, filter: { near }, ...size })),
    ),
  ];
  const answers = (asOf?: string) => Promise.all(queries.map((query) => walk({ ...query, asOf })));
  const then = await answers();
  const asOf = await moment();

  const changes = { category: 'later', removeTags: ['a:x'], addTags: ['null'] };
  await team.admin.run(UpdateMarkersDocument, { ids: ids.filter((_, n) => n % 4 < 2), changes });
  await team.admin.run(DeleteMarkersDocument, { ids: ids.filter((_, n) => n % 11 === 3) });
  await update(team.admin, ids[9]!, { description: 'gone' });
  await update(team.admin, ids[8]!, { description: 'rare only later' });
  await remove(team.admin, ids[8]!);
  await revisionsIndexed(team.options.databaseUrl);
  expect(await answers(asOf)).toEqual(then);

  // From here on the server's job finds nothing that it can change.
  await team.sql(`
    CREATE FUNCTION skip() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
    CREATE TRIGGER skip BEFORE UPDATE ON revisions FOR EACH ROW WHEN (NEW.is_indexed) EXECUTE FUNCTION skip()`);
  for (const unindexed of ['node_id % 2 = 0', 'true']) {
    await team.sql(`UPDATE revisions SET is_indexed = false WHERE ${unindexed}`);
    expect(await answers(asOf), unindexed).toEqual(then);
  }
});

test('no marker is missed or repeated while others edit', async () => {
  const { team, ids, walk } = await teamWithMarkers(150);
  const query = { first: 500, filter: { near } };
  const then = await walk(query);
  const asOf = await moment();
  let isDone = false;
  const editing = (async () => {
    for (const id of ids) await update(team.admin, id, { geometry: point(9, 9) });
  })().finally(() => (isDone = true));
  while (!isDone) expect(await walk({ ...query, asOf })).toEqual(then);
  await editing;
});

test('the largest texts are indexed too, and found by their last word', async () => {
  const { operator, observer, options } = await startTeam();
  const words = Array.from({ length: 99_000 }, (_, n) =>
    String.fromCodePoint(0x4e00 + ((n * n) % 20_011)),
  );
  const description = `${words.join('')} #end last`;
  const made = [await mark(operator, { description }), await mark(operator, { description })];
  const asOf = await moment();
  for (const { id } of made) await remove(operator, id);
  await revisionsIndexed(options.databaseUrl);
  const { markers } = await observer.run(PAGE, { asOf, filter: { text: 'last', hashtag: 'end' } });
  expect(markers.nodes).toHaveLength(2);
});
