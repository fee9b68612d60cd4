import { expect, test, vi } from 'vitest';
import { WORKER_SECONDS } from '../../../src/geo/read/limits.ts';
import { GPX, upload } from '../../support/fixtures.ts';
import { CreateOverlayDocument, ImportFileDocument } from '../../support/generated/operations.ts';
import type { Api } from '../../support/api.ts';
import { startTeam } from '../../support/team.ts';

const IN_WORLD =
  '{ files(filter: { bbox: { west: -180, south: -90, east: 180, north: 90 } }) { totalCount } }';

async function withoutTimeToRead<T>(work: () => Promise<T>): Promise<T> {
  const original = setTimeout;
  const spy = vi
    .spyOn(globalThis, 'setTimeout')
    .mockImplementation((run, ms, ...rest) =>
      original(run, ms === WORKER_SECONDS * 1000 ? 1 : ms, ...rest),
    );
  return work().finally(() => spy.mockRestore());
}

test.each([
  ['an import', (api: Api, fileId: string) => api.send(ImportFileDocument, { fileId })],
  [
    'an overlay',
    (api: Api, fileId: string) => api.send(CreateOverlayDocument, { input: { fileId } }),
  ],
])('%s reads a file again that ran out of time, but a list does not', async (_, use) => {
  const { admin } = await startTeam();
  const { id, errors } = await withoutTimeToRead(async () => {
    const { id } = await upload(admin, 'track.gpx', GPX);
    return { id, ...(await use(admin, id)) };
  });
  expect(errors).toMatchObject([
    { message: expect.stringContaining('less busy'), code: 'PAYLOAD_TOO_LARGE' },
  ]);
  expect(await admin.run(IN_WORLD)).toEqual({ files: { totalCount: 0 } });

  expect((await use(admin, id)).errors).toEqual([]);
  expect(await admin.run(IN_WORLD)).toEqual({ files: { totalCount: 1 } });
});
