import { useGraphQlJit } from '@envelop/graphql-jit';
import { type DocumentNode, Kind, OperationTypeNode } from 'graphql';
import { createYoga, type GraphQLParams, type Plugin, type YogaServerInstance } from 'graphql-yoga';
import type { Logger } from '../platform/logger.ts';
import type { Context } from './context.ts';
import { presentError } from './errors.ts';
import { checkLimits, parseWithinLimits } from './limits.ts';
import { subscribeShared } from './live.ts';
import { useOperationMetrics } from './operation-metrics.ts';
import { schema } from './schema.ts';

/** The transport has read the body of a POST, under its limits, before Yoga sees the request. */
export type EngineInput = Context & { body?: unknown };

export type Engine = YogaServerInstance<EngineInput, object>;

const useWaymark: Plugin<object, EngineInput> = {
  onRequestParse({ serverContext: { body }, setRequestParser }) {
    if (body !== undefined) setRequestParser(() => body as GraphQLParams);
  },
  onParse: ({ setParseFn }) => setParseFn(parseWithinLimits),
  onValidate({ validateFn, setValidationFn }) {
    setValidationFn((_: unknown, document: DocumentNode, ...rest: unknown[]): unknown => {
      const refusal = checkLimits(schema, document);
      return refusal ? [refusal] : validateFn(schema, document, ...rest);
    });
  },
  onSubscribe: ({ setSubscribeFn }) => setSubscribeFn(subscribeShared),
};

/**
 * Compiling costs more than one run saves, so it waits for a document's second. And the plugin
 * keeps one program a document, which for several operations would always be the first's.
 */
function isWorthCompiling(
  seen: WeakSet<DocumentNode>,
  document: DocumentNode,
  operationName: unknown,
): boolean {
  if (!seen.has(document)) return !seen.add(document);
  const [operation, ...others] = document.definitions.filter(
    (node) => node.kind === Kind.OPERATION_DEFINITION,
  );
  return (
    others.length === 0 &&
    operation?.operation === OperationTypeNode.QUERY &&
    (operationName ?? operation.name?.value) === operation.name?.value
  );
}

/** Parsing, limits, validation, execution and error masking, the same for HTTP, SSE and WebSocket. */
export function createEngine(logger: Logger): Engine {
  const seen = new WeakSet<DocumentNode>();
  return createYoga<EngineInput>({
    schema,
    graphqlEndpoint: '*',
    plugins: [
      useGraphQlJit(
        {},
        {
          enableIf: ({ document, operationName }) =>
            isWorthCompiling(seen, document, operationName),
          onError: () => undefined,
        },
      ),
      useWaymark,
      useOperationMetrics,
    ],
    maskedErrors: { maskError: (error) => presentError(error, logger) },
    logging: false,
    cors: false,
    graphiql: false,
    landingPage: false,
    multipart: false,
    maxRequestBodySize: false,
  });
}
