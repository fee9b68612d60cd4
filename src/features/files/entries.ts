import { StringDecoder } from 'node:string_decoder';
import type { Entry } from '../../geo/reading.ts';

/** Entries come in runs, to spare a promise for each. */
export type EntryRuns = AsyncIterable<Iterable<Entry>>;

function* parseLines(lines: string[]): Iterable<Entry> {
  for (const line of lines) yield JSON.parse(line) as Entry;
}

/** Parses the lines that a worker gave, which may be cut into chunks at any byte. */
export async function* entriesIn(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
): EntryRuns {
  const decoder = new StringDecoder('utf8');
  let partial = '';
  for await (const chunk of chunks) {
    const lines = decoder.write(chunk).split('\n');
    lines[0] = partial + lines[0];
    partial = lines.pop() ?? '';
    yield parseLines(lines);
  }
  if (partial) yield parseLines([partial]);
}
