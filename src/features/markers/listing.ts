import { authorize } from '../../core/access.ts';
import type { Caller } from '../../core/caller.ts';
import { ALL_IDS, keysetSql, type Listing, type Window, windowAfter } from '../../core/paging.ts';
import type { Services } from '../../core/services.ts';
import type { Bounds } from '../../geo/bounds.ts';
import type { Queryable } from '../../platform/database/database.ts';
import { allOf, anyOf, isAmongFew, join, literal, raw, type Sql, sql } from '../../platform/database/sql.ts';
import { badInput } from '../../platform/errors.ts';
import { markersAsOf } from './as-of.ts';
import { splitByGeometry, withContents } from './contents.ts';
import {
  compileMarkerFilter,
  inAreas,
  type MarkerFilter,
  type MarkerFilterInput,
} from './filter.ts';
import {
  ALL_COLUMNS,
  columnsFor,
  conditionsOf,
  fewCandidates,
  type ListedMarker,
  manyCandidates,
  type MarkerQuery,
  overlapsByIndex,
  rowsWithCreators,
} from './marker-query.ts';
import { fetchNearest } from './nearest.ts';
import { COLUMN_ORDERS, type ColumnOrder, type MarkerOrder, nearestTo } from './orders.ts';
import { liveMarkers } from './source.ts';

const SCAN_BATCH = 500;

/** Whether a page is quick whatever its values, so that one plan suits it and may be kept. */
function isQuick({ filter, source }: MarkerQuery, conditions: Sql[]): boolean {
  return filter.areas.length === 0 && !source.extraColumns && conditions.every(isAmongFew);
}

/** Gives every marker of the window that passes, in batches. The window's limit sizes the first. */
async function* scan(
  query: MarkerQuery,
  columns: Sql,
  { column }: ColumnOrder,
  first: Window,
): AsyncIterable<ListedMarker[]> {
  const { db, filter } = query;
  const isCandidate = (await fewCandidates(query)) ?? manyCandidates(filter.areas);
  const selected = column ? sql`${columns}, ${column} AS "sortKey"` : columns;
  for (let window = first; ;) {
    const { where, orderBy } = keysetSql(window, raw('m.id'), column);
    const conditions = await conditionsOf(query, window);
    const page = sql`
      SELECT ${selected} FROM ${rowsWithCreators(query, window)}
      WHERE ${allOf([where, ...conditions, isCandidate])} ORDER BY ${orderBy}`;
    const rows: ListedMarker[] = await (isQuick(query, conditions)
      ? db.lookUp(sql`${page} LIMIT ${literal(window.limit)}`)
      : db.query(sql`${page} LIMIT ${window.limit}`));
    if (filter.areas.length === 0) yield rows;
    else for (const batch of splitByGeometry(rows)) yield await inAreas(db, filter, batch);
    const last = rows[window.limit - 1];
    if (!last) return;
    const key = column && (last.sortKey ?? '');
    window = { ...windowAfter(window, { id: last.id, key }), limit: SCAN_BATCH };
  }
}

async function fetchPage(
  query: MarkerQuery,
  columns: Sql,
  order: ColumnOrder,
  window: Window,
): Promise<ListedMarker[]> {
  const page: ListedMarker[] = [];
  for await (const batch of scan(query, columns, order, window)) {
    if (page.push(...batch) >= window.limit) break;
  }
  return page.slice(0, window.limit);
}

function liesWithin({ west, south, east, north }: Bounds): Sql {
  return sql`(west >= ${west} AND east <= ${east} AND south >= ${south} AND north <= ${north})`;
}

/** The database counts what is surely inside the areas. Only the rest gets the exact test. */
async function countMarkers(query: MarkerQuery): Promise<number> {
  const { db, source, filter } = query;
  const isCertain = allOf(filter.areas.map(({ certain }) => anyOf(certain.map(liesWithin))));
  const overlaps = filter.areas.map(({ candidates }) => anyOf(candidates.map(overlapsByIndex)));
  // A million ids in one row would take too long to parse, so they come in groups.
  const groups = await db.query<{ certain: number; doubtful: number[] | null }>(sql`
    SELECT count(*) FILTER (WHERE ${isCertain})::int AS certain,
           array_agg(m.id) FILTER (WHERE NOT ${isCertain}) AS doubtful
    FROM ${source.rows()} m WHERE ${allOf([...(await conditionsOf(query)), ...overlaps])}
    ${raw(overlaps.length > 0 ? 'GROUP BY m.id >> 15' : '')}`);
  let count = groups.reduce((sum, { certain }) => sum + certain, 0);
  for (const { doubtful } of groups) {
    while (doubtful?.length) {
      const rows = await db.query<ListedMarker>(sql`
        SELECT ${columnsFor([], filter)} FROM ${source.rows()} m
        WHERE m.id = ANY(${doubtful.splice(-4 * SCAN_BATCH)})`);
      count += (await inAreas(db, filter, rows)).length;
    }
  }
  return count;
}

export interface MarkerListArguments {
  filter?: MarkerFilterInput | null;
  orderBy?: MarkerOrder | null;
  asOf?: Date | null;
}

/** The rows hold the columns that the GraphQL `fields` read, and may lack the rest. */
export async function listMarkers(
  services: Services,
  caller: Caller,
  { filter: input, orderBy, asOf }: MarkerListArguments,
  fields: ReadonlySet<string>,
): Promise<Listing<ListedMarker>> {
  authorize(services, caller, 'OBSERVER', 'markers');
  const source = asOf ? await markersAsOf(services.db, asOf) : liveMarkers(services.db);
  const query = { db: services.db, source, filter: compileMarkerFilter(input) };
  const columns = join([columnsFor(fields, query.filter), source.extraColumns ?? []].flat());
  const count = (): Promise<number> => countMarkers(query);
  if (orderBy !== 'NEAREST') {
    const order = COLUMN_ORDERS[orderBy ?? 'NEWEST'];
    return { order, count, fetch: (window) => fetchPage(query, columns, order, window) };
  }
  const near = input?.near;
  if (!near) throw badInput('The order NEAREST needs filter.near, whose centre it measures from.');
  return {
    order: nearestTo(near),
    count,
    fetch: (window) => fetchNearest(query, columns, near, window),
  };
}

/** Gives every marker that passes, oldest first, in batches of light rows. */
export function scanLightMarkers(
  db: Queryable,
  filter: MarkerFilter,
): AsyncIterable<ListedMarker[]> {
  const window = { ...ALL_IDS, descending: false, limit: SCAN_BATCH };
  return scan({ db, source: liveMarkers(db), filter }, ALL_COLUMNS, COLUMN_ORDERS.OLDEST, window);
}

/** The same as whole rows, of which only one batch is in memory at a time. */
export async function* scanMarkers(
  db: Queryable,
  filter: MarkerFilter,
): AsyncIterable<ListedMarker> {
  for await (const batch of scanLightMarkers(db, filter)) yield* withContents(db, batch);
}
