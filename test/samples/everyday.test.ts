import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { upload } from '../support/fixtures.ts';
import {
  CreateOverlayDocument,
  ImportFileDocument,
  MarkersDocument,
  SpatialDocument,
} from '../support/generated/operations.ts';
import { useTeam } from '../support/team.ts';

const folder = join(process.env.SAMPLES_DIR!, 'everyday');
const expectations: Record<string, any> = JSON.parse(
  readFileSync(join(folder, 'expected.json'), 'utf8'),
);
const team = useTeam();

const nearly = (degrees: number[]) =>
  degrees.map((value) => expect.toSatisfy((actual: number) => Math.abs(actual - value) <= 0.0001));

test.each(Object.entries(expectations))(
  '%s',
  async (name, { imported, failed, names, bbox, corners }) => {
    const { admin } = team;
    const { id } = await upload(admin, name, readFileSync(join(folder, name)));
    if (corners) {
      const { createOverlay } = await admin.run(CreateOverlayDocument, { input: { fileId: id } });
      expect(createOverlay).toMatchObject({ type: 'IMAGE', corners: corners.map(nearly) });
      expect((await fetch(createOverlay.imageUrl!)).headers.get('content-type')).toMatch(
        /^image\//,
      );
      return;
    }
    expect(
      (await admin.run(ImportFileDocument, { fileId: id })).importMarkersFromFile,
    ).toMatchObject({ imported, failed });
    expect(
      (await admin.run(MarkersDocument, { first: imported })).markers.nodes
        .map((marker) => marker.name)
        .reverse(),
    ).toEqual(names);
    expect((await admin.run(SpatialDocument, { id })).file!.spatial!.bbox).toEqual(nearly(bbox));
  },
);
