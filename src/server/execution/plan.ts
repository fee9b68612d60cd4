// What can be known of an operation before it runs: each field's definition, resolver and type.
import {
  defaultFieldResolver,
  type DocumentNode,
  type FieldNode,
  getNullableType,
  type GraphQLAbstractType,
  type GraphQLField,
  type GraphQLFieldResolver,
  type GraphQLLeafType,
  type GraphQLObjectType,
  type GraphQLOutputType,
  isLeafType,
  isListType,
  isObjectType,
  type OperationDefinitionNode,
  visit,
} from 'graphql';
import { collectFields, collectSubfields } from 'graphql/execution/collectFields.js';
import { type ExecutionContext, getFieldDef } from 'graphql/execution/execute.js';
import { getOrCreate } from '../../platform/collections.ts';

export interface PlannedField {
  key: string;
  nodes: readonly FieldNode[];
  parentType: GraphQLObjectType;
  definition: GraphQLField<unknown, unknown>;
  resolve: GraphQLFieldResolver<unknown, unknown>;
  hasArguments: boolean;
  /** The property of the parent that a scalar without a resolver comes from. */
  property: string | null;
  output: Output;
}

/** The type of a field or of a list's items. Exactly one of the last four is set. */
export interface Output {
  isRequired: boolean;
  nodes: readonly FieldNode[];
  fieldsByType: Map<GraphQLObjectType, PlannedField[]> | null;
  leaf: GraphQLLeafType | null;
  item: Output | null;
  object: GraphQLObjectType | null;
  abstract: GraphQLAbstractType | null;
}

function outputOf(declared: GraphQLOutputType, nodes: readonly FieldNode[]): Output {
  const type = getNullableType(declared);
  const leaf = isLeafType(type) ? type : null;
  const item = isListType(type) ? outputOf(type.ofType, nodes) : null;
  const object = isObjectType(type) ? type : null;
  const abstract = (leaf ?? item ?? object) ? null : (type as GraphQLAbstractType);
  return { isRequired: type !== declared, nodes, fieldsByType: null, leaf, item, object, abstract };
}

function hasVariableDirective(document: DocumentNode): boolean {
  let isFound = false;
  visit(document, {
    Directive: (directive) => void visit(directive, { Variable: () => void (isFound = true) }),
  });
  return isFound;
}

/** Null stands for an operation that is planned anew at each run. */
const plans = new WeakMap<OperationDefinitionNode, Plan | null>();

/** Fields are planned when they are first reached, since a bad directive is an error only then. */
export class Plan {
  #root: PlannedField[] | undefined;
  /** Fragments can multiply fields, so a plan is kept only while it has fewer than its text has characters. */
  #room: number;

  /** A plan is kept with its document, unless a variable decides which fields are selected. */
  static of(document: DocumentNode, operation: OperationDefinitionNode): Plan {
    const create = (): Plan => new Plan(document.loc?.end ?? 0);
    const kept = getOrCreate(plans, operation, () =>
      hasVariableDirective(document) ? null : create(),
    );
    return kept ?? create();
  }

  private constructor(room: number) {
    this.#room = room;
  }

  rootFields(context: ExecutionContext): PlannedField[] {
    if (this.#root) return this.#root;
    const { schema, fragments, variableValues, operation } = context;
    const type = schema.getRootType(operation.operation) as GraphQLObjectType;
    const selected = collectFields(schema, fragments, variableValues, type, operation.selectionSet);
    return (this.#root = this.#plan(context, type, selected));
  }

  subfields(context: ExecutionContext, output: Output, type: GraphQLObjectType): PlannedField[] {
    const known = output.fieldsByType?.get(type);
    if (known) return known;
    const { schema, fragments, variableValues } = context;
    const selected = collectSubfields(schema, fragments, variableValues, type, output.nodes);
    const fields = this.#plan(context, type, selected);
    (output.fieldsByType ??= new Map()).set(type, fields);
    return fields;
  }

  #plan(
    { schema, operation }: ExecutionContext,
    parentType: GraphQLObjectType,
    selected: Map<string, readonly FieldNode[]>,
  ): PlannedField[] {
    if ((this.#room -= selected.size) < 0) plans.set(operation, null);
    return [...selected].flatMap(([key, nodes]) => {
      const definition = getFieldDef(schema, parentType, nodes[0] as FieldNode);
      if (!definition) return [];
      const { type, args, resolve = defaultFieldResolver } = definition;
      const output = outputOf(type, nodes);
      const hasArguments = args.length > 0;
      const isExposed = output.leaf && !hasArguments && resolve === defaultFieldResolver;
      const property = isExposed ? definition.name : null;
      return { key, nodes, parentType, definition, resolve, hasArguments, property, output };
    });
  }
}
