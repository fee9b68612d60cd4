import { expect, test } from 'vitest';
import { Database } from '../../src/platform/database/database.ts';
import { type Job, startJobs } from '../../src/platform/jobs.ts';
import { createLogger } from '../../src/platform/logger.ts';
import { startServer } from '../support/team.ts';

test('of nodes that start together, one runs a cluster job and each runs a node job', async () => {
  const logger = createLogger('silent');
  const db = new Database((await startServer()).options.databaseUrl, 4, logger);
  const runs: string[] = [];
  const jobs = (['cluster', 'node'] as const).map((scope): Job => ({
    name: scope,
    scope,
    everySeconds: 3600,
    run: async () => runs.push(scope),
  }));
  await Promise.all([1, 2, 3].map(() => startJobs(db, logger, jobs)()));
  await db.close();
  expect(runs.sort()).toEqual(['cluster', 'node', 'node', 'node']);
});
