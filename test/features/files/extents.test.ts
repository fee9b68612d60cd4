import type { ChildProcess } from 'node:child_process';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { expect, onTestFinished, test } from 'vitest';
import { GPX, upload } from '../../support/fixtures.ts';
import { DeleteFileDocument } from '../../support/generated/operations.ts';
import { startTeam } from '../../support/team.ts';
import { logged } from '../admin/support.ts';

const IN_WORLD =
  '{ files(filter: { bbox: { west: -180, south: -90, east: 180, north: 90 } }) { totalCount } }';

test('only a file that still exists is logged when its extent cannot be read', async () => {
  const team = await startTeam({ logLevel: 'warn' });
  const { id } = await upload(team.admin, 'deleted.gpx', GPX);
  // The reading worker is paused until the file has been deleted.
  const paused = new Promise<ChildProcess>((resolve) => {
    const pause = ({ process: worker }: any) => {
      unsubscribe('child_process', pause);
      worker.once('spawn', () => (worker.kill('SIGSTOP'), resolve(worker)));
    };
    subscribe('child_process', pause);
    onTestFinished(() => void unsubscribe('child_process', pause));
  });
  const listing = team.admin.run(IN_WORLD);
  const worker = await paused;
  await team.admin.run(DeleteFileDocument, { id }).finally(() => worker.kill('SIGCONT'));
  expect(await listing).toEqual({ files: { totalCount: 0 } });

  await upload(team.admin, 'lost.gpx', GPX);
  const [{ key }] = await team.sql('SELECT blob_key AS key FROM files');
  await team.withBlobs((store) => store.remove(key));
  await team.admin.run(IN_WORLD);
  expect(await logged(team.admin, 'The extent of a file')).toHaveLength(1);
});
