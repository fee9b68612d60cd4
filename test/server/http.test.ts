import { EventSource } from 'eventsource';
import { expect, onTestFinished, test } from 'vitest';
import { type Api, ask } from '../support/api.ts';
import { manyPoints, mark, point, sha256 } from '../support/fixtures.ts';
import { ImportMarkersDocument } from '../support/generated/operations.ts';
import { startTeam, useTeam } from '../support/team.ts';

const team = useTeam();

async function post(body: unknown, api: Api = team.operator) {
  const headers = { 'content-type': 'application/json' };
  const response = await api.fetch('/graphql', {
    method: 'POST',
    headers,
    body: JSON.stringify(body),
  });
  return { status: response.status, body: (await response.json()) as any };
}

const codeOf = (result: any) => result.errors?.[0].extensions.code;
const persisted = (query: string) => ({
  persistedQuery: { version: 1, sha256Hash: sha256(query) },
});
const CREATE = 'mutation ($input: CreateMarkerInput!) { createMarker(input: $input) { id } }';

test('when a later field of a mutation fails, extensions.committed has the earlier results', async () => {
  const query = `mutation ($good: CreateMarkerInput!, $bad: CreateMarkerInput!) {
    __typename
    a: createMarker(input: $good) { id name }
    b: createMarker(input: $bad) { id }
    c: createMarker(input: $good) { id }
  }`;
  const variables = { good: { name: 'kept', geometry: point() }, bad: { geometry: point(0, 99) } };
  const { changeCursor } = await team.operator.run('{ changeCursor }');
  const results = [
    (await post({ query, variables })).body,
    await ask(team.operator.socket(), query, variables),
  ];
  const { changesSince } = await team.operator.run(
    `{ changesSince(after: "${changeCursor}") { nodes { nodeId } } }`,
  );
  expect(results).toEqual(
    changesSince.nodes.map(({ nodeId }) => ({
      data: null,
      errors: [expect.objectContaining({ path: ['b'] })],
      extensions: { committed: { a: { id: nodeId, name: 'kept' } } },
    })),
  );
  const refused = await post({ query, variables: { ...variables, good: variables.bad } });
  expect(refused.body).not.toHaveProperty('extensions');
});

test('a write whose own result cannot be read is listed as committed, with null', async () => {
  const query = `mutation ($input: CreateMarkerInput!, $x: Boolean = true) { createMarker(input: $input) { id @skip(if: $x) } }`;
  const { body } = await post({ query, variables: { input: { geometry: point() }, x: null } });
  expect(body).toMatchObject({ data: null, extensions: { committed: { createMarker: null } } });
});

test('a persisted query is registered by its text, then runs by its hash for each caller', async () => {
  const query = '{ me { callsign } }';
  const extensions = persisted(query);
  await team.operator.run(query);
  expect(await post({ extensions })).toMatchObject({
    status: 200,
    body: {
      errors: [
        { message: 'PersistedQueryNotFound', extensions: { code: 'PERSISTED_QUERY_NOT_FOUND' } },
      ],
    },
  });
  expect((await post({ query, extensions })).body.data.me.callsign).toBe('alpha1');
  expect((await post([{ extensions }], team.admin)).body[0].data.me.callsign).toBe('base');
  const response = await team.observer.fetch(`/graphql?extensions=${JSON.stringify(extensions)}`);
  expect(await response.json()).toEqual({ data: { me: { callsign: 'watch' } } });
});

test('a persisted mutation does not run by GET', async () => {
  const extensions = persisted(CREATE);
  await post({ query: CREATE, extensions });
  expect(
    (await team.operator.fetch(`/graphql?extensions=${JSON.stringify(extensions)}`)).status,
  ).toBe(405);
});

