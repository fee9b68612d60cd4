import type { Config } from '../config.ts';
import { createServer, type WaymarkServer } from '../server.ts';

function announce({ url, setupCode }: WaymarkServer, { authRequired }: Config): void {
  const lines = [`Waymark is ready at ${url}/graphql`];
  if (!authRequired)
    lines.push(
      'Warning: AUTH_REQUIRED=false. Everyone acts as admin; use this for development only.',
    );
  else if (setupCode)
    lines.push(
      `Setup code: ${setupCode}`,
      'Register with it as inviteCode to become the first admin.',
    );
  console.log(lines.join('\n'));
}

/** Serves until a signal comes, also one that comes during start-up. */
export async function serve(config: Config): Promise<void> {
  // Not `once`: under npm, Ctrl-C arrives twice, and the second must not cut the shutdown short.
  const signalled = new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, resolve);
  });
  const server = await createServer(config);
  announce(server, config);
  await signalled;
  await server.close();
}
