// Nearly every page asks who made its items, so it joins their owners and spares a round trip.
import type { Context } from '../../core/graphql/context.ts';
import type { Role } from '../../generated/prisma/enums.ts';
import type { Member } from './queries.ts';
import { users } from './schema.ts';

export interface WithOwner {
  ownerCallsign: string;
  ownerRole: Role;
  ownerDeactivatedAt: Date | null;
}

/** The columns of `users u` that make a row `WithOwner`. */
export const OWNER_COLUMNS = [
  'u.callsign AS "ownerCallsign"',
  'u.role AS "ownerRole"',
  'u.deactivated_at AS "ownerDeactivatedAt"',
];

/** Takes the owner from the row if it was joined, and loads them otherwise. */
export function ownerOf(context: Context, row: object, id: number): Member | Promise<Member> {
  if (!('ownerCallsign' in row)) return users.require(context, id);
  const { ownerCallsign, ownerRole, ownerDeactivatedAt } = row as WithOwner;
  return { id, callsign: ownerCallsign, role: ownerRole, deactivatedAt: ownerDeactivatedAt };
}
