import { WaymarkError } from '../../platform/errors.ts';

const MIB = 1024 * 1024;

/** Of a file, and of all that is unpacked from a KMZ. */
export const MAX_SPATIAL_BYTES = 64 * MIB;
/** Of the entries as JSON. A header or folder name is repeated in each, so they can outgrow the file. */
export const MAX_ENTRY_BYTES = 512 * MIB;
export const MAX_NESTING = 200;
export const MAX_ARCHIVE_ENTRIES = 20_000;
export const MAX_TABLE_COLUMNS = 16_384;
export const MAX_GROUND_OVERLAYS = 10_000;
/** Beyond these, JSON.parse would only run into the worker's caps, slowly. */
export const MAX_JSON_CONTAINERS = 6_000_000;
export const MAX_JSON_KEYS = 200_000;

export const MAX_WORKERS = 2;
export const WORKER_HEAP_MIB = 1024;
export const WORKER_SECONDS = 120;

export function tooLarge(message: string): WaymarkError {
  return new WaymarkError('PAYLOAD_TOO_LARGE', message);
}

export function inMebibytes(bytes: number): string {
  return `${bytes / MIB} MiB`;
}

export function checkFileSize(bytes: Uint8Array): void {
  if (bytes.length <= MAX_SPATIAL_BYTES) return;
  throw tooLarge(
    `The file is larger than ${inMebibytes(MAX_SPATIAL_BYTES)}, the most that is read as spatial data. Split it.`,
  );
}

export function checkNesting(depth: number): void {
  if (depth > MAX_NESTING) throw tooLarge(`The data is nested over ${MAX_NESTING} levels deep.`);
}
