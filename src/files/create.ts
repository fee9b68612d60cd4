import type { Point } from 'geojson';
import { authorize } from '../accounts/access.ts';
import type { Caller } from '../accounts/caller.ts';
import { earlierResult, writeOnce } from '../changes/idempotency.ts';
import type { File, Prisma } from '../generated/prisma/client.ts';
import { readBytes } from '../platform/blobs/read-bytes.ts';
import type { Queryable } from '../platform/database/database.ts';
import { badInput } from '../platform/errors.ts';
import type { Services } from '../services.ts';
import { checkDescription, reindex } from '../tags/indexing.ts';
import { inspectImage, isImageType, MAX_IMAGE_BYTES } from './content/images.ts';
import type { StagedFile } from './staging.ts';

export interface FileDetails {
  description?: string | null;
  idempotencyKey?: string | null;
}

type ImageColumns = Pick<
  Prisma.FileCreateInput,
  'imageWidth' | 'imageHeight' | 'location' | 'takenAt'
>;

async function imageColumns({ blobs }: Services, staged: StagedFile): Promise<ImageColumns> {
  if (!isImageType(staged.mimeType) || staged.size > MAX_IMAGE_BYTES) return {};
  const { size, location, takenAt } = await inspectImage(await readBytes(blobs, staged.blobKey));
  const point = location && {
    type: 'Point' satisfies Point['type'],
    coordinates: [
      location.lng,
      location.lat,
      ...(location.elevation === null ? [] : [location.elevation]),
    ],
  };
  return {
    imageWidth: size?.width,
    imageHeight: size?.height,
    location: point ?? undefined,
    takenAt,
  };
}

function recall({ prisma }: Queryable, id: number): Promise<File | null> {
  return prisma.file.findUnique({ where: { id } });
}

/**
 * The second half of the pipeline: the row, its tags and its announcement. `stage` is awaited only
 * once the details are found good, and not at all for a retry of an upload that has arrived.
 */
export async function createFile(
  services: Services,
  caller: Caller,
  stage: () => Promise<StagedFile>,
  details: FileDetails,
): Promise<File> {
  const actor = authorize(services, caller, 'OPERATOR', 'files');
  const description = checkDescription(details.description ?? null);
  const attempt = { actor, operation: 'uploadFile', key: details.idempotencyKey };
  const earlier = await earlierResult(services.db, attempt, recall);
  if (earlier) return earlier;

  const staged = await stage();
  const image = await imageColumns(services, staged);
  return writeOnce(services, attempt, {
    async create(tx) {
      if (await tx.prisma.file.count({ where: { blobKey: staged.blobKey } })) {
        throw badInput('One upload makes one file. Send it again for a second.');
      }
      await services.custody.adopt(tx, staged.blobKey);
      const file = await tx.prisma.file.create({
        data: { ...staged, ...image, description, uploaderId: actor.id },
      });
      await reindex(tx, 'File', file.id, { before: null, after: description });
      tx.record('CREATED', 'File', file.id);
      return file;
    },
    receiptOf: ({ id }) => id,
    recall,
  });
}
