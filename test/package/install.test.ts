import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { VERSION } from '../../src/platform/package-info.ts';
import { GPX, upload } from '../support/fixtures.ts';
import { SpatialDocument } from '../support/generated/operations.ts';
import { runCommand, serve } from '../support/process.ts';
import { scratchPath, signUp } from '../support/team.ts';

// Needs the npm registry, so it is not part of `npm test`.
let cwd: string;
const run = (program: string, ...args: string[]) =>
  execFileSync(program, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

beforeAll(() => {
  mkdirSync((cwd = scratchPath()));
  writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
  const tarball = run('npm', 'pack', '--silent', resolve('.')).trim().split('\n').at(-1);
  run('npm', 'install', '--ignore-scripts', '--prefer-offline', `./${tarball}`);
}, 600_000);

test('the installed command serves', async () => {
  const options = { cwd, command: [join(cwd, 'node_modules/.bin/waymark')] };
  expect((await runCommand(['--version'], options)).stdout).toBe(`${VERSION}\n`);
  expect((await runCommand(['--help'], options)).stdout).toMatch(/serve/);
  const { url } = await serve({ setupCode: 'installed' }, options);
  const admin = await signUp(url, 'base', 'installed');
  const { id } = await upload(admin, 'walk.gpx', GPX);
  expect((await admin.run(SpatialDocument, { id })).file!.spatial!.featureCount).toBe(2);
  for (const path of ['/', '/graphql']) {
    expect(await (await admin.fetch(path, { headers: { accept: 'text/html' } })).text()).toMatch(
      /<title>Waymark/,
    );
  }
});

test('the exports are typed, and run', () => {
  writeFileSync(
    join(cwd, 'use.ts'),
    `import { createServer } from 'waymark';
    import { followChanges } from 'waymark/client';
    // @ts-expect-error There is no such setting.
    export const wrong = () => createServer({ colour: 'red' });
    const server = await createServer({ port: 0, dataDir: 'embedded' });
    const port: number = server.port;
    console.log(typeof followChanges, port > 0, (await fetch(server.url + '/api/health')).status);
    await server.close();`,
  );
  run(
    process.execPath,
    resolve('node_modules/typescript/bin/tsc'),
    '--strict',
    '--skipLibCheck',
    '--module',
    'nodenext',
    '--target',
    'es2023',
    'use.ts',
  );
  expect(run(process.execPath, 'use.js')).toBe('function true 200\n');
});
