import { MIB, number, text } from '../platform/setting-kinds.ts';

export const uploadSettings = {
  uploadQuotaFilesPerDay: number(0, 1e9)
    .default(50_000)
    .describe('Files that one user may store in a day (UTC); 0 is no limit'),
  uploadQuotaBytesPerDay: number(0, Number.MAX_SAFE_INTEGER)
    .default(1024 * 1024 * MIB)
    .describe('Bytes that one user may store in a day (UTC); 0 is no limit'),
  maxConcurrentUploads: number(1, 1e6)
    .default(256)
    .describe('Uploads that one node receives at once'),
  maxConcurrentUploadsPerUser: number(1, 1e6)
    .default(128)
    .describe('Uploads of one user, or to one drop, that one node receives at once'),
  uploadStallSeconds: number(0.05, 86_400, { whole: false })
    .default(120)
    .describe('A sender silent for this long is cut off'),
  uploadExpiryHours: number(0.0001, 8760, { whole: false })
    .default(72)
    .describe('How long an unfinished upload is kept after its last byte'),
  clamdAddress: text
    .regex(/^(\/.+|(tcp:\/\/)?([\w.-]+|\[[\da-f:]+\]):\d{1,5})$/i, {
      error: 'must be host:port, or the path of a socket',
    })
    .optional()
    .describe('Scan every file with the clamd at this host:port or socket'),
};
