import { join } from 'node:path';
import type { Config } from './config.ts';
import { createDiskStore } from './platform/blobs/disk.ts';
import type { BlobStore } from './platform/blobs/store.ts';
import { claimDataDir } from './platform/data-dir.ts';
import { Database } from './platform/database/database.ts';
import { migrate } from './platform/database/migrate.ts';
import { createLogger, type Logger } from './platform/logger.ts';
import { embeddedPostgresUrl, startEmbeddedPostgres } from './platform/postgres/embedded.ts';
import { Teardown } from './platform/teardown.ts';

export interface Storage {
  nodeId: string;
  databaseUrl: string;
  blobs: BlobStore;
}

export function openDiskStore({ dataDir }: Config): Promise<BlobStore> {
  return createDiskStore(join(dataDir, 'blobs'));
}

export async function openBlobStore(config: Config): Promise<BlobStore> {
  if (config.s3Bucket === undefined) return openDiskStore(config);
  const { createS3Store } = await import('./platform/blobs/s3.ts');
  return createS3Store({
    bucket: config.s3Bucket,
    endpoint: config.s3Endpoint,
    region: config.s3Region,
    prefix: config.s3Prefix,
    accessKeyId: config.s3AccessKeyId,
    secretAccessKey: config.s3SecretAccessKey,
    forcePathStyle: config.s3ForcePathStyle,
  });
}

/** Claims DATA_DIR, and opens a migrated database and the blob store, embedded or as configured. */
export async function openStorage(
  config: Config,
  logger: Logger,
  teardown: Teardown,
): Promise<Storage> {
  const dataDir = await claimDataDir(config.dataDir);
  teardown.add(() => dataDir.release());

  let { databaseUrl } = config;
  if (databaseUrl === undefined) {
    const postgres = await startEmbeddedPostgres({ dataDir: dataDir.path, logger });
    teardown.add(() => postgres.stop());
    databaseUrl = postgres.url;
  }
  for (const name of await migrate(databaseUrl)) logger.debug(`Applied the migration ${name}`);

  const blobs = await openBlobStore(config);
  teardown.add(() => blobs.close());
  return { nodeId: dataDir.nodeId, databaseUrl, blobs };
}

/** For a shell command: shares the storage of a running server, and else opens it for itself. */
export async function attachStorage(
  config: Config,
  logger: Logger,
  teardown: Teardown,
): Promise<Omit<Storage, 'nodeId'>> {
  const databaseUrl = config.databaseUrl ?? (await embeddedPostgresUrl(config.dataDir));
  if (databaseUrl === null) return openStorage(config, logger, teardown);
  await migrate(databaseUrl);
  const blobs = await openBlobStore(config);
  teardown.add(() => blobs.close());
  return { databaseUrl, blobs };
}

export async function withDatabase<T>(
  config: Config,
  work: (db: Database) => Promise<T>,
): Promise<T> {
  const logger = createLogger(config.logLevel);
  const teardown = new Teardown();
  try {
    const { databaseUrl } = await attachStorage(config, logger, teardown);
    const db = new Database(databaseUrl, config.databasePoolSize, logger);
    teardown.add(() => db.close());
    return await work(db);
  } finally {
    await teardown.run();
  }
}
