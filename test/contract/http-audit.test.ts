import { auditServer } from 'graphql-http';
import { expect, test } from 'vitest';
import { startServer } from '../support/team.ts';

test('passes every MUST and SHOULD of the GraphQL over HTTP audit', async () => {
  const { url } = await startServer();
  const results = await auditServer({ url: `${url}/graphql` });
  const required = results.filter(({ name }) => /^(MUST|SHOULD)/.test(name));
  expect(required.length).toBeGreaterThan(30);
  expect(required.filter(({ status }) => status !== 'ok').map(({ name }) => name)).toEqual([]);
});
