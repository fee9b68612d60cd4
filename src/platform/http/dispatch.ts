import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import createRouter from 'find-my-way';
import { toPublicError } from '../database/failures.ts';
import { WaymarkError } from '../errors.ts';
import { quote } from '../input.ts';
import type { Logger } from '../logger.ts';
import type { Method, Route } from './exchange.ts';
import { admit, isAllowedOrigin, type OriginPolicy } from './origins.ts';
import { sendError, sendJson } from './responses.ts';

const METHODS: Method[] = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'];
const LINGER_MS = 30_000;

function allowOrigin(
  request: IncomingMessage,
  response: ServerResponse,
  policy: OriginPolicy,
): void {
  const { origin, 'access-control-request-headers': headers } = request.headers;
  if (policy.corsOrigins.length > 0) response.setHeader('Vary', 'Origin');
  if (origin === undefined || !isAllowedOrigin(origin, policy)) return;
  response.setHeader('Access-Control-Allow-Origin', origin);
  response.setHeader('Access-Control-Expose-Headers', '*');
  if (request.method !== 'OPTIONS') return;
  response.setHeader('Access-Control-Allow-Methods', METHODS.join(', '));
  response.setHeader('Access-Control-Max-Age', 7200);
  if (headers) response.setHeader('Access-Control-Allow-Headers', headers);
}

/** Many clients read no answer until they have sent everything: let them finish, for a while. */
function discardRestOfBody(request: IncomingMessage): void {
  if (request.complete || request.destroyed) return;
  const timer = setTimeout(() => request.destroy(), LINGER_MS).unref();
  request.once('close', () => clearTimeout(timer));
  request.unpipe().resume();
}

/** Routes each request, and turns whatever a handler throws into an answer. */
export function createDispatcher(
  routes: Route[],
  policy: OriginPolicy,
  logger: Logger,
): RequestListener {
  const router = createRouter({ ignoreTrailingSlash: true, maxParamLength: 2048 });
  for (const route of routes) router.on(route.methods, route.path, () => undefined, route);

  async function dispatch(request: IncomingMessage, response: ServerResponse): Promise<void> {
    response.setHeader('X-Content-Type-Options', 'nosniff');
    allowOrigin(request, response, policy);
    const arrival = admit(request, policy);
    const found = router.find(request.method as Method, arrival.path);
    if (found) return (found.store as Route).handle({ ...arrival, response, params: found.params });

    const allowed = METHODS.filter((method) => router.find(method, arrival.path));
    if (allowed.length === 0) {
      throw new WaymarkError(
        'NOT_FOUND',
        `Nothing is at ${quote(arrival.path)}. The API is at /graphql.`,
      );
    }
    response.setHeader('Allow', [...allowed, 'OPTIONS'].join(', '));
    if (request.method === 'OPTIONS') return void response.writeHead(204).end();
    throw new WaymarkError('METHOD_NOT_ALLOWED', `Use ${allowed.join(' or ')} here.`);
  }

  function fail(response: ServerResponse, error: unknown): void {
    const known = toPublicError(error);
    // A client that hangs up makes streams throw, which is no fault of ours.
    if (!known && !response.destroyed) logger.error({ err: error }, 'A request failed');
    if (response.headersSent) response.destroy();
    else if (known) sendError(response, known);
    else {
      const body = {
        ok: false,
        success: false,
        error: 'Unexpected error.',
        code: 'INTERNAL_SERVER_ERROR',
      };
      sendJson(response, 500, body);
    }
  }

  return (request, response) => {
    response.once('finish', () => discardRestOfBody(request));
    dispatch(request, response).catch((error: unknown) => fail(response, error));
  };
}
