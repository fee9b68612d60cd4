import { isUtf8 } from 'node:buffer';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { badInput, messageOf, WaymarkError } from '../../platform/errors.ts';
import { quote } from '../../platform/input.ts';
import { inMebibytes, MAX_ARCHIVE_ENTRIES, MAX_SPATIAL_BYTES, tooLarge } from './limits.ts';

export interface Archive {
  /** Of the files, in the archive's order. They are only ever keys, never paths on a disk. */
  paths: string[];
  read(path: string): Promise<Buffer>;
}

/** One bundled file, such as the `imagePath` of a ground overlay. */
export async function readKmzEntry(bytes: Uint8Array, path: string): Promise<Buffer> {
  return (await openArchive(bytes)).read(path);
}

/** The sizes that an archive states are checked here, and yauzl holds each entry to its own. */
export async function openArchive(bytes: Uint8Array): Promise<Archive> {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const entries = new Map<string, yauzl.Entry>();
  const zip = await unzipping(async () => {
    const opened = await yauzl.fromBufferPromise(buffer, { decodeStrings: false });
    if (opened.entryCount > MAX_ARCHIVE_ENTRIES) {
      throw tooLarge(`The KMZ holds more than ${MAX_ARCHIVE_ENTRIES} files.`);
    }
    let unpackedBytes = 0;
    for await (const entry of opened.eachEntry()) {
      unpackedBytes += entry.uncompressedSize;
      if (unpackedBytes > MAX_SPATIAL_BYTES) {
        throw tooLarge(`The KMZ unpacks to more than ${inMebibytes(MAX_SPATIAL_BYTES)}. Split it.`);
      }
      const path = pathOf(entry);
      if (!path.endsWith('/')) entries.set(path, entry);
    }
    return opened;
  });

  const read = async (path: string): Promise<Buffer> => {
    const entry = entries.get(path);
    if (!entry) throw new WaymarkError('NOT_FOUND', `The KMZ holds no file ${quote(path)}.`);
    if (entry.isEncrypted()) throw badInput('The KMZ has a password. Save it without one.');
    const chunks: Buffer[] = [];
    for await (const chunk of await zip.openReadStreamPromise(entry)) chunks.push(chunk as Buffer);
    const content = Buffer.concat(chunks);
    if (crc32(content) !== entry.crc32) {
      throw badInput(`The KMZ is damaged: ${quote(path)} does not match its checksum.`);
    }
    return content;
  };
  return { paths: [...entries.keys()], read: (path) => unzipping(() => read(path)) };
}

/** Many programs write UTF-8 names without setting the flag that says so. */
function pathOf({ fileNameRaw, generalPurposeBitFlag, extraFields }: yauzl.Entry): string {
  const flags = generalPurposeBitFlag | (isUtf8(fileNameRaw) ? 0x800 : 0);
  return yauzl.getFileNameLowLevel(flags, fileNameRaw, extraFields, false);
}

async function unzipping<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof WaymarkError) throw error;
    throw badInput(`The KMZ is damaged or cut short: ${messageOf(error)}`);
  }
}
