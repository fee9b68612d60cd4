import { type FieldNode, type GraphQLResolveInfo, Kind, type SelectionNode } from 'graphql';
import { getOrCreate } from '../../platform/collections.ts';

/** The fields selected in these nodes and their fragments, even those that a directive skips. */
function fieldsWithin(
  parents: readonly { selectionSet?: { selections: readonly SelectionNode[] } | undefined }[],
  info: GraphQLResolveInfo,
): FieldNode[] {
  return parents
    .flatMap(({ selectionSet }) => selectionSet?.selections ?? [])
    .flatMap((node) => {
      if (node.kind === Kind.FIELD) return [node];
      const fragment = node.kind === Kind.INLINE_FRAGMENT ? node : info.fragments[node.name.value];
      return fieldsWithin(fragment ? [fragment] : [], info);
    });
}

// A kept plan gives the same list of nodes at each run.
const fieldsByNodes = new WeakMap<readonly FieldNode[], ReadonlySet<string>>();

/** The names of the fields that a query selects on a connection's items. Call it in its resolver. */
export function itemFieldsOf(info: GraphQLResolveInfo): ReadonlySet<string> {
  return getOrCreate(fieldsByNodes, info.fieldNodes, () => findItemFields(info));
}

function findItemFields(info: GraphQLResolveInfo): Set<string> {
  const named = (name: string, parents: readonly FieldNode[]): FieldNode[] =>
    fieldsWithin(parents, info).filter((field) => field.name.value === name);
  const items = [
    ...named('nodes', info.fieldNodes),
    ...named('node', named('edges', info.fieldNodes)),
  ];
  return new Set(fieldsWithin(items, info).map(({ name }) => name.value));
}
