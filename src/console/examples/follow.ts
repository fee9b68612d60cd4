import type { Client } from 'graphql-ws';
import { type Follower, followChanges } from 'waymark/client';
import { MarkerChangesDocument, type MarkerChangesSubscription } from '../generated/api.ts';

/** Keeps `names` equal to the server's markers. `load` fills it from a query. */
export function followNames(
  socket: Client,
  names: Map<string, string>,
  load: () => Promise<void>,
): Follower {
  return followChanges<MarkerChangesSubscription>(socket, {
    query: MarkerChangesDocument,
    load,
    onChange({ nodeId, node }) {
      if (node?.__typename === 'Marker') names.set(nodeId, node.name ?? '');
      else names.delete(nodeId);
    },
  });
}
