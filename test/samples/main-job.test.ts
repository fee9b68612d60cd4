import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bytesOf, upload } from '../support/fixtures.ts';
import {
  CreateOverlayDocument,
  HashtagSearchDocument,
  ImportMarkersDocument,
  MarkerCreatedDocument,
} from '../support/generated/operations.ts';
import { serve } from '../support/process.ts';
import { scratchPath, signUp } from '../support/team.ts';

const sample = (path: string) => readFileSync(join(process.env.SAMPLES_DIR!, 'public', path));

test('start, register, listen, upload, search, overlay, import, restart', async () => {
  const settings = { dataDir: scratchPath() };
  const server = await serve(settings);
  await expect.poll(() => server.output.stdout).toMatch(/Setup code: /);
  const admin = await signUp(
    server.url,
    'base',
    /Setup code: (\S+)/.exec(server.output.stdout)![1],
  );
  const files = await admin.listen('subscription { fileCreated { filename hashtags { name } } }');
  const markers = await admin.listen(MarkerCreatedDocument);

  const track = sample('togeojson/blue_hills.gpx');
  const { id } = await upload(admin, 'blue_hills.gpx', track, '#Recon');
  expect(await files.received(1)).toEqual([
    { fileCreated: { filename: 'blue_hills.gpx', hashtags: [{ name: 'recon' }] } },
  ]);
  expect(
    (await admin.run(HashtagSearchDocument, { tag: 'recon' })).hashtagSearch.nodes,
  ).toMatchObject([{ id }]);
  await admin.run(CreateOverlayDocument, { input: { fileId: id } });
  const geojson = JSON.parse(
    sample('natural-earth/ne_50m_populated_places_simple.json').toString(),
  );
  expect((await admin.run(ImportMarkersDocument, { geojson })).importMarkers).toMatchObject({
    imported: 1249,
    failed: 0,
  });
  expect((await markers.received(1249)).map(({ markerCreated }) => markerCreated.name)).toEqual(
    geojson.features.map((place: any) => place.properties.name),
  );

  expect((await server.stop('SIGINT')).code).toBe(0);
  const again = await serve(settings);
  expect(again.output.stdout).not.toMatch(/Setup code/);
  const kept = await admin
    .at(again.url)
    .run(
      '{ markers { totalCount } hashtagSearch(tag: "recon") { totalCount } overlays { type file { url } } }',
    );
  expect(kept).toMatchObject({
    markers: { totalCount: 1249 },
    hashtagSearch: { totalCount: 1 },
    overlays: [{ type: 'VECTOR' }],
  });
  expect(await bytesOf(await fetch(kept.overlays[0].file.url))).toEqual(track);
});
