import type { Readable } from 'node:stream';
import type { File } from '../generated/prisma/client.ts';
import { writeMarkers } from '../markers/export.ts';
import { compileMarkerFilter } from '../markers/filter.ts';
import { sql } from '../platform/database/sql.ts';
import type { Services } from '../services.ts';
import { inBatches, jsonArray } from './batches.ts';
import { writeChat } from './chat.ts';
import { usersWithFixes, writePositions, writeTrack } from './positions.ts';
import { entryName, writeZip, type ZipEntry } from './zip.ts';

const FILES_AT_A_TIME = 200;

export const ARCHIVE_PARTS = ['positions', 'chat', 'markers', 'files'] as const;
export type ArchivePart = (typeof ARCHIVE_PARTS)[number];

type ListedFile = Pick<
  File,
  'id' | 'filename' | 'mimeType' | 'sha256' | 'blobKey' | 'description' | 'createdAt'
> & {
  size: number;
  callsign: string;
};

function text(path: string, content: AsyncIterable<string>): ZipEntry {
  return { path, content, compress: true };
}

function pathOf({ id, filename }: ListedFile): string {
  return `files/${entryName(id, filename)}`;
}

function scanFiles({ db }: Services): AsyncIterable<ListedFile[]> {
  return inBatches<ListedFile>(FILES_AT_A_TIME, (last, size) =>
    db.query(sql`
      SELECT f.id, filename, mime_type AS "mimeType", size::float8, sha256, blob_key AS "blobKey",
             description, f.created_at AS "createdAt", callsign
      FROM files f JOIN users u ON u.id = uploader_id
      WHERE f.id > ${last?.id ?? 0} ORDER BY f.id LIMIT ${size}`),
  );
}

/** Null for a file that has been deleted since it was listed. One that is lost fails the export. */
async function open(
  { db, blobs }: Services,
  { id, blobKey }: ListedFile,
): Promise<Readable | null> {
  try {
    return await blobs.read(blobKey);
  } catch (error) {
    if (await db.prisma.file.count({ where: { id } })) throw error;
    return null;
  }
}

async function* fileEntries(services: Services): AsyncIterable<ZipEntry> {
  const packed = new Set<number>();
  for await (const files of scanFiles(services)) {
    for (const file of files) {
      const content = await open(services, file);
      if (!content) continue;
      packed.add(file.id);
      yield { path: pathOf(file), content, compress: false, mtime: file.createdAt };
    }
  }
  async function* packedFiles(): AsyncIterable<ListedFile[]> {
    for await (const files of scanFiles(services)) {
      const listed = files.filter(({ id }) => packed.has(id));
      if (listed.length > 0) yield listed;
    }
  }
  const list = jsonArray(packedFiles(), (file) => {
    const { id, filename, mimeType, size, sha256, description, callsign, createdAt } = file;
    const about = { filename, mime_type: mimeType, size, sha256, description, callsign };
    return { id: String(id), path: pathOf(file), ...about, time: createdAt };
  });
  yield text('files.json', list);
}

async function* entriesOf(
  services: Services,
  parts: readonly ArchivePart[],
): AsyncIterable<ZipEntry> {
  const { db } = services;
  if (parts.includes('positions')) {
    yield text('positions.geojson', writePositions(db));
    for (const user of await usersWithFixes(db))
      yield text(`tracks/${entryName(user.id, `${user.callsign}.gpx`)}`, writeTrack(db, user));
  }
  if (parts.includes('chat')) yield text('chat.json', writeChat(services));
  if (parts.includes('markers')) {
    for (const format of ['geojson', 'gpx', 'kml'] as const)
      yield text(`markers.${format}`, writeMarkers(db, format, compileMarkerFilter(null)));
  }
  if (parts.includes('files')) yield* fileEntries(services);
}

export function writeArchive(
  services: Services,
  parts: readonly ArchivePart[],
): AsyncIterable<Uint8Array> {
  return writeZip(entriesOf(services, parts));
}
