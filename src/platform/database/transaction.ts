import type pg from 'pg';
import type { Connection } from './connection.ts';
import type { Send } from './prisma-adapter.ts';
import type { Models, Transaction } from './queryable.ts';
import { rowsOf } from './rows.ts';
import type { Sql } from './sql.ts';

const TIMEOUT_MS = 30 * 60_000;

export interface TransactionTools {
  prepare: (statement: Sql) => pg.QueryConfig;
  /** Gives a Prisma client whose statements go through `send`. */
  prismaOver: (send: Send) => Models;
}

/**
 * Runs `work` in a transaction on one connection. BEGIN and queued statements travel with the next
 * one that is awaited. COMMIT is sent only once all of them are known to have succeeded.
 */
export async function runTransaction<T>(
  connection: Connection,
  { prepare, prismaOver }: TransactionTools,
  work: (tx: Transaction) => Promise<T>,
): Promise<T> {
  let failure: Error | undefined;
  let lastAnswered: Promise<unknown> | undefined;
  let isOver = false;

  // Every statement after a failed one fails too, so each reports the first failure.
  const track = <Answer>(start: () => Promise<Answer>): Promise<Answer> => {
    if (isOver) return Promise.reject(new Error('The transaction is over'));
    const answer = start().catch((error: Error) => {
      throw (failure ??= error);
    });
    lastAnswered = answer.catch(() => undefined);
    return answer;
  };
  const send: Send = (statement) => track(() => connection.send(statement));
  const query: Transaction['query'] = async (statement) => rowsOf(await send(prepare(statement)));

  const timer = setTimeout(() => connection.abort(), TIMEOUT_MS);
  try {
    void send({ text: 'BEGIN' });
    const result = await work({
      prisma: prismaOver(send),
      query,
      lookUp: query,
      lookUpPage: query,
      execute: async (statement) => (await send(prepare(statement))).rowCount ?? 0,
      enqueue: (statement) => void send(prepare(statement)),
      copy: (rows) => void track(() => connection.copy(rows)),
    });
    isOver = true;
    await lastAnswered;
    if (failure) throw failure;
    await connection.send({ text: 'COMMIT' });
    return result;
  } catch (error) {
    isOver = true;
    await connection.send({ text: 'ROLLBACK' }).catch(() => undefined);
    throw error;
  } finally {
    clearTimeout(timer);
  }
}
