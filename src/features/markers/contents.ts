// A marker's geometry, properties and description can each be large, and a light row leaves such
// values out. They are read by id and version, so that they always belong to the row in hand.
import type { Change } from '../../core/changes/log.ts';
import { readVersions } from '../../core/history/revisions.ts';
import type { Marker } from '../../generated/prisma/client.ts';
import { compileTask, type Task, type TaskName, type TaskResult } from '../../geo/tasks.ts';
import { runInThread } from '../../geo/thread.ts';
import { getOrCreate } from '../../platform/collections.ts';
import { KeyedQueue } from '../../platform/concurrency.ts';
import type { Queryable } from '../../platform/database/database.ts';
import { raw, sql } from '../../platform/database/sql.ts';
import { splitByBytes, yieldIfDue } from '../../platform/pacing.ts';
import { BATCH_BYTES, type Content, geometryOf, INLINE_BYTES, versionedMarkers } from './rows.ts';

type Version = Pick<Marker, 'id' | 'version'>;

export type ShapeRow = Version & Pick<Marker, 'geometry' | 'geometryBytes'>;

/** Gives one value of each marker as text, or undefined where that version is no longer kept. */
export async function readTexts(
  db: Queryable,
  content: Content,
  markers: readonly Version[],
): Promise<(string | undefined)[]> {
  if (markers.length === 0) return [];
  const keyOf = ({ id, version }: Version): string => `${id}:${version}`;
  const distinct = new Map(markers.map((marker) => [keyOf(marker), marker]));
  const rows = await readVersions<Version & { text: string }>(
    db,
    versionedMarkers,
    [...distinct.values()],
    raw(`m.id, m.version, m.${content}::text AS text`),
  );
  const texts = new Map(rows.map((row) => [keyOf(row), row.text]));
  return markers.map((marker) => texts.get(keyOf(marker)));
}

export function hasSmallGeometry({ geometry, geometryBytes }: ShapeRow): boolean {
  return geometry !== null && !(geometryBytes > INLINE_BYTES);
}

export function splitByGeometry<Row extends ShapeRow>(markers: readonly Row[]): Row[][] {
  return splitByBytes(markers, ({ geometryBytes }) => geometryBytes || 0, BATCH_BYTES);
}

// Requests take turns to load a batch and work on it, so memory doesn't grow with their number.
const turnsByDatabase = new WeakMap<Queryable, KeyedQueue>();

/**
 * Applies a task to each marker's geometry: small ones here, and the others a batch at a time on
 * a thread. A marker whose version is no longer kept has no result.
 */
export async function mapGeometries<Row extends ShapeRow, Name extends TaskName>(
  db: Queryable,
  markers: readonly Row[],
  task: Task<Name>,
  run?: ReturnType<typeof compileTask<Name>>,
): Promise<Map<Row, TaskResult<Name>>> {
  const results = new Map<Row, TaskResult<Name>>();
  for (const marker of markers.filter(hasSmallGeometry)) {
    const geometry = geometryOf(marker);
    if (geometry.type !== 'Point' || results.size % 50 === 49) await yieldIfDue();
    results.set(marker, (run ??= compileTask(task))(geometry));
  }
  const turns = getOrCreate(turnsByDatabase, db, () => new KeyedQueue());
  for (const batch of splitByGeometry(markers.filter((marker) => !results.has(marker)))) {
    await turns.run('geometry', async () => {
      const texts = await readTexts(db, 'geometry', batch);
      const kept = batch.filter((_, index) => texts[index] !== undefined);
      const computed = await runInThread(
        task,
        texts.filter((text) => text !== undefined),
      );
      kept.forEach((marker, index) => results.set(marker, computed[index] as TaskResult<Name>));
    });
  }
  return results;
}

export function bytesOf(marker: Marker): number {
  return marker.geometryBytes + marker.propertiesBytes + marker.descriptionBytes;
}

/** Fills in what light rows leave out, a batch at a time. */
export async function* withContents<Row extends Marker>(
  db: Queryable,
  markers: readonly Row[],
): AsyncIterable<Row> {
  for (const batch of splitByBytes(markers, bytesOf, BATCH_BYTES)) {
    const large = batch.filter((marker) => bytesOf(marker) > INLINE_BYTES);
    const columns = raw('m.id, m.geometry, m.properties, m.description');
    const contents =
      large.length > 0
        ? await readVersions<Partial<Row>>(db, versionedMarkers, large, columns)
        : [];
    const byId = new Map(contents.map((content) => [content.id, content]));
    for (const marker of batch) {
      await yieldIfDue();
      if (bytesOf(marker) <= INLINE_BYTES) yield marker;
      else if (byId.has(marker.id)) yield { ...marker, ...byId.get(marker.id) };
    }
  }
}

/** A listener may load a changed marker as it is now, and as it was before and after the change. */
export async function changedMarkerSizes(
  db: Queryable,
  changes: Change[],
): Promise<Map<number, number>> {
  type Sized = Version & { bytes: number };
  const columns = raw(
    'm.id, m.version, m.geometry_bytes + m.properties_bytes + m.description_bytes AS bytes',
  );
  const rows = await db.query<Sized>(
    sql`SELECT ${columns} FROM markers m WHERE m.id = ANY(${changes.map(({ nodeId }) => nodeId)})`,
  );
  const live = new Map(rows.map(({ id, version }) => [id, version]));
  const past = changes
    .flatMap(({ nodeId: id, kind, version }) =>
      (kind === 'UPDATED' ? [0, 1] : [0]).map((back) => ({ id, version: (version ?? 1) - back })),
    )
    .filter(({ id, version }) => live.get(id) !== version);
  if (past.length > 0)
    rows.push(...(await readVersions<Sized>(db, versionedMarkers, past, columns)));
  const sizes = new Map<number, number>();
  for (const { id, bytes } of rows) sizes.set(id, Math.max(bytes, sizes.get(id) ?? 0));
  return sizes;
}
