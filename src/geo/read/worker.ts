import { writeFileSync } from 'node:fs';
import { WaymarkError, type ErrorCode, type ErrorDetails } from '../../platform/errors.ts';
import type { ReadingSummary, SpatialFormat, TableOptions } from '../reading.ts';
import { checkEntryBytes } from './limits.ts';
import { streamSpatial } from './read-spatial.ts';

/** The file itself comes on standard input, which costs the server no copy. */
export interface Job {
  format: SpatialFormat;
  options: TableOptions;
}

/** `size` counts the bytes of the entries, which go through a pipe of their own as they are read. */
export type Outcome =
  | { summary: ReadingSummary; size: number }
  | { code: ErrorCode; message: string; details: ErrorDetails };

const CHUNK_LENGTH = 64 * 1024;
// Standard output stops blocking once any module touches `process.stdout`.
const ENTRIES_FD = 3;

async function read({ format, options }: Job): Promise<void> {
  const bytes = Buffer.concat((await process.stdin.toArray()) as Buffer[]);
  let size = 0;
  let pending = '';
  const flush = (): void => {
    const chunk = Buffer.from(pending);
    pending = '';
    checkEntryBytes((size += chunk.length));
    // Readers don't pause, so a stream would send nothing until the whole file was read.
    writeFileSync(ENTRIES_FD, chunk);
  };
  const summary = await streamSpatial(format, bytes, options, (entry) => {
    pending += `${JSON.stringify(entry)}\n`;
    if (pending.length >= CHUNK_LENGTH) flush();
  });
  flush();
  send({ summary, size });
}

function send(outcome: Outcome): void {
  process.send?.(outcome, () => undefined);
}

// The server ends this process when it has the answer. If the server dies first, nobody waits.
process.on('disconnect', () => process.exit());
process.once('message', (job: Job) => {
  void read(job).catch((error: unknown) => {
    if (!(error instanceof WaymarkError)) {
      // Node would print the line that threw, and GDAL's code is one line of 200 kB.
      console.error(error);
      process.exit(1);
    }
    const { code, message, details } = error;
    send({ code, message, details });
  });
});
