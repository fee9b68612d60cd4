import { WaymarkError } from '../errors.ts';

const KEY = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}(\.[\w-]{1,64}){0,3}$/;

export function isKey(name: string): boolean {
  return KEY.test(name);
}

/** Keys are generated, so a bad one is a bug. It must never become a path. */
export function checkKey(key: string): void {
  if (!isKey(key)) throw new Error(`${JSON.stringify(key)} is not a blob key`);
}

export function isSameOrDerived(candidate: string, key: string): boolean {
  return candidate === key || candidate.startsWith(`${key}.`);
}

export function blobNotFound(): WaymarkError {
  return new WaymarkError('NOT_FOUND', 'The content of this file is not in storage.');
}

export function removedWhileWriting(): WaymarkError {
  return new WaymarkError('CONFLICT', 'The file was deleted while it was being stored.');
}

export function storageFull(): WaymarkError {
  return new WaymarkError(
    'STORAGE_FULL',
    "The server's storage is full, so nothing was saved. Free some space and try again.",
  );
}
