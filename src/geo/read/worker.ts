import { WaymarkError, type ErrorCode, type ErrorDetails } from '../../platform/errors.ts';
import type { ReadingSummary, SpatialFormat, TableOptions } from '../reading.ts';
import { inMebibytes, MAX_ENTRY_BYTES, tooLarge } from './limits.ts';
import { streamSpatial } from './read-spatial.ts';

/** The file itself comes on standard input, which costs the server no copy. */
export interface Job {
  format: SpatialFormat;
  options: TableOptions;
}

/** After a summary, `size` bytes of entries follow on standard output. */
export type Outcome =
  | { summary: ReadingSummary; size: number }
  | { code: ErrorCode; message: string; details: ErrorDetails };

const CHUNK_LENGTH = 256 * 1024;

async function read({ format, options }: Job): Promise<void> {
  const bytes = Buffer.concat((await process.stdin.toArray()) as Buffer[]);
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
  // Writing may block until the server reads, which it does once it has the size.
  await send({ summary, size });
  for (const chunk of chunks) process.stdout.write(chunk);
}

function send(outcome: Outcome): Promise<unknown> {
  return new Promise((resolve) => process.send?.(outcome, resolve));
}

// The server ends this process when it has the answer. If the server dies first, nobody waits.
process.on('disconnect', () => process.exit());
process.once('message', (job: Job) => {
  void read(job).catch((error: unknown) => {
    if (!(error instanceof WaymarkError)) throw error;
    const { code, message, details } = error;
    return send({ code, message, details });
  });
});
