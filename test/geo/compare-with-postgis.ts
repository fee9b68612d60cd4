// Compares the area filters with PostGIS, and rewrites the answers that the tests keep.
// Usage: npx tsx test/geo/compare-with-postgis.ts <URL of a database with PostGIS>
import { writeFileSync } from 'node:fs';
import pg from 'pg';
import { ANSWERS_FILE, differencesFrom, type Answer } from './postgis-answers.ts';
import { randomScenes } from './scenes.ts';

const SCENES = 4000;
const KEPT = 200;

// Edges are cut fine on the flat map, then projected so that distances from the centre are true.
// The geography type would pick the nearest point on a sphere, up to 0.003% too far away.
const QUESTION = `
  WITH scene AS (
    SELECT ST_GeomFromGeoJSON($1::text) AS shape,
      -- The hull turns a box without height, an invalid polygon, into a line.
      ST_ConvexHull(ST_MakeEnvelope($2, $3, $4, $5, 4326)) AS box,
      ST_Point($6, $7, 4326) AS centre
  ), outline AS (
    SELECT CASE ST_Dimension(shape) WHEN 2 THEN ST_Boundary(shape) ELSE shape END AS edges
    FROM scene
  ), shifts AS (SELECT generate_series(-720, 720, 360) AS shift)
  SELECT
    EXISTS (SELECT FROM shifts WHERE ST_Intersects(shape, ST_Translate(box, shift, 0))) AS meets,
    CASE
      WHEN EXISTS (SELECT FROM shifts WHERE ST_Intersects(shape, ST_Translate(centre, shift, 0)))
      THEN 0
      ELSE ST_Distance(ST_Point(0, 0), ST_Transform(
        ST_Segmentize(edges, greatest(ST_Length(edges) / 20000, 1e-6)),
        '+proj=longlat +ellps=WGS84',
        format('+proj=aeqd +ellps=WGS84 +lon_0=%s +lat_0=%s', ST_X(centre), ST_Y(centre))
      ))
    END AS distance
  FROM scene, outline`;

const database = new pg.Client(process.argv[2]);
await database.connect();
const answers: Answer[] = [];
for (const { geometry, flat, box, flatBox, centre } of randomScenes(SCENES, 1)) {
  const { west, south, east, north } = flatBox;
  const values = [JSON.stringify(flat), west, south, east, north, centre.lng, centre.lat];
  const [{ meets, distance }] = (await database.query(QUESTION, values)).rows;
  answers.push({ geometry, box, centre, meetsBox: meets, distance: Number(distance.toFixed(3)) });
}
await database.end();

const differing = answers.filter((answer) => differencesFrom(answer).length > 0);
for (const answer of differing) console.log(differencesFrom(answer), JSON.stringify(answer));
const inBox = answers.filter(({ meetsBox }) => meetsBox).length;
const inside = answers.filter(({ distance }) => distance === 0).length;
console.log(`${SCENES} scenes, ${inBox} meet their box, ${inside} hold their centre`);
console.log(`${differing.length} differ`);
const lines = answers.slice(0, KEPT).map((answer) => `${JSON.stringify(answer)}\n`);
writeFileSync(ANSWERS_FILE, lines.join(''));
process.exitCode = differing.length > 0 ? 1 : 0;
