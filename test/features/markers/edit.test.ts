import { expect, test } from 'vitest';
import { line, mark, point, square, upload } from '../../support/fixtures.ts';
import {
  CreateMarkerDocument,
  type CreateMarkerInput,
  DeleteMarkerDocument,
  MarkerDocument,
  MarkersDocument,
  UpdateMarkerDocument,
  type UpdateMarkerInput,
} from '../../support/generated/operations.ts';
import { startTeam, useTeam } from '../../support/team.ts';

const team = useTeam();
const update = async (id: string, input: UpdateMarkerInput) =>
  (await team.operator.run(UpdateMarkerDocument, { id, input })).updateMarker;

test.each([
  ['POINT', { type: 'Point', coordinates: [11.123456789012, 47.1, 1234.5] }],
  [
    'POINT',
    {
      type: 'MultiPoint',
      coordinates: [
        [1, 2],
        [3, 4],
      ],
    },
  ],
  ['LINE', line([1, 2, 10], [3, 4, 20])],
  [
    'LINE',
    {
      type: 'MultiLineString',
      coordinates: [
        [
          [1, 2],
          [3, 4],
        ],
      ],
    },
  ],
  ['POLYGON', square(1, 2, 1)],
  ['POLYGON', { type: 'MultiPolygon', coordinates: [square(1, 2, 1).coordinates] }],
])('a %s keeps its geometry: %j', async (type, geometry) => {
  const { id } = await mark(team.operator, { geometry });
  expect((await team.observer.run(MarkerDocument, { id })).marker).toMatchObject({
    type,
    geometry,
    version: 1,
    properties: {},
  });
});

test('properties come back as given by every path, odd keys and order included', async () => {
  const text =
    '{"z":1,"a":{"$type":"DateTime","value":"x"},"__proto__":{"b":[1.5,null]},"toJSON":"\\"\'"}';
  const { id, properties } = await mark(team.operator, {
    properties: JSON.parse(text),
    category: 'odd',
  });
  const results = [
    properties,
    (await update(id, { name: 'renamed' })).properties,
    (await team.observer.run(MarkerDocument, { id })).marker!.properties,
    (await team.observer.run(MarkersDocument, { filter: { category: 'odd' } })).markers.nodes[0]!
      .properties,
  ];
  expect(results.map((result) => JSON.stringify(result))).toEqual(Array(4).fill(text));
});

test('it has its length, area and MGRS reference', async () => {
  const { id } = await mark(team.operator, { geometry: square(0, 0, 1) });
  const { marker } = await team.observer.run(
    `{ marker(id: ${id}) { lengthMeters areaSquareMeters mgrs } }`,
  );
  expect(marker.lengthMeters).toBeCloseTo(443_770.9, 0);
  expect(marker.areaSquareMeters / 1e6).toBeCloseTo(12_308.8, 0);
  expect(marker.mgrs).toMatch(/^31N/);
});

test.each<[Partial<CreateMarkerInput>, RegExp]>([
  [{ geometry: point(11, 91) }, /atitude/],
  [{ geometry: line([1, 2]) }, /2|two/],
  [{ geometry: 'POINT(1 2)' }, /must be an object/],
  [{ name: 'a\0b' }, /name holds a NUL/],
  [{ name: 'cut \ud83d' }, /surrogate/],
  [{ name: 'x'.repeat(1001) }, /limit is 1000/],
  [{ properties: [1] }, /JSON object/],
  [{ properties: { a: ['\0'] } }, /NUL/],
  [{ properties: JSON.parse(`${'{"a":'.repeat(40)}1${'}'.repeat(40)}`) }, /nested/],
])('bad input is named, case %#', async (input, message) => {
  await expect(mark(team.operator, input)).rejects.toMatchObject({
    code: 'BAD_USER_INPUT',
    message: expect.stringMatching(message),
  });
});

