import { escapeHtml } from '../platform/html.ts';
import { parseText, tagName } from './tokens.ts';

export function hashtagPath(name: string): string {
  return `/hashtag/${encodeURIComponent(name.toWellFormed()).replaceAll('%3A', ':')}`;
}

/** The text as HTML: escaped, with each hashtag linked and spelt as typed. */
export function renderDescription(text: string, basePath: string): string {
  let html = '';
  let position = 0;
  for (const token of parseText(text)) {
    if (token.kind !== 'HASHTAG') continue;
    const href = escapeHtml(basePath + hashtagPath(tagName(token)));
    const typed = escapeHtml(text.slice(token.start, token.end));
    html += `${escapeHtml(text.slice(position, token.start))}<a href="${href}">${typed}</a>`;
    position = token.end;
  }
  return html + escapeHtml(text.slice(position));
}