test('the cache of persisted queries is bounded', async () => {
  const queries = Array.from({ length: 7 }, (_, index) =>
    `{ __typename } #${index}`.padEnd(90_000),
  );
  for (const query of queries) await post({ query, extensions: persisted(query) });
  const codeFor = async (query: string) =>
    codeOf((await post({ extensions: persisted(query) })).body);
  expect(await codeFor(queries[0]!)).toBe('PERSISTED_QUERY_NOT_FOUND');
  expect(await codeFor(queries[6]!)).toBeUndefined();
});

test.each([
  ['a hash of another text', { query: '{ me { id } }', extensions: persisted('other') }],
  ['an unknown version', { extensions: { persistedQuery: { version: 2, sha256Hash: 'a' } } }],
  ['no hash', { extensions: { persistedQuery: true } }],
  ['null', null],
  ['an empty batch', []],
  ['a batch of 51', Array(51).fill({ query: '{ me { id } }' })],
])('%s is a BAD_REQUEST', async (_, request) => {
  const { status, body } = await post(request);
  expect([status, codeOf(body)]).toEqual([400, 'BAD_REQUEST']);
});

test('variables in a URL that are not JSON are a BAD_REQUEST', async () => {
  const response = await team.operator.fetch('/graphql?query={me{id}}&variables={');
  expect([response.status, codeOf(await response.json())]).toEqual([400, 'BAD_REQUEST']);
});

test('the operations of a batch run in order, and each fails alone', async () => {
  const { status, body } = await post([
    { query: CREATE, variables: { input: { geometry: point() } } },
    { query: '{ markers(first: 1) { nodes { id } } }' },
    { query: '{' },
    null,
    { query: CREATE },
    { query: `{ ${Array.from({ length: 101 }, (_, index) => `a${index}: __typename`)} }` },
    { query: 'subscription { markerDeleted }' },
    { query: '{ me { callsign } }' },
  ]);
  expect(status).toBe(200);
  expect(body[1].data.markers.nodes).toEqual([body[0].data.createMarker]);
  expect(body.slice(2, -1).map(codeOf)).toEqual([
    'GRAPHQL_PARSE_FAILED',
    'BAD_REQUEST',
    'BAD_USER_INPUT',
    'BAD_USER_INPUT',
    'BAD_USER_INPUT',
  ]);
  expect(body.at(-1)).toEqual({ data: { me: { callsign: 'alpha1' } } });
});

test('a batch takes files', async () => {
  const query = 'mutation ($file: Upload!) { uploadFile(file: $file) { filename } }';
  const body = new FormData();
  body.set('operations', JSON.stringify(Array(2).fill({ query, variables: { file: null } })));
  body.set('map', JSON.stringify({ a: ['0.variables.file'], b: ['1.variables.file'] }));
  for (const name of ['a', 'b']) body.set(name, new File([name], `${name}.txt`));
  const results = (await (
    await team.operator.fetch('/graphql', { method: 'POST', body })
  ).json()) as any[];
  expect(results.map(({ data }) => data.uploadFile.filename)).toEqual(['a.txt', 'b.txt']);
});

test('each operation of a batch counts against the rate limit, which does not end an EventSource', async () => {
  const { operator } = await startTeam({ rateLimitPerMinute: 5 });
  const { body } = await post(Array(12).fill({ query: '{ me { id } }' }), operator);
  expect(body.slice(0, 5).map(codeOf)).toEqual(Array(5).fill(undefined));
  // The limit's minute may end once within the batch.
  expect(body.map(codeOf).filter((code) => code === 'RATE_LIMITED').length).toBeGreaterThanOrEqual(
    2,
  );

  await post(Array(6).fill({ query: '{ me { id } }' }), operator);
  const headers = { accept: 'text/event-stream', 'last-event-id': 'any' };
  const response = await operator.fetch('/graphql?query=subscription{markerDeleted}', { headers });
  expect([response.status, await response.text()]).toEqual([
    200,
    expect.stringContaining('RATE_LIMITED'),
  ]);
});

