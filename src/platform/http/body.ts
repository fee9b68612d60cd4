import type { IncomingMessage } from 'node:http';
import { badInput, WaymarkError } from '../errors.ts';

const utf8 = new TextDecoder('utf-8', { fatal: true });

export function mediaTypeOf(request: IncomingMessage): string {
  return (request.headers['content-type'] ?? '').replace(/;.*/s, '').trim().toLowerCase();
}

function readBytes(request: IncomingMessage, maxBytes: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const refuse = (): void => {
      request.off('data', collect);
      reject(
        new WaymarkError(
          'PAYLOAD_TOO_LARGE',
          `The request body is over the limit of ${maxBytes} bytes. Upload large data as a file.`,
        ),
      );
    };
    const chunks: Buffer[] = [];
    let size = 0;
    const collect = (chunk: Buffer): void => {
      size += chunk.length;
      if (size > maxBytes) refuse();
      else chunks.push(chunk);
    };
    if (Number(request.headers['content-length']) > maxBytes) return refuse();
    request.on('data', collect).on('end', () => resolve(Buffer.concat(chunks)));
    const cut = (): void => reject(badInput('The request was cut off.'));
    if (request.destroyed) cut();
    else request.on('error', cut);
  });
}

export async function readText(request: IncomingMessage, maxBytes: number): Promise<string> {
  const bytes = await readBytes(request, maxBytes);
  try {
    return utf8.decode(bytes);
  } catch {
    throw badInput('The request body is not UTF-8.');
  }
}
