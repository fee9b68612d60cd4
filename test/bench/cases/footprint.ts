import { execFileSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { CLI } from '../../support/process.ts';
import { median, megabytes, milliseconds, report, type Rig } from '../rig.ts';

export async function footprint(rig: Rig) {
  const first = await rig.waymark({ DATABASE_URL: undefined });
  await first.stop();
  const starts = [];
  let server = first as Pick<typeof first, 'pid' | 'stop'>;
  for (let round = 0; round < 5; round++) {
    await server.stop();
    starts.push(
      await milliseconds(async () => (server = await rig.start([CLI, 'serve'], first.env))),
    );
  }
  report('Time to ready, with the embedded database, s', median(starts) / 1000, { atMost: 3 });
  await sleep(15_000);
  report('Idle memory without the database, MB', megabytes(server.pid), null);

  const npm = (...args: string[]) =>
    execFileSync('npm', args, { cwd: rig.folder, encoding: 'utf8' }).trim();
  npm(
    'install',
    '--ignore-scripts',
    '--silent',
    '--prefix',
    '.',
    `./${npm('pack', '--silent', process.cwd())}`,
  );
  const bytes = parseInt(
    execFileSync('du', ['-sb', 'node_modules'], { cwd: rig.folder, encoding: 'utf8' }),
  );
  report('Installed size, MB', bytes / 1e6, null);
}
