import type { ServerResponse } from 'node:http';
import type { WaymarkError } from '../errors.ts';

export function sendJson(response: ServerResponse, status: number, body: unknown): void {
  const json = JSON.stringify(body);
  response.writeHead(status, {
    'Content-Type': 'application/json; charset=utf-8',
    'Content-Length': Buffer.byteLength(json),
    'Cache-Control': 'no-store',
  });
  response.end(json);
}

/** The body serves every client: `error` and `code` for scripts, `errors` for GraphQL clients. */
export function sendError(response: ServerResponse, error: WaymarkError): void {
  const { message, code, details, status } = error;
  const retryAfter = code === 'UNAVAILABLE' ? 2 : details.retryAfter;
  if (typeof retryAfter === 'number') response.setHeader('Retry-After', retryAfter);
  if (status === 401 && !response.hasHeader('WWW-Authenticate')) {
    response.setHeader('WWW-Authenticate', 'Bearer realm="Waymark"');
  }
  sendJson(response, status, {
    ok: false,
    success: false,
    error: message,
    code,
    ...details,
    errors: [{ message, extensions: { code, ...details } }],
  });
}
