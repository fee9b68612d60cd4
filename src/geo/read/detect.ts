import type { SpatialFormat, TextFormat } from '../reading.ts';
import { rootElementOf, sniffText } from './sniff-text.ts';

const HEAD_BYTES = 64 * 1024;

const XML_ROOTS: [RegExp, TextFormat][] = [
  [/^gpx$/i, 'gpx'],
  // Some programs write a feature without the `kml` element around it.
  [/^(?:kml|Document|Folder|Placemark|NetworkLink|(?:Ground|Screen|Photo)Overlay)$/i, 'kml'],
  [/^TrainingCenterDatabase$/i, 'tcx'],
  [/^events?$/, 'cot'],
];
/** A table may start with a bracket too, as in "[id],lat,lon" or with a GUID in braces. */
const JSON_START = /^(?:\{(?![\dA-F]{8}-)|\[\s*(?:[[\]{"\d-]|true|false|null|$))/;
/** A logging app may put a time before each sentence. */
const NMEA_FIX = /^[^$"\n]{0,40}\$[A-Z]{2}(?:GGA|RMC|GLL|GNS|WPL),[\d.]*,/m;

/** The format that a file's first bytes show. A table has no such sign, and gives undefined. */
export function detectFormat(bytes: Buffer): SpatialFormat | undefined {
  const head = bytes.subarray(0, HEAD_BYTES);
  return binaryFormatOf(head) ?? textFormatOf(sniffText(head)?.text ?? '');
}

/** Whether a file could be read as an archive, by its name or by its content. */
export function mayBeArchive(expected: SpatialFormat, bytes: Buffer): boolean {
  const format = binaryFormatOf(bytes.subarray(0, HEAD_BYTES)) ?? expected;
  return ['zip', 'kmz', 'gzip'].includes(format);
}

export function isText(bytes: Buffer): boolean {
  return sniffText(bytes.subarray(0, HEAD_BYTES)) !== null;
}

export function binaryFormatOf(head: Buffer): SpatialFormat | undefined {
  const start = head.toString('hex', 0, 4);
  if (/^504b(?:0304|0506|0708)/.test(start)) return 'zip';
  if (start.startsWith('1f8b08')) return 'gzip';
  if ((head[0] === 12 || head[0] === 14) && head.toString('latin1', 8, 12) === '.FIT') return 'fit';
  if (head.toString('latin1', 0, 16) !== 'SQLite format 3\0') return undefined;
  // Not every writer sets the application id.
  const isGeoPackage = head.toString('latin1', 68, 70) === 'GP' || head.includes('gpkg_contents');
  return isGeoPackage ? 'gpkg' : undefined;
}

export function textFormatOf(text: string): TextFormat | undefined {
  const trimmed = text.replace('\x1e', '').trimStart();
  if (JSON_START.test(trimmed)) return 'geojson';
  const root = rootElementOf(trimmed);
  if (root === null) return NMEA_FIX.test(trimmed) ? 'nmea' : undefined;
  const format = XML_ROOTS.find(([pattern]) => pattern.test(root))?.[1];
  // Many kinds of XML have events, but only Cursor on Target gives them a point.
  return format === 'cot' && !trimmed.includes('<point') ? undefined : format;
}
