import { createKeptStore } from './store.ts';

export const token = createKeptStore<string | null>('token', null);

export function authorization(): Record<string, string> {
  const current = token.get();
  return current ? { Authorization: `Bearer ${current}` } : {};
}

/** For idempotency. crypto.randomUUID would do, but a page on plain HTTP doesn't have it. */
export function newKey(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}
