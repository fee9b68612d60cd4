import { querySql } from '../support/sql.ts';

/**
 * Markers by 20 users, and a tenth as many files, each with two of 1,000 tags and #all. The markers
 * lie 100,000 to the square degree from 10 E, 47 N eastwards, so a box holds as many at any size.
 */
export async function seed(databaseUrl: string, markers: number): Promise<void> {
  const description = "format('Seen by the team #all #sector%s #kind%s', n % 990, n % 10)";
  const user = '(SELECT min(id) FROM users) + 1 + n % 20';
  await querySql(
    databaseUrl,
    `SELECT setseed(0.5);
    INSERT INTO users (callsign, callsign_key, role, session_key)
    SELECT 'unit' || n, 'unit' || n, 'OPERATOR', 'bench' FROM generate_series(1, 20) n;

    INSERT INTO markers (type, geometry, west, south, east, north, name, category, description, properties, creator_id)
    SELECT 'POINT', json_build_object('type', 'Point', 'coordinates', ARRAY[x, y]), x, y, x, y,
           'Marker ' || n, 'kind' || n % 10, ${description}, '{"marker-color":"#ff8800"}', ${user}
    FROM (SELECT n, round((10 + random() * ${markers / 100_000})::numeric, 6)::float8 x, round((47 + random())::numeric, 6)::float8 y
          FROM generate_series(1, ${markers}) n) places;

    INSERT INTO files (filename, mime_type, size, sha256, blob_key, description, uploader_id)
    SELECT 'note-' || n || '.txt', 'text/plain', n, encode(sha256(n::text::bytea), 'hex'), gen_random_uuid(), ${description}, ${user}
    FROM generate_series(1, ${markers / 10}) n;

    INSERT INTO taggings (node_id, node_type, key, root, ordinal)
    SELECT id, type, key, key, ordinal - 1
    FROM (SELECT id, 'Marker' type, description FROM markers UNION ALL SELECT id, 'File', description FROM files) nodes,
         unnest((string_to_array(description, ' '))[5:]) WITH ORDINALITY AS words (key, ordinal);
    INSERT INTO tags (key, display_name, node_type, count)
    SELECT key, substr(key, 2), node_type, count(*) FROM taggings GROUP BY key, node_type`,
  );
  await querySql(databaseUrl, 'VACUUM ANALYZE');
  await querySql(databaseUrl, 'CHECKPOINT');
}