test('in an update, what is absent stays and null clears', async () => {
  const [first, second] = [await upload(team.operator), await upload(team.teammate)];
  const marker = await mark(team.operator, {
    name: 'a',
    category: 'b',
    description: '#c',
    properties: { d: 1 },
    attachmentIds: [second.id, first.id],
  });
  expect(marker.attachments).toEqual([{ id: second.id }, { id: first.id }]);
  const geometry = square(1, 2, 1);
  expect(await update(marker.id, { geometry })).toEqual({
    ...marker,
    type: 'POLYGON',
    geometry,
    version: 2,
  });
  const nulls = { name: null, category: null, description: null };
  expect(
    await update(marker.id, { ...nulls, properties: null, attachmentIds: null }),
  ).toMatchObject({ ...nulls, attachments: [], hashtags: [], version: 3 });
  await expect(update(marker.id, { geometry: null })).rejects.toMatchObject({
    code: 'BAD_USER_INPUT',
  });
});

test('a missing attachment fails the whole write', async () => {
  await expect(
    mark(team.operator, { category: 'lost', attachmentIds: ['99999'] }),
  ).rejects.toMatchObject({ code: 'NOT_FOUND' });
  expect(
    (await team.observer.run(MarkersDocument, { filter: { category: 'lost' } })).markers.totalCount,
  ).toBe(0);
});

test('of updates with one expectedVersion exactly one wins, and the others learn the version', async () => {
  const { id } = await mark(team.operator);
  const results = await Promise.all(
    Array.from({ length: 8 }, (_, index) =>
      team.operator.send(UpdateMarkerDocument, {
        id,
        input: { name: String(index), expectedVersion: 1 },
      }),
    ),
  );
  expect(results.flatMap(({ errors }) => errors)).toMatchObject(
    Array(7).fill({ code: 'CONFLICT', currentVersion: 2 }),
  );
});

test('an idempotency key holds for one user, under concurrent retries and after deletion', async () => {
  const input = { geometry: point(), category: 'once', idempotencyKey: 'key' };
  const markers = await Promise.all(Array.from({ length: 20 }, () => mark(team.operator, input)));
  expect(new Set(markers.map(({ id }) => id)).size).toBe(1);
  expect((await mark(team.teammate, input)).id).not.toBe(markers[0]!.id);
  await team.operator.run(DeleteMarkerDocument, { id: markers[0]!.id });
  expect(await team.operator.refusal(CreateMarkerDocument, { input })).toMatchObject({
    code: 'CONFLICT',
  });
  expect(
    (await team.observer.run(MarkersDocument, { filter: { category: 'once' } })).markers.totalCount,
  ).toBe(1);
});

test('a failed attempt does not spend its key', async () => {
  await expect(
    mark(team.operator, { attachmentIds: ['99999'], idempotencyKey: 'again' }),
  ).rejects.toThrow();
  expect(await mark(team.operator, { name: 'second', idempotencyKey: 'again' })).toMatchObject({
    name: 'second',
  });
});

test('MARKER_CATEGORIES lists the allowed categories', async () => {
  const { operator } = await startTeam({ markerCategories: 'Hazard, Clue' });
  expect((await mark(operator, { category: 'hazard' })).category).toBe('Hazard');
  await expect(mark(operator, { category: 'other' })).rejects.toThrow(/Hazard, Clue/);
});

test('an id of another type, or no id at all, finds nothing', async () => {
  const file = await upload(team.operator);
  for (const id of [file.id, 'nonsense', '99999999999', '']) {
    expect((await team.observer.run(MarkerDocument, { id })).marker).toBeNull();
    expect(await team.admin.refusal(DeleteMarkerDocument, { id })).toMatchObject({
      code: 'NOT_FOUND',
    });
  }
  expect(await team.observer.run(`{ node(id: ${file.id}) { __typename } }`)).toEqual({
    node: { __typename: 'File' },
  });
});

test('the database refuses to delete a user who has markers', async () => {
  const user = await team.addUser('kilo11', 'OPERATOR');
  await mark(user);
  const deletion = team.sql('DELETE FROM users WHERE id = $1', [user.id]);
  await expect(deletion).rejects.toThrow(/has markers/);
});
