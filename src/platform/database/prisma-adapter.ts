import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import type { PrismaClient } from '../../generated/prisma/client.ts';
import { KeyedQueue } from '../concurrency.ts';
import type { Models } from './queryable.ts';

// Prisma's adapter assumes that every session is in UTC and uses the schema "public". Behind a
// transaction pooler a session's time zone does not hold, so this file removes both assumptions.

type Adapter = Awaited<ReturnType<PrismaPg['connect']>>;
type Query = Parameters<Adapter['queryRaw']>[0];
type AdapterTransaction = Awaited<ReturnType<Adapter['startTransaction']>>;
type Methods = Record<string, Record<string, (args: unknown) => Promise<unknown>>>;
type Parser = (text: string) => unknown;

/** Runs a statement in a transaction that is open already. */
export type Send = (statement: pg.QueryConfig) => Promise<pg.QueryArrayResult>;

const { TIMESTAMPTZ } = pg.types.builtins;
const parseTime = pg.types.getTypeParser(TIMESTAMPTZ) as Parser;

function toIsoText(time: unknown): unknown {
  if (Array.isArray(time)) return time.map(toIsoText);
  // PostgreSQL does not accept the sign that JavaScript puts before a year after 9999.
  return time === null ? null : new Date(time as Date).toISOString().replace(/^\+0*/, '');
}

/** The adapter would send a time without its zone, so it is given as text instead. */
function withZonedTimes(query: Query): Query {
  if (!query.argTypes.some(({ scalarType }) => scalarType === 'datetime')) return query;
  const args = [...query.args];
  const argTypes = query.argTypes.map((type, index) => {
    if (type.scalarType !== 'datetime') return type;
    args[index] = toIsoText(args[index]);
    return { ...type, scalarType: 'string' as const };
  });
  return { ...query, args, argTypes };
}

function sendingTimesInUtc<T extends Pick<Adapter, 'queryRaw' | 'executeRaw'>>(target: T): T {
  return Object.assign(Object.create(target) as T, {
    queryRaw: (query: Query) => target.queryRaw(withZonedTimes(query)),
    executeRaw: (query: Query) => target.executeRaw(withZonedTimes(query)),
  });
}

/** The adapter's parser discards a time's offset, so a time in another zone is converted here. */
export function readingTimesInUtc(types: pg.CustomTypesConfig): pg.CustomTypesConfig {
  return {
    getTypeParser(oid, format): Parser {
      const parse = types.getTypeParser(oid, format) as Parser;
      if (oid !== TIMESTAMPTZ) return parse;
      return (text) => (/\+00$|infinity/.test(text) ? parse(text) : toIsoText(parseTime(text)));
    },
  };
}

/** What Prisma takes for a transaction of its own, though it neither begins nor ends one. */
function transactionOver(adapter: Adapter, send: Send): AdapterTransaction {
  const done = (): Promise<void> => Promise.resolve();
  return Object.assign(Object.create(adapter) as Adapter, {
    client: { query: send },
    options: { usePhantomQuery: true },
    commit: done,
    rollback: done,
  });
}

/** An object that has every property. */
function answering<T>(valueOf: (name: string) => T): Record<string, T> {
  return new Proxy({}, { get: (_, name) => valueOf(String(name)) });
}

// Prisma gives no level to the transactions that it starts by itself, so this tells ours apart.
const JOINING = { isolationLevel: 'ReadCommitted', maxWait: 20_000, timeout: 600_000 } as const;

export class PrismaAdapter extends PrismaPg {
  readonly #readSchemaName: () => Promise<string>;
  readonly #turns = new KeyedQueue();
  /** The transaction that Prisma is about to join. Calls take turns to set it. */
  #joining: Send | undefined;

  constructor(
    pool: pg.Pool,
    readSchemaName: () => Promise<string>,
    options: ConstructorParameters<typeof PrismaPg>[1],
  ) {
    super(pool, options);
    this.#readSchemaName = readSchemaName;
  }

  override async connect(): Promise<Adapter> {
    // Migrations and raw SQL follow search_path, so Prisma must use the same schema.
    const schemaName = await this.#readSchemaName();
    const adapter = await super.connect();
    return Object.assign(sendingTimesInUtc(adapter), {
      getConnectionInfo: () => ({ ...adapter.getConnectionInfo(), schemaName }),
      startTransaction: async (level?: string) =>
        sendingTimesInUtc(
          level && this.#joining
            ? transactionOver(adapter, this.#joining)
            : await adapter.startTransaction(),
        ),
    });
  }

  /**
   * A client whose model calls run in a transaction that is open already. Prisma's own transactions
   * cost more than a small write does, so only a call that needs Prisma pays for one.
   */
  clientOver(prisma: PrismaClient, send: Send): Models {
    const call = (model: string, method: string, args: unknown): Promise<unknown> =>
      new Promise((resolve, reject) => {
        const join = (endTurn: (value?: unknown) => void): void => {
          this.#joining = send;
          void prisma
            .$transaction(async (client) => {
              endTurn();
              return (client as unknown as Methods)[model]?.[method]?.(args);
            }, JOINING)
            .then(resolve, reject)
            .then(endTurn);
        };
        void this.#turns.run('', () => new Promise(join));
      });
    const models: Methods = answering((model) =>
      answering((method) => (args: unknown) => call(model, method, args)),
    );
    return models as unknown as Models;
  }
}
