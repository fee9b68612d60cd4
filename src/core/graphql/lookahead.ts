import {
  type FieldNode,
  type GraphQLResolveInfo,
  isObjectType,
  Kind,
  type SelectionNode,
} from 'graphql';
import { getOrCreate } from '../../platform/collections.ts';
import { raw, type Sql } from '../../platform/database/sql.ts';

export type Fields = ReadonlySet<string>;

/**
 * The fields selected in these nodes and their fragments, even those that a directive skips. With a
 * type's name, fragments for other object types are left out.
 */
function fieldsWithin(
  parents: readonly { selectionSet?: { selections: readonly SelectionNode[] } | undefined }[],
  info: GraphQLResolveInfo,
  typeName?: string,
): FieldNode[] {
  return parents
    .flatMap(({ selectionSet }) => selectionSet?.selections ?? [])
    .flatMap((node) => {
      if (node.kind === Kind.FIELD) return [node];
      const fragment = node.kind === Kind.INLINE_FRAGMENT ? node : info.fragments[node.name.value];
      const on = fragment?.typeCondition?.name.value;
      if (typeName && on && on !== typeName && isObjectType(info.schema.getType(on))) return [];
      return fieldsWithin(fragment ? [fragment] : [], info, typeName);
    });
}

function findItemFields(info: GraphQLResolveInfo, typeName: string): Fields {
  const named = (name: string, parents: readonly FieldNode[]): FieldNode[] =>
    fieldsWithin(parents, info).filter((field) => field.name.value === name);
  const items = [
    ...named('nodes', info.fieldNodes),
    ...named('node', named('edges', info.fieldNodes)),
  ];
  return new Set(fieldsWithin(items, info, typeName).map(({ name }) => name.value));
}

// A kept plan gives the same list of nodes at each run.
const fieldsByNodes = new WeakMap<readonly FieldNode[], Map<string, Fields>>();

/** The names of the fields that a query selects on a connection's items of one type. */
export function itemFieldsOf(info: GraphQLResolveInfo, typeName: string): Fields {
  const byType = getOrCreate(fieldsByNodes, info.fieldNodes, () => new Map());
  return getOrCreate(byType, typeName, () => findItemFields(info, typeName));
}

/** Gives the columns that a page's fields read. A field that is not listed gets `all`. */
export function columnPicker(
  columnsByField: Record<string, string[]>,
  all: Sql,
): (fields: Fields) => Sql {
  const known = new Map(Object.entries({ __typename: [], ...columnsByField }));
  const picked = new WeakMap<Fields, Sql>();
  return (fields) =>
    getOrCreate(picked, fields, () => {
      const columns = new Set(['id', ...fields].flatMap((field) => known.get(field)));
      return columns.has(undefined) ? all : raw([...columns].sort().join());
    });
}
