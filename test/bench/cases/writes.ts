import assert from 'node:assert/strict';
import { Api, unchecked } from '../../support/api.ts';
import { point } from '../../support/fixtures.ts';
import { querySql, revisionsIndexed } from '../../support/sql.ts';
import { requestsPerSecond } from '../load.ts';
import { compare, median, milliseconds, report, type Rig } from '../rig.ts';
import { seed, settle } from '../seed.ts';

const input = { name: 'Clue', description: 'A boot print #clue', geometry: point(11, 47) };
const OURS = {
  query: 'mutation ($input: CreateMarkerInput!) { made: createMarker(input: $input) { id } }',
  variables: { input },
};
const isMade = (text: string) => text.startsWith('{"data":{"made":{') && !text.includes('errors');

/** The peer inserts into the same table, but keeps no tags and no change log. */
export async function writes(rig: Rig) {
  const { admin, databaseUrl } = await rig.waymark();
  await seed(databaseUrl, 100_000);
  const peer = new Api((await rig.peer('postgraphile', { DATABASE_URL: databaseUrl })).url);
  const marker = {
    ...input,
    ...{ type: 'POINT', west: 11, south: 47, east: 11, north: 47, properties: {} },
    ...{ nameKey: 'clue', searchWords: 'clue a boot print', creatorId: Number(admin.id) },
  };
  const theirs = {
    query: unchecked`mutation ($marker: MarkerInput!) { made: createMarker(input: { marker: $marker }) { marker { rowId } } }`,
    variables: { marker },
  };
  await compare(
    'createMarker from 32 writers',
    { atLeast: 1 },
    'writes/s',
    5,
    () => requestsPerSecond(admin, OURS, 32, isMade),
    () => requestsPerSecond(peer, theirs, 32, isMade),
  );

  // PostgreSQL then waits before each sync of its log, as it would for a slow disk.
  const slowUrl = await rig.database();
  for (const setting of ['commit_delay = 5000', 'commit_siblings = 0'])
    await querySql(slowUrl, `ALTER DATABASE ${new URL(slowUrl).pathname.slice(1)} SET ${setting}`);
  const slow = await rig.waymark({ DATABASE_URL: slowUrl });
  await compare(
    '  against one writer, at 5 ms a commit',
    { atLeast: 8 },
    'writes/s',
    5,
    () => requestsPerSecond(slow.admin, OURS, 32, isMade),
    () => requestsPerSecond(slow.admin, OURS, 1, isMade),
  );
}

export async function renaming(rig: Rig) {
  const { admin, databaseUrl } = await rig.waymark();
  await seed(databaseUrl, 100_000);
  await querySql(databaseUrl, 'DELETE FROM files');
  const settled = async (work: () => Promise<unknown>) => {
    await settle(databaseUrl);
    return milliseconds(work);
  };
  const backlogs: Promise<number>[] = [];
  let name = 'all';
  const rename = async () => {
    const { renameTag } = await admin.run(
      'mutation ($from: String!, $to: String!) { renameTag(from: $from, to: $to) { count } }',
      { from: name, to: (name += 'x') },
    );
    assert.equal(renameTag.count, 100_000);
    backlogs.push(milliseconds(() => revisionsIndexed(databaseUrl)));
  };
  const update = () => querySql(databaseUrl, 'UPDATE markers SET updated_at = now()');
  await compare(
    'Renaming a tag on 100,000 markers',
    { atMost: 3 },
    'ms',
    3,
    () => settled(rename),
    () => settled(update),
  );
  report(
    '  indexing the old versions afterwards, s',
    median(await Promise.all(backlogs)) / 1000,
    null,
  );
}
