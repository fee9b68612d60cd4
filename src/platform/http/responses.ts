import type { ServerResponse } from 'node:http';
import type { WaymarkError } from '../errors.ts';

export function sendText(
  response: ServerResponse,
  status: number,
  type: string,
  text: string,
): void {
  response.writeHead(status, {
    'Content-Type': type,
    'Content-Length': Buffer.byteLength(text),
    'Cache-Control': 'no-store',
  });
  response.end(text);
}

export function sendJson(response: ServerResponse, status: number, body: unknown): void {
  sendText(response, status, 'application/json; charset=utf-8', JSON.stringify(body));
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
