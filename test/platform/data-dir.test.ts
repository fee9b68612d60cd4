import { readFile, stat, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { claimDataDir } from '../../src/platform/data-dir.ts';
import { StartupError } from '../../src/platform/errors.ts';
import { nodeScript, run, scratchFolder } from './processes.ts';

const CLAIM_WHEN_TOLD = `
  import { claimDataDir } from './src/platform/data-dir.ts';
  console.log('waiting');
  process.stdin.once('data', () => claimDataDir(process.argv[1]).then(
    ({ nodeId }) => console.log('claimed ' + nodeId),
    (error) => console.log(error.message),
  ));`;

async function race(folder: string, count: number) {
  const racers = Array.from({ length: count }, () => run(nodeScript(CLAIM_WHEN_TOLD, folder)));
  await Promise.all(racers.map((racer) => racer.nextLine()));
  for (const racer of racers) racer.stdin.write('go');
  return Promise.all(racers.map(async (racer) => ({ ...racer, said: await racer.nextLine() })));
}

test('creates a private folder and keeps its node id', async () => {
  const folder = join(scratchFolder(), 'new', 'données 山');
  const first = await claimDataDir(folder);
  expect((await stat(folder)).mode & 0o777).toBe(0o700);
  expect(first).toMatchObject({ path: folder, nodeId: expect.stringMatching(/^[\da-f-]{36}$/) });
  await first.release();

  const second = await claimDataDir(folder);
  expect(second.nodeId).toBe(first.nodeId);
  await first.release();
  expect(await readFile(join(folder, 'waymark.pid'), 'utf8')).toBe(`${process.pid}\n`);
  await second.release();
});

test('refuses a second claim in the same process, under another name too', async () => {
  const folder = scratchFolder();
  const alias = join(scratchFolder(), 'alias');
  await symlink(folder, alias);
  const held = await claimDataDir(folder);
  await expect(claimDataDir(alias)).rejects.toThrow(
    `(pid ${process.pid}) is already using ${alias}`,
  );
  await held.release();
});

test('racing starts have one winner, whose SIGKILL frees the folder', async () => {
  const folder = scratchFolder();
  const racers = await race(folder, 3);
  const winners = racers.filter(({ said }) => said.startsWith('claimed'));
  expect(winners).toHaveLength(1);
  const winner = winners[0]!;
  for (const { said } of racers.filter((racer) => racer !== winner)) {
    expect(said).toContain(`(pid ${winner.pid}) is already using ${folder}`);
  }

  await winner.end('SIGKILL');
  const next = await claimDataDir(folder);
  expect(winner.said).toBe(`claimed ${next.nodeId}`);
  await next.release();
});

test.each([process.pid, process.ppid])(
  'a pid left on disk that is alive blocks nothing',
  async (pid) => {
    const folder = scratchFolder();
    await writeFile(join(folder, 'waymark.lock'), '');
    await writeFile(join(folder, 'waymark.pid'), `${pid}\n`);
    const claim = await claimDataDir(folder);
    expect(claim.path).toBe(folder);
    await claim.release();
  },
);

test.runIf(process.platform === 'linux')('still locks where flock does not work', async () => {
  const [folder, tools] = [scratchFolder(), scratchFolder()];
  await writeFile(join(tools, 'flock'), '#!/bin/sh\nexit 127\n', { mode: 0o755 });
  const claim = async () => {
    const server = run(nodeScript(CLAIM_WHEN_TOLD, folder), { PATH: tools });
    server.stdin.write('go');
    await server.nextLine();
    return { ...server, said: await server.nextLine() };
  };
  const first = await claim();
  expect((await claim()).said).toContain(`(pid ${first.pid}) is already using`);
  await first.end('SIGKILL');
  expect((await claim()).said).toBe(first.said);
});

test('says what to do when the path is a file', async () => {
  const file = join(scratchFolder(), 'file');
  await writeFile(file, '');
  const error = await claimDataDir(file).catch((error) => error);
  expect(error).toBeInstanceOf(StartupError);
  expect(error.message).toContain(`Cannot use ${file} as DATA_DIR`);
});
