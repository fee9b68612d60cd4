import { createHash } from 'node:crypto';
import { mkdir, mkdtemp, rename, rm, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';

const S3rver = createRequire(import.meta.url)('s3rver');
const S3Error = createRequire(import.meta.url)('s3rver/lib/models/error');
const BUCKET = 'waymark';

/** Runs s3rver on loopback with one empty bucket, mended where it is unlike S3. */
export async function startS3() {
  const directory = await mkdtemp(join(tmpdir(), 'waymark-s3-'));
  const server = new S3rver({
    address: '127.0.0.1',
    port: 0,
    directory,
    silent: true,
    vhostBuckets: false,
    configureBuckets: [{ name: BUCKET }],
  });
  makeAtomic(server.store, directory);
  // Just before the router, which is last.
  server.middleware.splice(-1, 0, pageWithoutDes, trackUploads(server.store));
  const { port } = await server.run();
  return {
    endpoint: `http://127.0.0.1:${port}`,
    bucket: BUCKET,
    accessKeyId: 'S3RVER',
    secretAccessKey: 'S3RVER',
    async stop() {
      const closed = server.close();
      server.httpServer?.closeAllConnections();
      await closed;
      await rm(directory, { recursive: true, force: true, maxRetries: 3 });
    },
  };
}

/** s3rver writes in place, answers before it has finished, and trips over concurrent deletes. */
function makeAtomic(store: any, directory: string) {
  let queue: Promise<unknown> = Promise.resolve();
  const inTurn = (work: () => Promise<unknown>) => (queue = queue.then(work, work));
  const md5Of = (bytes: Buffer) => createHash('md5').update(bytes).digest('hex');

  for (const method of ['getObject', 'listObjects', 'deleteObject']) {
    const original = store[method].bind(store);
    store[method] = (...args: unknown[]) => inTurn(() => original(...args));
  }
  store.putObject = async ({ bucket, key, content, metadata }: any) => {
    const bytes = await buffer(content);
    const md5 = md5Of(bytes);
    await inTurn(async () => {
      const draft = join(directory, '.draft');
      const path = store.getResourcePath(bucket, key, 'object');
      await writeFile(draft, bytes);
      await mkdir(dirname(path), { recursive: true });
      await store.putMetadata(bucket, key, metadata, md5);
      await rename(draft, path);
    });
    return { size: bytes.length, md5 };
  };
  store.putPart = async (_bucket: string, uploadId: string, number: number, content: any) => {
    const bytes = await buffer(content);
    await writeFile(join(uploadFolder(store, uploadId), String(number)), bytes);
    return { size: bytes.length, md5: md5Of(bytes) };
  };
}

function uploadFolder(store: any, uploadId: string) {
  return join(store.getResourcePath(BUCKET, undefined, 'uploads'), uploadId);
}

/** Its continuation tokens need DES, which OpenSSL 3 lacks. The older listing needs no token. */
async function pageWithoutDes(context: any, next: () => Promise<void>) {
  const { 'list-type': version, 'continuation-token': marker, ...rest } = context.query;
  if (version !== '2') return next();
  context.query = marker ? { ...rest, marker } : rest;
  await next();
  const page = context.body?.ListBucketResult;
  if (page?.IsTruncated) page.NextContinuationToken = page.Contents.at(-1)?.Key;
}

/** It can neither list nor abort multipart uploads. */
function trackUploads(store: any) {
  const uploads = new Map<string, { Key: string; UploadId: string; Initiated: string }>();
  return async (context: any, next: () => Promise<void>) => {
    const { uploadId, prefix = '' } = context.query;
    if (context.method === 'GET' && 'uploads' in context.query) {
      const Upload = [...uploads.values()].filter(({ Key }) => Key.startsWith(prefix));
      context.body = { ListMultipartUploadsResult: { IsTruncated: false, Upload } };
    } else if (uploadId && !uploads.has(uploadId)) {
      await buffer(context.req);
      throw Object.assign(new S3Error('NoSuchUpload', 'No such upload'), { status: 404 });
    } else if (uploadId && context.method === 'DELETE') {
      uploads.delete(uploadId);
      await rm(uploadFolder(store, uploadId), { recursive: true });
      context.status = 204;
    } else {
      await next();
      if (context.method === 'POST') uploads.delete(uploadId);
      const { Key, UploadId } = context.body?.InitiateMultipartUploadResult ?? {};
      if (UploadId) uploads.set(UploadId, { Key, UploadId, Initiated: new Date().toISOString() });
    }
  };
}