/** Reads a stream until it has that many ids, and gives each with its data. */
async function readEvents(query: string, count: number, lastEventId?: string) {
  const headers = {
    accept: 'text/event-stream',
    ...(lastEventId && { 'last-event-id': lastEventId }),
  };
  const response = await team.observer.fetch(`/graphql?query=${query}`, { headers });
  let text = '';
  for await (const piece of response.body!.pipeThrough(new TextDecoderStream())) {
    text += piece;
    const events = [...text.matchAll(/^id: (.+)\n(?:data: (.+)\n)?\n/gm)];
    if (events.length >= count)
      return events.map(([, id, data]) => ({ id: id!, ...JSON.parse(data ?? '{}') }));
  }
  throw new Error(text);
}

test('over SSE each change has its cursor as its id, and Last-Event-ID resumes in place of `after`', async () => {
  const [{ id: start }] = await readEvents('subscription { changes { kind } }', 1);
  await team.admin.run(ImportMarkersDocument, { geojson: manyPoints(3) });
  const query = `subscription { changes(after: "${start}") { cursor } }`;
  const [, ...events] = await readEvents(query, 4);
  expect(events.map(({ id }) => id)).toEqual(events.map(({ data }) => data.changes.cursor));
  expect((await readEvents(query, 3, events[0].id)).slice(1)).toEqual(events.slice(1));
  await expect(readEvents(query, 1, '000000000000-1')).rejects.toThrow(/CURSOR_EXPIRED/);
});

test('other subscriptions resume from Last-Event-ID too', async () => {
  const query = 'subscription { markerCreated { name } }';
  let [{ id }] = await readEvents(query, 1);
  for (const name of ['first', 'second']) {
    await mark(team.operator, { name });
    const [, event] = await readEvents(query, 2, id);
    expect(event.data).toEqual({ markerCreated: { name } });
    ({ id } = event);
  }
});

test('a plain EventSource loses nothing over a restart', async () => {
  const query =
    'subscription { changes(filter: { types: MARKER }) { node { ... on Marker { name } } } }';
  const source = new EventSource(`${team.url}/graphql?token=${team.observer.token}&query=${query}`);
  onTestFinished(() => source.close());
  const names: string[] = [];
  source.addEventListener('next', ({ data }) =>
    names.push(JSON.parse(data).data.changes.node.name),
  );
  await new Promise((resolve) => (source.onopen = resolve));
  await mark(team.operator, { name: 'before' });
  await expect.poll(() => names).toEqual(['before']);
  await team.restart();
  await mark(team.operator, { name: 'while away' });
  await expect.poll(() => names).toEqual(['before', 'while away']);
});

test('an EventSource that reconnects over the limit of sockets is not told to stop', async () => {
  const { observer } = await startTeam({ maxSocketsPerUser: 1 });
  await observer.listen('subscription { markerDeleted }');
  const { changeCursor } = await observer.run('{ changeCursor }');
  const headers = { accept: 'text/event-stream', 'last-event-id': changeCursor };
  const response = await observer.fetch('/graphql?query=subscription{markerDeleted}', { headers });
  expect(await response.text()).toMatch(/^event: next\ndata: .*RATE_LIMITED.*\n\n$/);
});

test('a stream that was refused does not set the length of the streams after it', async () => {
  const { observer, operator } = await startTeam({ maxSocketsPerUser: 1 });
  await observer.listen('subscription { markerDeleted }');
  const { changeCursor } = await observer.run('{ changeCursor }');
  const headers = { accept: 'text/event-stream', 'last-event-id': changeCursor };
  const path = '/graphql?query=subscription{markerCreated{name}}';
  expect(await (await observer.fetch(path, { headers })).text()).toContain('RATE_LIMITED');

  const name = 'Long '.repeat(39).trim();
  await mark(operator, { name });
  const response = await operator.fetch(path, { headers });
  expect(response.headers.get('content-length')).toBeNull();
  let text = '';
  for await (const piece of response.body!.pipeThrough(new TextDecoderStream()))
    if ((text += piece).includes(name)) break;
  expect(text).toContain(name);
});
