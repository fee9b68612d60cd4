// Nearly every page asks for its owners' callsigns, so it joins them and spares a round trip.
import type { Context } from '../../core/graphql/context.ts';
import { type NamedUser, users } from './schema.ts';

export interface WithOwner {
  ownerCallsign: string;
}

/** The column of `users u` that makes a row `WithOwner`. */
export const OWNER_COLUMN = 'u.callsign AS "ownerCallsign"';

/** Takes the owner from the row if it was joined, and loads them otherwise. */
export function ownerOf(context: Context, row: object, id: number): NamedUser | Promise<NamedUser> {
  if (!('ownerCallsign' in row)) return users.require(context, id);
  return { id, callsign: (row as WithOwner).ownerCallsign };
}
