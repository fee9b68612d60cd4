import { createHash } from 'node:crypto';
import { authorize } from '../accounts/access.ts';
import type { Caller } from '../accounts/caller.ts';
import { badInput, WaymarkError } from '../platform/errors.ts';
import { quote } from '../platform/input.ts';
import type { Services } from '../services.ts';
import { assertAllowedExtension, identify, SNIFF_BYTES } from './content/file-types.ts';
import { sanitizeFilename } from './content/filename.ts';

export interface IncomingFile {
  filename: string;
  content: AsyncIterable<Uint8Array>;
}

/** Checked and durable, but nobody's file yet. Whoever staged it must `discardStaged` in the end. */
export interface StagedFile {
  blobKey: string;
  filename: string;
  mimeType: string;
  size: number;
  sha256: string;
}

export function checkFilename({ config }: Services, typed: string): string {
  const filename = sanitizeFilename(typed);
  assertAllowedExtension(filename, config.allowedExtensions);
  return filename;
}

/** A sender that goes away is no fault of the server's, whatever error its stream ends with. */
async function* fromSender(
  content: AsyncIterable<Uint8Array>,
  filename: string,
): AsyncIterable<Uint8Array> {
  try {
    yield* content;
  } catch (error) {
    if (error instanceof WaymarkError) throw error;
    throw badInput(`${quote(filename)} was cut off before its end. Send it again.`);
  }
}

/** The first half of the one pipeline that every way in feeds: sniff, limit, hash and store. */
export function stageFile(
  services: Services,
  caller: Caller,
  incoming: IncomingFile,
): Promise<StagedFile> {
  return services.metrics.observeUpload(() => stage(services, caller, incoming));
}

async function stage(
  services: Services,
  caller: Caller,
  incoming: IncomingFile,
): Promise<StagedFile> {
  authorize(services, caller, 'OPERATOR', 'files');
  const { config, blobs, custody } = services;
  const filename = checkFilename(services, incoming.filename);
  const hash = createHash('sha256');
  let size = 0;
  let mimeType = '';

  // The head is held back until it has been identified, so not a byte of a refused type is stored.
  async function* checked(): AsyncIterable<Uint8Array> {
    const held: Uint8Array[] = [];
    const sniff = (): Promise<string> => identify(filename, Buffer.concat(held));
    for await (const chunk of fromSender(incoming.content, filename)) {
      size += chunk.length;
      if (size > config.maxUploadBytes) {
        throw new WaymarkError(
          'PAYLOAD_TOO_LARGE',
          `${quote(filename)} is over the limit of ${config.maxUploadBytes} bytes.`,
        );
      }
      hash.update(chunk);
      held.push(chunk);
      if (size < SNIFF_BYTES) continue;
      mimeType ||= await sniff();
      yield* held.splice(0);
    }
    mimeType ||= await sniff();
    yield* held;
  }

  const blobKey = await custody.reserve();
  try {
    await blobs.put(blobKey, checked());
  } catch (error) {
    await custody.release(blobKey);
    throw error;
  }
  return { blobKey, filename, mimeType, size, sha256: hash.digest('hex') };
}

/** Does nothing to one that has become a file. */
export function discardStaged({ custody }: Services, { blobKey }: StagedFile): Promise<void> {
  return custody.release(blobKey);
}
