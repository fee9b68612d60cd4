import { parentPort, workerData } from 'node:worker_threads';
import { WaymarkError, type ErrorCode, type ErrorDetails } from '../../platform/errors.ts';
import type { ReadingSummary, SpatialFormat, TableOptions } from '../reading.ts';
import { inMebibytes, MAX_ENTRY_BYTES, tooLarge } from './limits.ts';
import { streamSpatial } from './read-spatial.ts';

export interface Job {
  format: SpatialFormat;
  bytes: Uint8Array;
  options: TableOptions;
}

export interface WorkerReading {
  summary: ReadingSummary;
  /** UTF-8, one Entry as JSON on each line. Every line ends in "\n". */
  entryLines: Uint8Array;
}

export type Outcome = WorkerReading | { code: ErrorCode; message: string; details: ErrorDetails };

const CHUNK_LENGTH = 256 * 1024;

async function read({ format, bytes, options }: Job): Promise<WorkerReading> {
  const chunks: Buffer[] = [];
  let size = 0;
  let pending = '';
  const flush = (): void => {
    const chunk = Buffer.from(pending);
    pending = '';
    chunks.push(chunk);
    size += chunk.length;
    if (size > MAX_ENTRY_BYTES) {
      throw tooLarge(
        `The file's features take more than ${inMebibytes(MAX_ENTRY_BYTES)} as GeoJSON. Split the file.`,
      );
    }
  };
  const summary = await streamSpatial(format, bytes, options, (entry) => {
    pending += `${JSON.stringify(entry)}\n`;
    if (pending.length >= CHUNK_LENGTH) flush();
  });
  flush();
  // Buffer.concat may return a part of the shared pool, which can't be transferred.
  const entryLines = new Uint8Array(size);
  let offset = 0;
  for (const chunk of chunks) offset += chunk.copy(entryLines, offset);
  return { summary, entryLines };
}

try {
  const reading = await read(workerData as Job);
  parentPort?.postMessage(reading, [reading.entryLines.buffer as ArrayBuffer]);
} catch (error) {
  if (!(error instanceof WaymarkError)) throw error;
  const { code, message, details } = error;
  parentPort?.postMessage({ code, message, details } satisfies Outcome);
}
