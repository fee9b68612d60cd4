import { print } from 'graphql';
import type { Client } from 'graphql-ws';
import { createStore } from '../api/store.ts';
import {
  type FixFragment,
  PositionsDocument,
  type PositionsSubscription,
} from '../generated/api.ts';

const RETRY_MS = 5000;

/** By user id: what has been heard since the roster was read. */
export const heardPositions = createStore<Record<string, FixFragment>>({});

/** graphql-ws subscribes again after a reconnect, and the roster makes up for what was missed. */
export function followPositions(socket: Client): () => void {
  let retry: ReturnType<typeof setTimeout> | undefined;
  let unsubscribe: () => void;
  function subscribe(): void {
    unsubscribe = socket.subscribe<PositionsSubscription>(
      { query: print(PositionsDocument) },
      {
        next({ data }) {
          const fix = data?.positionUpdated;
          if (fix) heardPositions.set({ ...heardPositions.get(), [fix.user.id]: fix });
        },
        error: () => void (retry = setTimeout(subscribe, RETRY_MS)),
        complete: () => undefined,
      },
    );
  }
  subscribe();
  return () => {
    clearTimeout(retry);
    unsubscribe();
    heardPositions.set({});
  };
}
