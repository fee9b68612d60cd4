import type { NodeType } from '../../core/node-types.ts';
import { type Context, defineLoader, definePageLoader } from '../../core/graphql/context.ts';
import { loadNodes, type NodeRow } from '../../core/nodes.ts';
import { type Listing, windowAfter } from '../../core/paging.ts';
import { tagsOfNodes } from './node-tags.ts';
import { referenceTo } from './relations.ts';
import type { Hit } from './queries/lookups.ts';
import { referencesFor } from './search.ts';
import { countUses } from './types.ts';

const TAG_FIELDS = ['hashtags', 'hashtagsByLabel', 'mentions', 'relations', 'relationsByLabel'];

const loadReferences = defineLoader(referencesFor);
const loadTagsOfPage = definePageLoader(({ services }, ids: number[]) =>
  tagsOfNodes(services, ids),
);

/** Loads the tags in the same round trip as the nodes. */
async function loadWithTags(context: Context, hits: Hit[]): Promise<NodeRow[]> {
  const ids = hits.map(({ id }) => id);
  const [nodes, tags] = await Promise.all([loadNodes(context, hits), loadTagsOfPage(context, ids)]);
  return nodes.map((node) => Object.assign(node, { loadedTags: tags?.get(node.id) ?? [] }));
}

/**
 * Loads each hit's node. If one has been deleted meanwhile, the next takes its place on the page.
 * `fields` are those that the query selects on the nodes.
 */
export function withNodes(
  context: Context,
  hits: Listing<Hit>,
  fields?: ReadonlySet<string>,
): Listing<NodeRow> {
  const load = TAG_FIELDS.some((name) => fields?.has(name)) ? loadWithTags : loadNodes;
  return {
    count: () => hits.count(),
    async fetch(window) {
      const found = await hits.fetch(window);
      const nodes = found.length > 0 ? await load(context, found) : [];
      const last = found.at(-1);
      if (!last || nodes.length === found.length) return nodes;
      return [
        ...nodes,
        ...(await this.fetch({ ...windowAfter(window, last), limit: window.limit - nodes.length })),
      ];
    },
  };
}

/** The nodes that carry a relation to this one. */
export function referrersOf(context: Context, nodeType: NodeType, id: number): Listing<NodeRow> {
  const key = `@${referenceTo({ nodeType, id })}`;
  return withNodes(context, {
    fetch: async (window) => (await loadReferences(context, { key, ...window })) ?? [],
    count: () => countUses(context, key),
  });
}
