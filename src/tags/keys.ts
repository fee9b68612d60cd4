import { type Sql, sql } from '../platform/database/sql.ts';
import { checkText } from '../platform/input.ts';
import { foldTag, parseText, tagName } from './tokens.ts';

const MAX_SEARCH_LENGTH = 1000;

/** How the index knows a hashtag or mention: its sign and folded name, such as `#status:open`. */
export type TagKey = string;

/** Each distinct tag and mention of a text, in order, with its first spelling. */
export function tagsIn(text: string | null): Map<TagKey, string> {
  const tags = new Map<TagKey, string>();
  for (const token of parseText(text ?? '')) {
    const key = (token.kind === 'HASHTAG' ? '#' : '@') + tagName(token);
    if (!tags.has(key))
      tags.set(key, token.label === null ? token.value : `${token.label}:${token.value}`);
  }
  return tags;
}

/** From what a user typed into a search, with or without the sign. */
export function hashtagKey(field: string, typed: string): TagKey {
  return `#${foldTag(checkText(field, typed, MAX_SEARCH_LENGTH))
    .trim()
    .replace(/^#/, '')}`;
}

export function rootOf(key: TagKey): TagKey {
  return key.replace(/:.*/s, '');
}

/** `#status` finds itself and every `#status:…`; `#status:open` finds only itself. */
export function finds(search: TagKey, key: TagKey): boolean {
  return search === key || search === rootOf(key);
}

/** `finds`, as a condition on `taggings`. `key <> root` lets the partial index serve. */
export function findsSql(search: TagKey): Sql {
  return search === rootOf(search) ? sql`root = ${search}` : sql`key = ${search} AND key <> root`;
}

/** A condition on a table of nodes. The bound is repeated inside, where the index can use it. */
export function isTaggedSql(idColumn: Sql, search: TagKey, beforeId: number): Sql {
  return sql`${idColumn} IN (SELECT node_id FROM taggings WHERE ${findsSql(search)} AND node_id < ${beforeId})`;
}
