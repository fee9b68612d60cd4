import type { MarkerStream } from '../../geo/write/exported-marker.ts';
import { writeCsv } from '../../geo/write/csv.ts';
import { writeGeoJson } from '../../geo/write/geojson.ts';
import { writeGeoPackage, writeShapefiles } from '../../geo/write/gis/writer.ts';
import { writeGpx } from '../../geo/write/gpx.ts';
import { writeKml } from '../../geo/write/kml.ts';
import type { PrintJob } from '../../geo/write/print.ts';
import type { Queryable } from '../../platform/database/database.ts';
import { splitByBytes } from '../../platform/pacing.ts';
import type { Services } from '../../core/services.ts';
import { bytesOf, mapGeometries, readTexts, withContents } from './contents.ts';
import { compileMarkerFilter, type MarkerFilter } from './filter.ts';
import { scanLightMarkers } from './listing.ts';
import type { ListedMarker } from './marker-query.ts';
import { geometryOf } from './rows.ts';

export const EXPORT_FORMATS = {
  geojson: { mimeType: 'application/geo+json', write: writeGeoJson },
  gpx: { mimeType: 'application/gpx+xml', write: writeGpx },
  kml: { mimeType: 'application/vnd.google-earth.kml+xml', write: writeKml },
  csv: { mimeType: 'text/csv; charset=utf-8', write: writeCsv },
  gpkg: { mimeType: 'application/geopackage+sqlite3', write: writeGeoPackage },
  'shp.zip': { mimeType: 'application/zip', write: writeShapefiles },
};

export type ExportFormat = keyof typeof EXPORT_FORMATS;

/** GPX requires all waypoints to come before any track. */
function passesFor(format: ExportFormat, filter: MarkerFilter): MarkerFilter[] {
  if (format !== 'gpx' || filter.input.type) return [filter];
  return (['POINT', 'LINE', 'POLYGON'] as const).map((type) =>
    compileMarkerFilter({ ...filter.input, type }),
  );
}

/** A marker with more bytes than this is printed on the geometry thread. */
const LARGE_BYTES = 256 * 1024;

function fieldsOf(marker: ListedMarker): PrintJob['marker'] {
  const { id, name, category, description, createdAt, updatedAt, observedAt } = marker;
  const creator = marker.ownerCallsign;
  return {
    id: String(id),
    name,
    category,
    description,
    creator,
    createdAt,
    updatedAt,
    observedAt: observedAt ?? createdAt,
  };
}

async function* printLarge(db: Queryable, format: ExportFormat, row: ListedMarker): MarkerStream {
  const [properties] = await readTexts(db, 'properties', [row]);
  const [description = null] = await readTexts(db, 'description', [row]);
  if (properties === undefined) return;
  const printer = format === 'gpkg' || format === 'shp.zip' ? 'gis' : format;
  const options = { printer, marker: { ...fieldsOf(row), description }, properties } as const;
  // Without its geometry the row goes to the thread even if only its properties are large.
  const printed = await mapGeometries(db, [{ ...row, geometry: null }], { name: 'print', options });
  yield* printed.values();
}

async function* markersFor(
  db: Queryable,
  format: ExportFormat,
  filter: MarkerFilter,
): MarkerStream {
  for (const pass of passesFor(format, filter)) {
    for await (const batch of scanLightMarkers(db, pass)) {
      for (const rows of splitByBytes(batch, bytesOf, LARGE_BYTES)) {
        if (rows[0] && bytesOf(rows[0]) > LARGE_BYTES) {
          yield* printLarge(db, format, rows[0]);
          continue;
        }
        for await (const row of withContents(db, rows)) {
          const properties = row.properties as Record<string, unknown>;
          yield { ...fieldsOf(row), geometry: geometryOf(row), properties };
        }
      }
    }
  }
}

/** Gives the file's content piece by piece. It does not check the caller's rights. */
export function writeMarkers(
  { db, config }: Services,
  format: ExportFormat,
  filter: MarkerFilter,
): AsyncIterable<string | Uint8Array> {
  return EXPORT_FORMATS[format].write(markersFor(db, format, filter), config.dataDir);
}
