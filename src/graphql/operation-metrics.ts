import {
  type DocumentNode,
  type ExecutionArgs,
  type ExecutionResult,
  getOperationAST,
  Kind,
  type SelectionSetNode,
} from 'graphql';
import type { Plugin } from 'graphql-yoga';
import type { Metrics } from '../admin/metrics.ts';
import type { Context } from './context.ts';
import { subscribeShared } from './live.ts';

type Results = AsyncIterableIterator<ExecutionResult>;

/** The document is valid, so the name is one of the schema's and its fragments have no cycle. */
function firstField(document: DocumentNode, set: SelectionSetNode | undefined): string {
  const first = set?.selections[0];
  if (!first) return '';
  if (first.kind === Kind.FIELD) return first.name.value;
  if (first.kind === Kind.INLINE_FRAGMENT) return firstField(document, first.selectionSet);
  const fragments = document.definitions.filter((node) => node.kind === Kind.FRAGMENT_DEFINITION);
  const fragment = fragments.find(({ name }) => name.value === first.name.value);
  return firstField(document, fragment?.selectionSet);
}

function measure({ document, operationName, contextValue }: ExecutionArgs): {
  field: string;
  metrics: Metrics;
  done: (result: object) => void;
} {
  const start = performance.now();
  const { metrics } = (contextValue as Context).services;
  const operation = getOperationAST(document, operationName);
  const field = firstField(document, operation?.selectionSet);
  const done = (result: object): void => {
    const failed = 'errors' in result && result.errors !== undefined;
    const seconds = (performance.now() - start) / 1000;
    metrics.countOperation(operation?.operation ?? 'unknown', field, failed, seconds);
  };
  return { field, metrics, done };
}

function whenEnded(results: Results, onEnd: () => void): Results {
  let isOpen = true;
  const end = (): void => {
    if (isOpen) onEnd();
    isOpen = false;
  };
  return {
    [Symbol.asyncIterator]() {
      return this;
    },
    next() {
      const next = results.next();
      next.then(({ done }) => done && end(), end);
      return next;
    },
    async return() {
      end();
      return (await results.return?.()) ?? { done: true, value: undefined };
    },
  };
}

export async function subscribeCounted(args: ExecutionArgs): Promise<Results | ExecutionResult> {
  const { field, metrics, done } = measure(args);
  const results = await subscribeShared(args);
  done(results);
  if (!(Symbol.asyncIterator in results)) return results;
  metrics.countSubscribers(field, 1);
  return whenEnded(results, () => metrics.countSubscribers(field, -1));
}

export const useOperationMetrics: Plugin = {
  onExecute({ args }) {
    const { done } = measure(args);
    return { onExecuteDone: ({ result }) => done(result) };
  },
};
