// Raw SQL for what every request or the start-up asks. Prisma costs more for each query, and its
// first takes half a second to load the query compiler.
import type { ApiToken, User } from '../../generated/prisma/client.ts';
import type { Queryable } from '../../platform/database/database.ts';
import { sql } from '../../platform/database/sql.ts';

/** The fields of a user that teammates may see. */
export type Member = Pick<User, 'id' | 'callsign' | 'role' | 'deactivatedAt'>;

export type AccountStatus = Member & Pick<User, 'sessionKey'>;

export interface ApiTokenStatus extends Member, Pick<ApiToken, 'access' | 'expiresAt'> {
  apiTokenId: number;
  hasPassword: boolean;
  wasUsedRecently: boolean | null;
}

const MEMBER = sql`users.id, callsign, role::text, deactivated_at AS "deactivatedAt"`;
const STATUS = sql`${MEMBER}, session_key AS "sessionKey"`;

export function membersById(db: Queryable, ids: readonly number[]): Promise<Member[]> {
  return db.lookUp(sql`SELECT ${MEMBER} FROM users WHERE id = ANY(${ids})`);
}

/** Each row also lists which of `sessionIds` have been signed out. */
export function accountStatuses(
  db: Queryable,
  userIds: readonly number[],
  sessionIds: readonly string[],
): Promise<(AccountStatus & { endedSessionIds: string[] })[]> {
  return db.lookUp(sql`
    SELECT ${STATUS},
           ARRAY(SELECT id FROM ended_sessions WHERE id = ANY(${sessionIds})) AS "endedSessionIds"
    FROM users WHERE id = ANY(${userIds})`);
}

export async function apiTokenStatus(
  db: Queryable,
  key: { digest: string } | { apiTokenId: number },
): Promise<ApiTokenStatus | undefined> {
  const rows = await db.query<ApiTokenStatus>(sql`
    SELECT ${MEMBER}, api_tokens.id AS "apiTokenId", access, expires_at AS "expiresAt",
           password_hash IS NOT NULL AS "hasPassword",
           last_used_at > now() - interval '1 minute' AS "wasUsedRecently"
    FROM api_tokens JOIN users ON users.id = user_id
    WHERE ${'digest' in key ? sql`digest = ${key.digest}` : sql`api_tokens.id = ${key.apiTokenId}`}`);
  return rows[0];
}

export async function hasAdmin(db: Queryable, exceptId = 0): Promise<boolean> {
  const admins = await db.query(sql`
    SELECT id FROM users
    WHERE role = 'ADMIN' AND deactivated_at IS NULL AND password_hash IS NOT NULL AND id <> ${exceptId}`);
  return admins.length > 0;
}

/** Account changes run one at a time, because "first admin" and "last admin" depend on all rows. */
export async function lockAccounts(tx: Queryable): Promise<void> {
  await tx.execute(sql`SELECT pg_advisory_xact_lock(hashtext('waymark.accounts'))`);
}

/** Requests without a token act as this user while AUTH_REQUIRED=false. No one can sign in as it. */
export async function developmentUser(db: Queryable): Promise<AccountStatus | undefined> {
  return (
    await db.query<AccountStatus>(sql`SELECT ${STATUS} FROM users WHERE callsign_key IS NULL`)
  )[0];
}

export async function ensureDevelopmentUser(db: Queryable, sessionKey: string): Promise<void> {
  await db.execute(sql`
    INSERT INTO users (callsign, role, session_key)
    SELECT 'developer', 'OBSERVER', ${sessionKey}
    WHERE NOT EXISTS (SELECT FROM users WHERE callsign_key IS NULL)
    ON CONFLICT DO NOTHING`);
}

/** Jobs also run at start-up. */
export async function pruneEndedSessions(db: Queryable, expiredBefore: Date): Promise<void> {
  await db.execute(sql`DELETE FROM ended_sessions WHERE expires_at < ${expiredBefore}`);
}
