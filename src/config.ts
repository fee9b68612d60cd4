import { resolve } from 'node:path';
import { z } from 'zod';
import { DEFAULT_EXTENSIONS } from './files/content/file-types.ts';
import { StartupError } from './platform/errors.ts';
import { LOG_LEVELS } from './platform/logger.ts';
import {
  extension,
  list,
  MIB,
  number,
  origin,
  secret,
  text,
  toggle,
  url,
  webUrl,
} from './platform/setting-kinds.ts';
import { uploadSettings } from './uploads/settings.ts';

const settings = z.strictObject({
  host: text.default('127.0.0.1').describe('Address to listen on; 0.0.0.0 for the whole network'),
  port: number(0, 65_535).default(4000).describe('Port to listen on; 0 picks a free one'),
  publicUrl: webUrl.optional().describe("Start of every link; else taken from the request's Host"),
  corsOrigins: list(origin).default([]).describe('Origins whose pages may call the API'),
  dataDir: text.default('./data').describe('Folder for the database and files'),
  databaseUrl: url(/^postgres(ql)?:\/\//, 'postgresql://user:password@host/waymark')
    .optional()
    .describe('PostgreSQL 15 or later to use instead of the embedded one'),
  databasePoolSize: number(2, 500).default(10).describe('Most connections to the database'),

  s3Bucket: text.optional().describe('Keep files in this S3 bucket instead of DATA_DIR'),
  s3Endpoint: webUrl.optional().describe('URL of an S3-compatible server other than AWS'),
  s3Region: text.optional().describe("The bucket's region"),
  s3Prefix: text.optional().describe('Put before every key in the bucket'),
  s3AccessKeyId: text.optional().describe('Else the AWS SDK looks for credentials'),
  s3SecretAccessKey: text.optional().describe('Goes with S3_ACCESS_KEY_ID'),
  s3ForcePathStyle: toggle.optional().describe('Name the bucket in the path; on with S3_ENDPOINT'),

  authRequired: toggle.default(true).describe('false makes everyone admin, for development'),
  registration: z
    .enum(['invite', 'open'], { error: 'must be invite or open' })
    .default('invite')
    .describe('open lets anyone join as an observer'),
  setupCode: secret(4).describe('Code that makes the first admin; else generated and printed'),
  jwtSecret: secret(8).describe('Signs tokens and links; else generated and kept'),
  passwordPepper: secret(1).describe('Mixed into password hashes, and kept outside the database'),
  tokenTtlHours: number(0.0001, 87_600, { whole: false })
    .default(720)
    .describe('How long a sign-in lasts'),

  maxUploadBytes: number(1, Number.MAX_SAFE_INTEGER)
    .default(2048 * MIB)
    .describe('Largest file'),
  allowedExtensions: list(extension)
    .default([...DEFAULT_EXTENSIONS])
    .describe('File types to accept'),
  ...uploadSettings,
  markerCategories: list(text).default([]).describe('The only marker categories; else free text'),

  maxRequestBytes: number(1024, 256 * MIB)
    .default(16 * MIB)
    .describe('Largest GraphQL request, files aside'),
  rateLimitPerMinute: number(0, 1e9)
    .default(12_000)
    .describe('Requests a user, or an address without a token; 0 is no limit'),
  maxSocketsPerUser: number(1, 1e6)
    .default(1000)
    .describe('WebSockets and SSE streams of one user on one node'),
  maxSubscriptionsPerUser: number(1, 1e6)
    .default(2000)
    .describe('Subscriptions of one user on one node'),
  socketPingSeconds: number(0.05, 3600, { whole: false })
    .default(20)
    .describe('A socket silent for two of these is dropped'),
  changeRetentionDays: number(0.00001, 36_500, { whole: false })
    .default(30)
    .describe('How long cursors and idempotency keys last'),
  shutdownGraceSeconds: number(0, 3600, { whole: false })
    .default(15)
    .describe('Time for requests under way to finish'),

  positionRetentionDays: number(0.00001, 36_500, { whole: false })
    .default(30)
    .describe('How long reported positions are kept'),

  featureChat: toggle.default(true).describe('false turns off chat'),
  featurePositions: toggle.default(true).describe('false turns off positions'),
  featureFiles: toggle.default(true).describe('false turns off files, and so overlays'),
  featureMarkers: toggle.default(true).describe('false turns off markers'),
  featureOverlays: toggle.default(true).describe('false turns off overlays'),

  healthKey: secret(8).describe('Opens /metrics and /api/health/detailed, as X-Health-Key'),
  logLevel: z
    .enum(LOG_LEVELS, { error: `must be one of ${LOG_LEVELS.join(', ')}` })
    .default('info')
    .describe('How much goes to standard error'),
});

/** What `createServer` takes: any of the settings, in camel case. */
export type Options = z.input<typeof settings>;
export type Config = z.output<typeof settings>;

export interface Setting {
  key: keyof Config;
  env: string;
  flag: string;
  description: string;
  fallback: unknown;
}

function envName(key: string): string {
  return key.replace(/[A-Z]/g, '_$&').toUpperCase();
}

export const SETTINGS: readonly Setting[] = Object.entries(settings.shape).map(([key, schema]) => ({
  key: key as keyof Config,
  env: envName(key),
  flag: `--${envName(key).toLowerCase().replaceAll('_', '-')}`,
  description: schema.description ?? '',
  fallback: schema.parse(undefined),
}));

/** An empty variable counts as unset, as container and service files often leave them. */
export function optionsFromEnv(env: Readonly<Record<string, string | undefined>>): Options {
  return Object.fromEntries(SETTINGS.filter((s) => env[s.env]).map((s) => [s.key, env[s.env]]));
}

function conflictsIn(config: Config): string[] {
  const rules: [isBroken: boolean, problem: string][] = [
    [
      !config.authRequired && config.corsOrigins.includes('*'),
      'CORS_ORIGINS=* with AUTH_REQUIRED=false would make every website an admin; list the origins',
    ],
    [
      (config.s3AccessKeyId === undefined) !== (config.s3SecretAccessKey === undefined),
      'S3_ACCESS_KEY_ID and S3_SECRET_ACCESS_KEY go together',
    ],
    [
      config.s3Endpoint !== undefined && config.s3Bucket === undefined,
      'S3_ENDPOINT needs S3_BUCKET',
    ],
  ];
  return rules.filter(([isBroken]) => isBroken).map(([, problem]) => problem);
}

/** Reports every bad setting at once. Values are left out, since some are secrets. */
export function parseConfig(options: Options): Config {
  const { data, error } = settings.safeParse(options);
  const problems = data
    ? conflictsIn(data)
    : error.issues.map(({ path, message }) =>
        `${envName(String(path[0] ?? ''))} ${message}`.trim(),
      );
  if (!data || problems.length > 0) {
    throw new StartupError(['Bad settings:', ...new Set(problems)].join('\n  '));
  }
  return { ...data, dataDir: resolve(data.dataDir) };
}
