import type { Bounds } from '../../geo/bounds.ts';
import type { Queryable } from '../../platform/database/database.ts';
import { allOf, anyOf, join, raw, type Sql, sql } from '../../platform/database/sql.ts';
import { inAreas, type MarkerFilter } from './filter.ts';
import { columnsFor, conditionsOf, type ListedMarker, overlapsByIndex } from './marker-query.ts';
import type { MarkerSource } from './source.ts';

const TESTED_AT_A_TIME = 2000;

function liesWithin({ west, south, east, north }: Bounds): Sql {
  return sql`(west >= ${west} AND east <= ${east} AND south >= ${south} AND north <= ${north})`;
}

/**
 * The database counts what is surely inside the areas. Only the rest gets the exact test. Each
 * statement reads all the sources, so that a marker which moves between them counts once.
 */
export async function countMarkers(
  db: Queryable,
  sources: MarkerSource[],
  filter: MarkerFilter,
): Promise<number> {
  const isCertain = allOf(filter.areas.map(({ certain }) => anyOf(certain.map(liesWithin))));
  const overlaps = filter.areas.map(({ candidates }) => anyOf(candidates.map(overlapsByIndex)));
  const counts: Sql[] = [];
  for (const source of sources) {
    // A million ids in one row would take too long to parse, so they come in groups.
    counts.push(sql`
      SELECT count(*) FILTER (WHERE ${isCertain})::int AS certain,
             array_agg(m.id) FILTER (WHERE NOT ${isCertain}) AS doubtful
      FROM ${source.rows} m WHERE ${allOf([...(await conditionsOf({ db, source, filter })), ...overlaps])}
      ${raw(overlaps.length > 0 ? 'GROUP BY m.id >> 15' : '')}`);
  }
  const groups = await db.query<{ certain: number; doubtful: number[] | null }>(
    join(counts, ' UNION ALL '),
  );
  let count = groups.reduce((sum, { certain }) => sum + certain, 0);
  for (const { doubtful } of groups) {
    while (doubtful?.length) {
      const ids = doubtful.splice(-TESTED_AT_A_TIME);
      const reads = sources.map(
        ({ rows }) =>
          sql`SELECT ${columnsFor(new Set(), filter)} FROM ${rows} m WHERE m.id = ANY(${ids})`,
      );
      const markers = await db.query<ListedMarker>(join(reads, ' UNION ALL '));
      count += (await inAreas(db, filter, markers)).length;
    }
  }
  return count;
}
