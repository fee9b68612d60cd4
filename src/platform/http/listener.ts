import { once } from 'node:events';
import {
  createServer,
  type IncomingMessage,
  type RequestListener,
  type ServerResponse,
} from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import { errorCodeOf, messageOf, StartupError } from '../errors.ts';

const IDLE_SOCKET_MS = 120_000;
// Longer than the 60 s for which proxies keep theirs, or they would reuse one that is closing.
const KEEP_ALIVE_MS = 65_000;

export type UpgradeListener = (request: IncomingMessage, socket: Duplex, head: Buffer) => void;

export interface Listener {
  url: string;
  port: number;
  /** Takes no new requests, and cuts off those that outlast the grace period. */
  close(graceMs: number): Promise<void>;
}

export async function startListener(
  { host, port }: { host: string; port: number },
  onRequest: RequestListener,
  onUpgrade: UpgradeListener,
): Promise<Listener> {
  const underWay = new Set<ServerResponse>();
  // No limit on a whole request: a large upload over a poor link may take hours.
  const server = createServer(
    { requestTimeout: 0, headersTimeout: 60_000 },
    (request, response) => {
      underWay.add(response);
      response.once('close', () => {
        underWay.delete(response);
        if (!server.listening) server.closeIdleConnections();
      });
      onRequest(request, response);
    },
  );
  server.keepAliveTimeout = KEEP_ALIVE_MS;
  server.setTimeout(IDLE_SOCKET_MS).on('upgrade', onUpgrade);

  try {
    await once(server.listen({ port, host, backlog: 4096 }), 'listening');
  } catch (error) {
    throw new StartupError(
      errorCodeOf(error) === 'EADDRINUSE'
        ? `Port ${port} on ${host} is in use. Stop what uses it, or choose another PORT.`
        : `Can't listen on HOST ${host}, PORT ${port}: ${messageOf(error)}`,
    );
  }

  const bound = (server.address() as AddressInfo).port;
  const name = ['0.0.0.0', '::'].includes(host) ? 'localhost' : host;
  return {
    url: `http://${name.includes(':') ? `[${name}]` : name}:${bound}`,
    port: bound,
    async close(graceMs) {
      const closed = once(server.close(), 'close');
      const deadline = setTimeout(() => server.closeAllConnections(), graceMs);
      const finishing = [...underWay].map((response) => {
        response.shouldKeepAlive = false;
        return new Promise((resolve) => response.once('close', resolve));
      });
      await Promise.all(finishing);
      // A connection that has yet to send a request is not idle to Node, and would hold us up.
      server.closeAllConnections();
      await closed;
      clearTimeout(deadline);
    },
  };
}
