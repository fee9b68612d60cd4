import { getOrCreate } from '../../platform/collections.ts';
import { type Sql, sql } from '../../platform/database/sql.ts';
import { badInput } from '../../platform/errors.ts';
import { checkText, quote } from '../../platform/input.ts';
import { foldCase } from '../../platform/text.ts';
import { parseText, type TextToken } from './tokens.ts';

const MAX_SEARCH_LENGTH = 1000;

/** How the index knows a hashtag or mention: its sign and folded name, such as `#status:open`. */
export type TagKey = string;

/** A hashtag or mention as someone typed it, sign and all, such as `#Status:Open`. */
export type Spelling = string;

export function spellingOf({ kind, label, value }: TextToken): Spelling {
  return (kind === 'HASHTAG' ? '#' : '@') + (label === null ? value : `${label}:${value}`);
}

export function keyOf(spelling: Spelling): TagKey {
  return spelling.charAt(0) + foldCase(spelling.slice(1));
}

/** Each distinct tag and mention of a text, in order, with its first spelling. */
export function tagsIn(text: string | null): Map<TagKey, Spelling> {
  return distinct(parseText(text ?? '').map(spellingOf));
}

export function distinct(spellings: Iterable<Spelling>): Map<TagKey, Spelling> {
  const tags = new Map<TagKey, Spelling>();
  for (const spelling of spellings) getOrCreate(tags, keyOf(spelling), () => spelling);
  return tags;
}

export function foldSearch(field: string, typed: string): string {
  return foldCase(checkText(field, typed, MAX_SEARCH_LENGTH)).trim();
}

/** The key for what a user typed into a search, with or without the sign. */
export function hashtagKey(field: string, typed: string): TagKey {
  return `#${foldSearch(field, typed).replace(/^#/, '')}`;
}

export function mentionKey(field: string, typed: string): TagKey {
  return `@${foldSearch(field, typed).replace(/^@/, '')}`;
}

/** The key for a hashtag or a mention. Text without a sign counts as a hashtag. */
export function anyKey(field: string, typed: string): TagKey {
  return (foldSearch(field, typed).startsWith('@') ? mentionKey : hashtagKey)(field, typed);
}

/** Checks a tag that is to be stored, which must be one that a text could hold. */
export function checkSpelling(field: string, typed: string): Spelling {
  const text = checkText(field, typed, MAX_SEARCH_LENGTH).trim();
  const signed = /^[#＃@＠]/.test(text) ? text : `#${text}`;
  const [token] = parseText(signed);
  if (token?.start === 0 && token.end === signed.length) return spellingOf(token);
  throw badInput(
    `${field}: ${quote(typed)} is not one hashtag or mention, such as #recon, #status:open or @alpha1.`,
  );
}

/** Splits a name without its sign, such as `status:open`, at the colon. */
export function partsOf(name: string): { label: string | null; value: string } {
  const colon = name.indexOf(':');
  return { label: colon < 0 ? null : name.slice(0, colon), value: name.slice(colon + 1) };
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
