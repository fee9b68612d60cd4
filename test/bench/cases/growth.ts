import assert from 'node:assert/strict';
import { cursorOf } from '../../../src/platform/paging.ts';
import { querySql } from '../../support/sql.ts';
import type { Api } from '../../support/api.ts';
import { compare, milliseconds, type Rig } from '../rig.ts';
import { seed } from '../seed.ts';

interface Site {
  admin: Api;
  /** Cursors a twentieth from the end of each list. */
  deep: { marker: string; file: string };
}

const MARKERS = 'nodes { id name geometry creator { callsign } }';
const FILES = 'nodes { id filename uploader { callsign } }';
const HITS = 'nodes { id description hashtags { name } }';

const page =
  (field: (site: Site) => string, isRight = (count: number) => count === 50) =>
  async (site: Site) => {
    const { list } = await site.admin.run(`{ list: ${field(site)} }`);
    assert.ok(isRight((list.nodes ?? list).length));
  };
const inBox = (west: number, south: number, east: number, north: number) => () =>
  `markers(filter: { bbox: { west: ${west}, south: ${south}, east: ${east}, north: ${north} } }) { ${MARKERS} }`;
const some = (count: number) => count > 0 && count < 50;

let tilesAsked = 0;
/** Another tile each time, within the first square degree, so that none comes from a cache. */
async function streetTile({ admin }: Site) {
  const index = tilesAsked++;
  const response = await admin.fetch(
    `/tiles/markers/15/${17_300 + (index % 80)}/${11_410 + Math.floor(index / 80)}.mvt`,
  );
  await response.arrayBuffer();
  assert.ok(response.ok);
}

const REQUESTS = {
  'first page of markers': page(() => `markers { ${MARKERS} }`),
  'deep page of markers': page(({ deep }) => `markers(after: "${deep.marker}") { ${MARKERS} }`),
  'first page of files': page(() => `files { ${FILES} }`),
  'deep page of files': page(({ deep }) => `files(after: "${deep.file}") { ${FILES} }`),
  'first page of a tag search': page(() => `hashtagSearch(tag: "kind3") { ${HITS} }`),
  'deep page of a tag search': page(
    ({ deep }) => `hashtagSearch(tag: "kind3", after: "${deep.marker}") { ${HITS} }`,
  ),
  'tag suggestions': page(
    () => 'hashtags(match: "sec") { name count }',
    (count) => count === 25,
  ),
  'a tiny box': page(inBox(10.5, 47.5, 10.514, 47.514), some),
  'an empty box': page(inBox(-30, 10, -20, 20), (count) => count === 0),
  'a world-wide box': page(inBox(-180, -90, 180, 90)),
  'a radius of 700 m': page(
    () => `markers(filter: { near: { lng: 10.5, lat: 47.5, radiusMeters: 700 } }) { ${MARKERS} }`,
    some,
  ),
  'a street-level tile': streetTile,
};

async function siteWith(rig: Rig, markers: number): Promise<Site> {
  const { admin, databaseUrl } = await rig.waymark();
  await seed(databaseUrl, markers);
  const deepIn = async (table: string) =>
    cursorOf(
      (await querySql(databaseUrl, `SELECT (min(id) + count(*) / 20)::int AS id FROM ${table}`))[0],
    );
  return { admin, deep: { marker: await deepIn('markers'), file: await deepIn('files') } };
}

export async function growth(rig: Rig) {
  const large = await siteWith(rig, 1_000_000);
  const small = await siteWith(rig, 100_000);
  for (const [name, request] of Object.entries(REQUESTS)) {
    await compare(
      `At 1,000,000 markers: ${name}`,
      { atMost: 1.5 },
      'ms',
      101,
      () => milliseconds(() => request(large)),
      () => milliseconds(() => request(small)),
    );
  }
}
