import { builder } from '../graphql/builder.ts';
import { connect, connectionType, pageArguments } from '../graphql/connections.ts';
import { basePathOf, type Context, defineLoader } from '../graphql/context.ts';
import { enabledNodeTypes, loadNode, type NodeRow } from '../graphql/nodes.ts';
import type { Listing } from '../platform/paging.ts';
import { hashtagPath, renderDescription } from './html.ts';
import {
  DEFAULT_SUGGESTIONS,
  hashtagsOf,
  type Hit,
  searchHashtag,
  suggestHashtags,
  tokensOf,
} from './search.ts';
import type { TextToken } from './tokens.ts';

interface TaggedRow extends NodeRow {
  description: string | null;
  createdAt: Date;
}

const loadHashtags = defineLoader(({ services }, nodeIds: number[]) =>
  hashtagsOf(services.db, nodeIds),
);

const HashtagRef = builder.prismaObject('Tag', {
  name: 'Hashtag',
  description: 'A hashtag that is in use.',
  fields: (t) => ({
    name: t.string({
      description: 'In lower case, without the #. A labelled tag reads `label:value`.',
      resolve: ({ displayName }) => displayName.normalize('NFKC').toLowerCase(),
    }),
    displayName: t.exposeString('displayName', { description: 'As it was first typed.' }),
    url: t.string({
      description: "The path of the tag's page, as `descriptionHtml` links it.",
      resolve: ({ key }, _, context) => basePathOf(context) + hashtagPath(key.slice(1)),
    }),
    count: t.exposeInt('count', { description: 'How many nodes carry exactly this tag.' }),
  }),
});

export const TaggedRef = builder.interfaceRef<TaggedRow>('Tagged').implement({
  description: 'Anything with a description in which hashtags and mentions are indexed.',
  fields: (t) => ({
    id: t.exposeID('id', { description: 'Unique across all types, and short enough to type.' }),
    description: t.exposeString('description', {
      nullable: true,
      description: 'Free text with #hashtags and @mentions.',
    }),
    descriptionHtml: t.string({
      nullable: true,
      description: 'The description as safe HTML, with each hashtag linked to /hashtag/{tag}.',
      resolve: ({ description }, _, context) =>
        description && renderDescription(description, basePathOf(context)),
    }),
    hashtags: t.field({
      type: [HashtagRef],
      description: 'Its hashtags as they are now, in the order of the text.',
      resolve: async ({ id }, _, context) => (await loadHashtags(context, id)) ?? [],
    }),
    createdAt: t.expose('createdAt', {
      type: 'DateTime',
      description: 'When the server stored it.',
    }),
  }),
});

const TaggedConnectionRef = connectionType('Tagged', TaggedRef);

const TextTokenKindRef = builder.enumType('TextTokenKind', {
  description: 'What a token is.',
  values: {
    HASHTAG: { description: '`#recon`, or with a label `#status:open`.' },
    MENTION: { description: '`@alpha1`, or with a label the relation `@marker:235`.' },
  },
});

const TextTokenRef = builder.objectRef<TextToken>('TextToken').implement({
  description: 'A hashtag or mention within a text.',
  fields: (t) => ({
    kind: t.expose('kind', { type: TextTokenKindRef, description: 'Hashtag or mention.' }),
    label: t.exposeString('label', {
      nullable: true,
      description: '`status` in `#status:open`; null in `#open`.',
    }),
    value: t.exposeString('value', { description: '`open` in both, as typed.' }),
    start: t.exposeInt('start', {
      description: 'Where its sign stands, in UTF-16 units, as String.slice counts.',
    }),
    end: t.exposeInt('end', { description: 'Just past its last character.' }),
  }),
});

/** A hit that is deleted before it is loaded makes room for the next, so pages stay full. */
function withNodes(context: Context, hits: Listing<Hit>): Listing<NodeRow> {
  return {
    count: () => hits.count(),
    async fetch(window) {
      const found = await hits.fetch(window);
      const loaded = await Promise.all(
        found.map(({ nodeType, id }) => loadNode(context, nodeType, id)),
      );
      const nodes = loaded.filter((node) => node !== null);
      const last = found.at(-1);
      if (!last || nodes.length === found.length) return nodes;
      return [
        ...nodes,
        ...(await this.fetch({ beforeId: last.id, limit: window.limit - nodes.length })),
      ];
    },
  };
}

builder.queryFields((t) => ({
  hashtagSearch: t.field({
    type: TaggedConnectionRef,
    description:
      'Everything that carries a tag. `status` finds `#status` and every `#status:…`; `status:open` only that.',
    args: {
      tag: t.arg.string({
        required: true,
        description: "Letter case and a leading # don't matter.",
      }),
      ...pageArguments(t.arg),
    },
    resolve(_, args, context) {
      const { services, caller } = context;
      const hits = searchHashtag(services, caller, args.tag, enabledNodeTypes(services.config));
      return connect(withNodes(context, hits), args);
    },
  }),
  hashtags: t.field({
    type: [HashtagRef],
    description: 'Tags in use, alphabetically, for suggestions while typing.',
    args: {
      match: t.arg.string({ description: 'What they start with.' }),
      first: t.arg.int({ description: `How many: ${DEFAULT_SUGGESTIONS} by default.` }),
    },
    resolve: (_, args, { services, caller }) => suggestHashtags(services, caller, args),
  }),
  parseText: t.field({
    type: [TextTokenRef],
    description: 'The hashtags and mentions in a text, in order, by the rules that indexing uses.',
    args: { text: t.arg.string({ required: true }) },
    resolve: (_, { text }, { caller }) => tokensOf(caller, text),
  }),
}));
