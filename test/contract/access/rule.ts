import type { Api } from '../../support/api.ts';
import type { Team } from '../../support/team.ts';

export type Level = 'anyone' | 'observer' | 'operator' | 'admin';

export interface Attempt {
  /** The root field with its arguments and selection. `$file` is an Upload. */
  field: string;
  file?: File;
}

export interface Rule {
  /** The least that may use the field. */
  level: Level;
  /** Called afresh for each caller. `owner` is the caller where they may create, else the operator. */
  attempt: string | ((team: Team, owner: Api) => Promise<string | Attempt> | string | Attempt);
  /** Another operator than the owner is refused, and an admin is not. */
  ownersOnly?: boolean;
  /** For a subscription: causes one event that `owner` hears of. */
  trigger?: (team: Team, owner: Api) => Promise<unknown>;
}

/** By `Query.name`, `Mutation.name` or `Subscription.name`. Each `*.rules.ts` exports one as `rules`. */
export type Rules = Record<string, Rule>;
