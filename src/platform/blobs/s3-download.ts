import { Readable } from 'node:stream';
import { GetObjectCommand, type S3Client } from '@aws-sdk/client-s3';
import { WaymarkError } from '../errors.ts';
import { type S3Address, statusOf, throwStoreError } from './s3-bucket.ts';
import type { ByteRange } from './store.ts';

interface Connection {
  body: Readable;
  chunks: AsyncIterator<Buffer, undefined>;
  etag: string | undefined;
}

/**
 * Streams an object, and carries on from the same byte if the connection breaks. It will break
 * whenever a reader with a poor signal pauses for longer than either side's timeout.
 */
export async function download(
  client: S3Client,
  address: S3Address,
  range?: ByteRange,
): Promise<Readable> {
  let position = range?.start ?? 0;
  const stopAt = (range?.end ?? Infinity) + 1;
  let brokeAt: number | undefined;

  async function connect(IfMatch?: string): Promise<Connection> {
    const Range = range || position > 0 ? `bytes=${position}-${range?.end ?? ''}` : undefined;
    const response = await client
      .send(new GetObjectCommand({ ...address, Range, IfMatch }))
      .catch((error: unknown) => (statusOf(error) === 416 ? null : throwStoreError(error)));
    const body = response?.Body instanceof Readable ? response.Body : Readable.from([]);
    // The iterator reports an error too, but only once it is asked for a chunk.
    body.on('error', () => undefined);
    if (response && position > 0 && !response.ContentRange?.startsWith(`bytes ${position}-`)) {
      body.destroy();
      throw new WaymarkError('UNAVAILABLE', 'The file storage did not send the part asked for.');
    }
    const chunks = body[Symbol.asyncIterator]() as Connection['chunks'];
    return { body, chunks, etag: response?.ETag };
  }

  async function nextChunk(reader: Readable): Promise<Buffer | null> {
    while (!reader.destroyed && position < stopAt) {
      try {
        const { value } = await connection.chunks.next();
        // Some servers send more than the range.
        const chunk = value?.subarray(0, stopAt - position) ?? null;
        position += chunk?.length ?? 0;
        return chunk;
      } catch (error) {
        if (reader.destroyed || brokeAt === position) throwStoreError(error);
        brokeAt = position;
        connection = await connect(connection.etag);
        if (reader.destroyed) connection.body.destroy();
      }
    }
    return null;
  }

  let connection = await connect();
  return new Readable({
    read() {
      nextChunk(this).then(
        (chunk) => this.push(chunk),
        (error: Error) => this.destroy(error),
      );
    },
    destroy(error, done) {
      connection.body.destroy();
      done(error);
    },
  });
}
