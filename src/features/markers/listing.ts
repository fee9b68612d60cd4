import { authorize } from '../../core/access.ts';
import type { Caller } from '../../core/caller.ts';
import { fetchMerged } from '../../core/merged-pages.ts';
import type { Order } from '../../core/orders.ts';
import { ALL_IDS, keysetSql, type Listing, type Window, windowAfter } from '../../core/paging.ts';
import type { Services } from '../../core/services.ts';
import type { Queryable } from '../../platform/database/database.ts';
import {
  allOf,
  amongFew,
  isAmongFew,
  join,
  literal,
  raw,
  type Sql,
  sql,
} from '../../platform/database/sql.ts';
import { badInput } from '../../platform/errors.ts';
import { markersAsOf } from './as-of.ts';
import { splitByGeometry, withContents } from './contents.ts';
import { countMarkers } from './count.ts';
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
  rowsWithCreators,
} from './marker-query.ts';
import { fetchNearest } from './nearest.ts';
import { COLUMN_ORDERS, type ColumnOrder, type MarkerOrder, nearestTo } from './orders.ts';
import { liveMarkers } from './source.ts';

const SCAN_BATCH = 500;

/** Reads the first rows that meet the conditions. */
function readRows(
  query: MarkerQuery,
  columns: Sql,
  conditions: Sql[],
  { where: inWindow, orderBy }: ReturnType<typeof keysetSql>,
  limit: number,
): Promise<ListedMarker[]> {
  const { db, source } = query;
  const where = allOf([inWindow, ...conditions]);
  const rowsWhere = (condition: Sql): Sql =>
    sql`SELECT ${columns} FROM ${rowsWithCreators(query)} WHERE ${condition} ORDER BY ${orderBy}`;
  if (source.extraColumns) {
    // The columns of a past version are slow to read, so the page's ids are chosen first.
    const ids = sql`SELECT m.id FROM ${source.rows} m WHERE ${where} ORDER BY ${orderBy} LIMIT ${limit}`;
    return db.query(sql`${rowsWhere(amongFew(raw('m.id'), ids))} LIMIT ${limit}`);
  }
  // Such a page is quick whatever its values, so one plan suits it and may be kept.
  if (conditions.every(isAmongFew))
    return db.lookUp(sql`${rowsWhere(where)} LIMIT ${literal(limit)}`);
  return db.query(sql`${rowsWhere(where)} LIMIT ${limit}`);
}

/** Gives every marker of the window that passes, in batches. The window's limit sizes the first. */
async function* scan(
  query: MarkerQuery,
  columns: Sql,
  { column }: ColumnOrder,
  first: Window,
): AsyncIterable<ListedMarker[]> {
  const { db, filter } = query;
  const few = await fewCandidates(query);
  const candidates = few ? [few] : manyCandidates(filter.areas);
  const selected = column ? sql`${columns}, ${column} AS "sortKey"` : columns;
  for (let window = first; ;) {
    const conditions = [...(await conditionsOf(query, window)), ...candidates];
    const keyset = keysetSql(window, raw('m.id'), column);
    const rows = await readRows(query, selected, conditions, keyset, window.limit);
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
  const { db } = services;
  const filter = compileMarkerFilter(input);
  const sources = asOf ? await markersAsOf(db, asOf) : [liveMarkers(db)];
  const columns = join([columnsFor(fields, filter), sources[0]?.extraColumns ?? []].flat());
  const listing = (
    order: Order<ListedMarker>,
    fetch: (query: MarkerQuery, window: Window) => Promise<ListedMarker[]>,
  ): Listing<ListedMarker> => ({
    order,
    count: () => countMarkers(db, sources, filter),
    fetch: (window) =>
      fetchMerged(order, window, sources, (source, part) => fetch({ db, source, filter }, part)),
  });
  if (orderBy !== 'NEAREST') {
    const order = COLUMN_ORDERS[orderBy ?? 'NEWEST'];
    return listing(order, (query, window) => fetchPage(query, columns, order, window));
  }
  const near = input?.near;
  if (!near) throw badInput('The order NEAREST needs filter.near, whose centre it measures from.');
  return listing(nearestTo(near), (query, window) => fetchNearest(query, columns, near, window));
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
