import type { ReactNode } from 'react';
import type { OperationResult } from 'urql';
import { dataOf, failureOf } from '../api/failures.ts';
import { createStore, useStore } from '../api/store.ts';

const SHOWN_MS = 6000;

const toast = createStore('');
let timer: ReturnType<typeof setTimeout> | undefined;

export function notify(message: string): void {
  toast.set(message);
  clearTimeout(timer);
  timer = setTimeout(() => toast.set(''), SHOWN_MS);
}

/** For a mutation without a form of its own: says so if it fails. */
export function attempt<Data>(
  request: PromiseLike<OperationResult<Data>>,
  onDone?: (data: Data) => void,
): void {
  dataOf(request).then(onDone, (error: unknown) => notify(failureOf(error).message));
}

export function Toast(): ReactNode {
  const message = useStore(toast);
  return <div role="status">{message && <p className="toast">{message}</p>}</div>;
}
