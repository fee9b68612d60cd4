import fc from 'fast-check';
import { expect, test } from 'vitest';
import { validateGeometry } from '../../../src/geo/geometry.ts';
import type { SpatialFormat } from '../../../src/geo/reading.ts';
import { WaymarkError } from '../../../src/platform/errors.ts';
import {
  collection,
  feature,
  gpx,
  kml,
  kmlPoint,
  placemark,
  point,
  read,
  zip,
} from './fixtures.ts';

const KML = kml(`<Style id="s"><LineStyle><color>ff0000ff</color></LineStyle></Style>
  <Folder><name>F</name>${placemark('A &amp; <![CDATA[ü]]>', `<styleUrl>#s</styleUrl>${kmlPoint()}`)}
  ${placemark('B', '<MultiGeometry><gx:Track><when>t</when><gx:coord>1 2 3</gx:coord></gx:Track><Polygon><outerBoundaryIs><LinearRing><coordinates>0,0 1,0 1,1</coordinates></LinearRing></outerBoundaryIs></Polygon></MultiGeometry>')}
  </Folder><GroundOverlay><Icon><href>a.png</href></Icon><LatLonBox><north>2</north><south>1</south>
  <east>2</east><west>1</west><rotation>9</rotation></LatLonBox></GroundOverlay>`);
const group = { type: 'GeometryCollection', geometries: [point(422567, 5094534)] };

const SEEDS: [SpatialFormat, string | Buffer][] = [
  [
    'geojson',
    JSON.stringify({
      ...collection(feature(group, { Name: 'ü' }), feature(point(422567, 5094534, 1))),
      crs: { type: 'name', properties: { name: 'EPSG:32632' } },
    }),
  ],
  [
    'gpx',
    gpx(`<wpt lat="46.5" lon="8.5"><name>ü &#65;</name><link href="a"/></wpt><trk><trkseg>
    <trkpt lat="1" lon="2"><ele>3</ele></trkpt><trkpt lat="3" lon="4"/></trkseg></trk>`),
  ],
  ['kml', KML],
  ['kmz', await zip({ 'doc.kml': KML, 'a.png': 'image' })],
  ['csv', `Title\nName;Breite;Länge;Höhe\n"A;";46,5;8,5;3\nB;46°30'1"N;8 30.5 O;`],
  ['csv', 'zone,x,y,mgrs\n32T,422567,5094534,\n,,,32T MR 22567 94533\n,,,1CDM1234'],
  [
    'csv',
    'a\twkt\n1\tSRID=3857;MULTIPOINT Z ((1 2 3),(4 5 6))\n2\t{"type":"Point","coordinates":[1,2]}',
  ],
];
const SPLINTERS = [
  ...'<>/&"\'[]{}(),;:-.\n\t\0 09eNS',
  '</',
  '<![CDATA[',
  '1e999',
  'null',
  '__proto__',
];

const edits = fc.array(
  fc.record({
    at: fc.nat(2000),
    remove: fc.oneof(fc.nat(2), fc.nat(40), fc.constant(Infinity)),
    insert: fc.oneof(
      fc.constantFrom('', ...SPLINTERS).map((text) => Buffer.from(text)),
      fc.uint8Array({ maxLength: 3 }),
    ),
  }),
  { minLength: 1, maxLength: 3 },
);

test.each(SEEDS)(
  'cut and mutated %s gives a sound result or a coded error',
  async (format, seed) => {
    let results = 0;
    const property = fc.asyncProperty(edits, async (changes) => {
      let bytes = Buffer.from(seed);
      for (const { at, remove, insert } of changes) {
        const start = at % (bytes.length + 1);
        bytes = Buffer.concat([bytes.subarray(0, start), insert, bytes.subarray(start + remove)]);
      }
      const reading = await read(format, bytes).catch((error: unknown) => {
        if (!(error instanceof WaymarkError)) throw error;
      });
      if (!reading) return;
      results++;
      expect(reading.entries.map(({ index }) => index)).toEqual([...reading.entries.keys()]);
      expect(reading.featureCount).toBe(reading.features.length);
      expect((reading.bbox ?? []).every(Number.isFinite)).toBe(true);
      expect(reading.warned + reading.reasons.join()).not.toContain('\0');
      for (const geometry of reading.geometries.flatMap((one) => one.geometries ?? [one])) {
        expect(validateGeometry(geometry)).toEqual(geometry);
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 500 });
    expect(results).toBeGreaterThan(0);
  },
);
