// `npm run test:samples -- <folder>`: hands the folder to the suite, which Vitest's arguments can't.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

const [folder, ...rest] = process.argv.slice(2);
const samples = resolve(process.env.INIT_CWD ?? '.', folder ?? '');
if (!folder || !existsSync(resolve(samples, 'everyday', 'expected.json'))) {
  console.error('Usage: npm run test:samples -- <folder that holds everyday/ and public/>');
  process.exit(2);
}
const args = [
  'node_modules/vitest/vitest.mjs',
  'run',
  '--config',
  'test/vitest.config.ts',
  '--project',
  'samples',
  ...rest,
];
process.exit(
  spawnSync(process.execPath, args, {
    stdio: 'inherit',
    env: { ...process.env, SAMPLES_DIR: samples },
  }).status ?? 1,
);
