import { once } from 'node:events';
import { createServer, IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import { errorCodeOf, messageOf, StartupError } from '../errors.ts';
import { type Credentials, terminateTls } from '../tls/terminator.ts';

const LINGER_MS = 30_000;
const IDLE_SOCKET_MS = 120_000;
// Longer than the 60 s for which proxies keep theirs, or they would reuse one that is closing.
const KEEP_ALIVE_MS = 65_000;

export interface Handlers {
  onRequest(request: IncomingMessage, response: ServerResponse): void;
  onUpgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void;
}

export interface Listener {
  port: number;
  useCredentials(credentials: Credentials): void;
  /** Takes no new requests, and cuts off those that outlast the grace period. */
  close(graceMs: number): Promise<void>;
}

class Request extends IncomingMessage {
  onFirstRead?: () => void;

  override _read(size: number): void {
    this.onFirstRead?.();
    this.onFirstRead = undefined;
    super._read(size);
  }

  /** Node takes every Upgrade header for a handshake, also the h2c that Java's client merely offers. */
  get upgrade(): boolean {
    const { upgrade, connection = '' } = this.headers;
    return upgrade?.toLowerCase() === 'websocket' && /\bupgrade\b/i.test(connection);
  }

  set upgrade(_: boolean) {}
}

/** Many clients read no answer until they have sent everything: let them finish, for a while. */
function discardRestOfBody(request: IncomingMessage): void {
  if (request.complete || request.destroyed) return;
  const timer = setTimeout(() => request.destroy(), LINGER_MS).unref();
  request.once('close', () => clearTimeout(timer));
  request.unpipe().resume();
}

export async function startListener(
  { host, port }: { host: string; port: number },
  handlers: Handlers,
  credentials?: Credentials,
): Promise<Listener> {
  const underWay = new Set<ServerResponse>();
  // No limit on a whole request: a large upload over a poor link may take hours.
  const server = createServer(
    { IncomingMessage: Request, requestTimeout: 0, headersTimeout: 60_000 },
    (request, response) => {
      underWay.add(response);
      response.once('close', () => {
        underWay.delete(response);
        if (!server.listening) server.closeIdleConnections();
      });
      response.once('finish', () => discardRestOfBody(request));
      handlers.onRequest(request, response);
    },
  );
  // A sender that asks first, as curl does, is spared sending a body that is refused unread.
  server.on('checkContinue', (request, response) => {
    request.onFirstRead = () => response.headersSent || response.writeContinue();
    server.emit('request', request, response);
  });
  server.keepAliveTimeout = KEEP_ALIVE_MS;
  server.setTimeout(IDLE_SOCKET_MS).on('upgrade', handlers.onUpgrade.bind(handlers));
  const tls = credentials && terminateTls(server, credentials);

  try {
    await once(server.listen({ port, host, backlog: 4096 }), 'listening');
  } catch (error) {
    throw new StartupError(
      errorCodeOf(error) === 'EADDRINUSE'
        ? `Port ${port} on ${host} is in use. Stop what uses it, or choose another PORT.`
        : `Can't listen on HOST ${host}, PORT ${port}: ${messageOf(error)}`,
    );
  }

  return {
    port: (server.address() as AddressInfo).port,
    useCredentials: (next) => tls?.use(next),
    async close(graceMs) {
      const closed = once(server.close(), 'close');
      tls?.close();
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
