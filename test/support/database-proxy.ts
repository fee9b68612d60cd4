import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';

// The server's own periodic work, which no request causes.
const BACKGROUND =
  /FROM changes WHERE position >|rate_limits|loose_blobs|job_runs|DELETE FROM presences|pg_snapshot_xmin|LISTEN|SET TIME ZONE/;

/** Stands between a server and its database, to record its statements or to cut it off. */
export async function startDatabaseProxy(databaseUrl: string) {
  const target = new URL(databaseUrl);
  const sockets = new Set<Socket>();
  let statements: string[] = [];
  let isCut = false;

  function record(client: Socket): void {
    const prepared = new Map<string, string>();
    let pending = Buffer.alloc(0);
    // Only the start-up message has no type byte.
    let typeBytes = 0;
    client.on('data', (chunk) => {
      pending = Buffer.concat([pending, chunk]);
      while (
        pending.length >= typeBytes + 4 &&
        pending.length >= typeBytes + pending.readInt32BE(typeBytes)
      ) {
        const end = typeBytes + pending.readInt32BE(typeBytes);
        const type = pending.toString('latin1', 0, typeBytes);
        const [first = '', second = ''] = pending
          .toString('utf8', typeBytes + 4, end)
          .split('\0', 2);
        if (type === 'P') prepared.set(first, second);
        if (type === 'B') statements.push(prepared.get(second)!);
        if (type === 'Q') statements.push(first);
        pending = pending.subarray(end);
        typeBytes = 1;
      }
    });
  }

  const server = createServer({ noDelay: true }, (client) => {
    if (isCut) return void client.resetAndDestroy();
    const upstream = connect({ port: Number(target.port), host: target.hostname, noDelay: true });
    record(client);
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ] as const) {
      sockets.add(from);
      from
        .on('error', () => {})
        .on('close', () => sockets.delete(from) && to.destroy())
        .pipe(to);
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());

  const url = new URL(databaseUrl);
  url.port = String((server.address() as AddressInfo).port);
  return {
    url: url.href,
    async statementsDuring(work: () => Promise<unknown>): Promise<string[]> {
      statements = [];
      await work();
      return statements.filter((text) => !BACKGROUND.test(text));
    },
    cut() {
      isCut = true;
      for (const socket of sockets) socket.destroy();
    },
    restore: () => void (isCut = false),
  };
}
