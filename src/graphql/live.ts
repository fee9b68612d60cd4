import { setTimeout as sleep } from 'node:timers/promises';
import {
  createSourceEventStream,
  type DocumentNode,
  execute,
  type ExecutionArgs,
  type ExecutionResult,
  print,
  visit,
} from 'graphql';
import { Repeater } from 'graphql-yoga';
import { type Caller, requireRole } from '../accounts/caller.ts';
import type { LiveSession } from '../accounts/live-sessions.ts';
import { getOrCreate } from '../platform/collections.ts';
import { isUnavailable } from '../platform/database/failures.ts';
import type { Context } from './context.ts';
import { presentError, presentResult, rootCause } from './errors.ts';
import { type EventSource, EventStream } from './event-stream.ts';
import { measureOperation } from './operation-metrics.ts';

const RETRY_MS = 250;

export type Subscribed = AsyncIterableIterator<ExecutionResult> | ExecutionResult;

/** Gives a promise where the listener must be waited for. */
export type Send = (result: ExecutionResult) => Promise<unknown> | undefined;

interface Execution {
  results: ExecutionResult[];
  /** Whether anything looked at the caller, so that the results are for that user alone. */
  isPersonal: boolean;
}

interface Listener {
  args: ExecutionArgs;
  context: Context;
  session: LiveSession;
  source: EventSource<object, unknown>;
  /** Equal for listeners who would get the same results, the caller aside. */
  sharingKey: string;
}

const executionsByBatch = new WeakMap<object, Map<string, Promise<Execution>>>();
const shapes = new WeakMap<DocumentNode, { text: string; variables: string[] }>();

/** Leaves out where `changes` started, which differs for every listener that has resumed. */
function sharingKeyOf(
  { document, operationName, variableValues }: ExecutionArgs,
  baseUrl: string,
): string {
  const { text, variables } = getOrCreate(shapes, document, () => {
    const variables: string[] = [];
    const withoutStart = visit(document, {
      VariableDefinition: () => false,
      Field: (node) =>
        node.name.value === 'changes'
          ? { ...node, arguments: node.arguments?.filter(({ name }) => name.value !== 'after') }
          : undefined,
      Variable: ({ name }) => void variables.push(name.value),
    });
    return { text: print(withoutStart), variables };
  });
  const values = Object.fromEntries(variables.map((name) => [name, variableValues?.[name]]));
  return JSON.stringify([text, operationName, values, baseUrl]);
}

async function executeBatch(
  { args, context, session, source }: Listener,
  batch: object,
): Promise<Execution> {
  const { services, baseUrl } = context;
  let isPersonal = false;
  const personal = <T>(value: T): T => ((isPersonal = true), value);
  // New loaders for each batch: the subscription's own context outlives its events.
  const contextValue: Context = {
    services,
    baseUrl,
    loaders: new Map(),
    session: () => personal(context.session()),
    get caller(): Caller {
      return personal(session.caller);
    },
    get address(): string {
      return personal(context.address);
    },
  };
  const events = await source.select(batch, contextValue);
  const results = await Promise.all(
    events.map(async (rootValue) => execute({ ...args, rootValue, contextValue })),
  );
  const outage = results.flatMap(({ errors = [] }) => errors.map(rootCause)).find(isUnavailable);
  if (outage instanceof Error) throw outage;
  return { results: results.map((result) => presentResult(result, services.logger)), isPersonal };
}

/** Executes once for all who share a document, variables and visibility. */
async function resultsFor(listener: Listener, batch: object): Promise<ExecutionResult[]> {
  const executions = getOrCreate(executionsByBatch, batch, () => new Map());
  const start = (key: string): Promise<Execution> => {
    const execution = executeBatch(listener, batch);
    execution.catch(() => executions.delete(key));
    executions.set(key, execution);
    return execution;
  };
  const { sharingKey, session } = listener;
  const personalKey = (): string => JSON.stringify(session.caller, ['id', 'role']) + sharingKey;

  const shared = executions.get(sharingKey);
  if (!shared) {
    const first = start(sharingKey);
    executions.set(personalKey(), first);
    first.catch(() => executions.delete(personalKey()));
    return (await first).results;
  }
  const { results, isPersonal } = await shared;
  return isPersonal
    ? (await (executions.get(personalKey()) ?? start(personalKey()))).results
    : results;
}

/** Kept flat: with thousands of listeners, each promise between the feed and a socket shows. */
async function deliver(listener: Listener, signal: AbortSignal, send: Send): Promise<void> {
  for (let batch: object | null = null; !signal.aborted;) {
    try {
      batch ??= await listener.source.next(signal);
      if (!batch) break;
      for (const result of await resultsFor(listener, batch)) {
        // Awaited even without a promise, so that all listeners send before any gets ready again.
        if (!signal.aborted) await send(result);
      }
      batch = null;
    } catch (error) {
      // While the database is away a listener waits, and then goes on where it was.
      if (!isUnavailable(error)) throw error;
      await sleep(RETRY_MS);
    }
  }
  listener.session.signal.throwIfAborted();
}

function iterate(
  listener: Listener,
  send: Send | undefined,
  onEnd: () => void,
): AsyncIterableIterator<ExecutionResult> {
  const ending = new AbortController();
  const stop = (): void => ending.abort();
  const { signal: sessionEnd } = listener.session;
  sessionEnd.addEventListener('abort', stop);
  ending.signal.addEventListener('abort', () => {
    sessionEnd.removeEventListener('abort', stop);
    onEnd();
  });
  if (sessionEnd.aborted) stop();

  const results = new Repeater<ExecutionResult>(async (push, finish) => {
    try {
      await deliver(listener, ending.signal, send ?? push);
      finish();
    } catch (error) {
      finish(presentError(error, listener.context.services.logger));
    } finally {
      stop();
    }
  });
  return {
    [Symbol.asyncIterator]() {
      return this;
    },
    next: () => results.next(),
    return() {
      stop();
      return results.return();
    },
  };
}

async function subscribe(
  args: ExecutionArgs,
  send: Send | undefined,
  countListeners: (change: 1 | -1) => void,
): Promise<Subscribed> {
  const context = args.contextValue as Context;
  const stream = await createSourceEventStream(args);
  if (!(stream instanceof EventStream))
    return presentResult(stream as ExecutionResult, context.services.logger);
  try {
    const session = await context.session();
    const { id } = requireRole(session.caller, 'OBSERVER');
    const sharingKey = sharingKeyOf(args, context.baseUrl);
    const release = context.services.sessions.countSubscription(id);
    countListeners(1);
    return iterate({ args, context, session, source: stream.source, sharingKey }, send, () => {
      release();
      countListeners(-1);
    });
  } catch (error) {
    return { errors: [presentError(error, context.services.logger)] };
  }
}

/**
 * Takes the place of graphql's `subscribe`, on every transport. Its errors are masked already.
 * With `send`, the results go there, and the iterator tells only of the end.
 */
export async function subscribeShared(args: ExecutionArgs, send?: Send): Promise<Subscribed> {
  const { field, metrics, done } = measureOperation(args);
  const subscribed = await subscribe(args, send, (change) =>
    metrics.countSubscribers(field, change),
  );
  done(subscribed);
  return subscribed;
}
