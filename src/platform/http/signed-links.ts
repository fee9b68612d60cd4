import { createHmac, timingSafeEqual } from 'node:crypto';
import { WaymarkError } from '../errors.ts';

const LIFETIME_SECONDS = 3600;
// Links made in the same stretch of time are the same, so a browser's cache can use them.
const ROUNDING_SECONDS = 600;

/** Links that stand in for a token, for one `scope`, such as one file, and for an hour at most. */
export class LinkSigner {
  readonly #key: Buffer;

  constructor(key: Buffer) {
    this.#key = key;
  }

  /** The query string to put on the link. */
  sign(scope: string): string {
    const now = Math.floor(Date.now() / 1000);
    const expires = String(now - (now % ROUNDING_SECONDS) + LIFETIME_SECONDS);
    return `expires=${expires}&signature=${this.#signature(scope, expires)}`;
  }

  /** False without a signature. Throws for a wrong or expired one. */
  verify(scope: string, query: URLSearchParams): boolean {
    const signature = query.get('signature');
    if (signature === null) return false;
    const expires = query.get('expires') ?? '';
    const [given, expected] = [
      Buffer.from(signature),
      Buffer.from(this.#signature(scope, expires)),
    ];
    if (given.length !== expected.length || !timingSafeEqual(given, expected)) {
      throw new WaymarkError('UNAUTHENTICATED', "The link's signature is not for this address.");
    }
    if (!(Number(expires) * 1000 > Date.now())) {
      throw new WaymarkError('UNAUTHENTICATED', 'The link has expired. Ask the API for a new one.');
    }
    return true;
  }

  #signature(scope: string, expires: string): string {
    return createHmac('sha256', this.#key)
      .update(JSON.stringify([scope, expires]))
      .digest('base64url');
  }
}
