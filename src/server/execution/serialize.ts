import type { ExecutionResult } from 'graphql';
import { jsonPieces, stringifyWithRawJson } from '../../core/graphql/raw-json.ts';

const SHORT_BODY = 2 ** 18;

/** The text of a result, for a socket or an event stream. */
export function serializeResult(result: ExecutionResult): string {
  return stringifyWithRawJson(result);
}

/** The body of a response. Joining a long one as text would copy each track several times. */
export function encodeResult(result: ExecutionResult): Buffer | string {
  const pieces = jsonPieces(result);
  if (pieces.reduce((sum, { length }) => sum + length, 0) < SHORT_BODY) return pieces.join('');
  const body = Buffer.allocUnsafe(pieces.reduce((sum, text) => sum + Buffer.byteLength(text), 0));
  let offset = 0;
  for (const text of pieces) offset += body.write(text, offset);
  return body;
}
