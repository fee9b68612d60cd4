import { expect, test } from 'vitest';
import { startDatabaseProxy } from '../../support/database-proxy.ts';
import { line, mark, square, upload } from '../../support/fixtures.ts';
import { createDatabase, startServer, startTeam } from '../../support/team.ts';

const MARKER = `id type name category description descriptionHtml geometry properties version mgrs
  lengthMeters areaSquareMeters createdAt updatedAt observedAt editableBy importId
  creator { id callsign role active } hashtags { displayName } attachments { id }`;

test('the node that wrote a marker tells what a node that reads the log tells', async () => {
  const team = await startTeam();
  const other = await startServer({ databaseUrl: team.options.databaseUrl });
  const elsewhere = team.observer.at(other.url);
  const subscriptions = [
    `markerCreated { ${MARKER} }`,
    'markerCreated(filter: { hashtag: "status", text: "hut" }) { id }',
    'changes(filter: { types: [MARKER], markers: { hashtags: { none: ["status:open"] } } }) { cursor kind nodeId }',
    'mentioned { id }',
  ];
  const listen = (api: typeof elsewhere) =>
    Promise.all(subscriptions.map((field) => api.listen(`subscription { ${field} }`)));
  const [here, there] = [await listen(team.observer), await listen(elsewhere)];

  const file = await upload(team.operator);
  const inputs = [
    {},
    { name: 'Hut', description: '#Status:Open @watch', properties: { b: 1, a: [null, 'é'] } },
    { geometry: square(1, 1, 1), category: 'sector', editableBy: 'TEAM', attachmentIds: [file.id] },
    { geometry: line([179, 1, 5], [-179, 2, 6]), observedAt: '2026-01-01T00:00:00.5Z' },
    { description: `${'long '.repeat(500)} hut #status:done @watch` },
  ];
  for (const input of inputs) await mark(team.operator, input as never);
  await Promise.all(inputs.map((input) => mark(team.teammate, input as never)));

  for (const [index, count] of [10, 4, 8, 4].entries())
    expect(await here[index]!.received(count)).toEqual(await there[index]!.received(count));
  await elsewhere.closeSockets();
});

test('a small new marker reaches a listener on its own node without being read back', async () => {
  const proxy = await startDatabaseProxy(await createDatabase());
  const { operator, observer } = await startTeam({ databaseUrl: proxy.url });
  const listener = await observer.listen(
    'subscription { markerCreated { name creator { callsign } } }',
  );
  const create =
    'mutation { createMarker(input: { geometry: { type: "Point", coordinates: [1, 2] } }) { id } }';
  const statementsAfterCommit = async () => {
    const statements = await proxy.statementsDuring(async () => {
      const heard = listener.received(listener.events.length + 1);
      await Promise.all([operator.run(create), heard]);
    });
    return statements.slice(statements.indexOf('COMMIT'));
  };
  // A write that meets the feed's poll is read from the log, so one try may not be enough.
  await expect.poll(statementsAfterCommit).toEqual(['COMMIT']);
});

test('a commit whose answer is lost still reaches the listeners of its node', async () => {
  const proxy = await startDatabaseProxy(await createDatabase());
  const team = await startTeam({ databaseUrl: proxy.url, logLevel: 'silent' });
  const listener = await team.observer.listen('subscription { markerCreated { name } }');
  const stalled = proxy.stallAt(/^COMMIT/, 0);
  const unanswered = expect(mark(team.operator, { name: 'unanswered' })).rejects.toThrow();
  await stalled;
  proxy.cut();
  proxy.restore();
  await unanswered;
  expect(await listener.received(1)).toEqual([{ markerCreated: { name: 'unanswered' } }]);
});
