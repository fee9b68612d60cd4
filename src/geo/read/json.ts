import { badInput, messageOf } from '../../platform/errors.ts';
import { checkNesting, MAX_JSON_CONTAINERS, MAX_JSON_KEYS, tooLarge } from './limits.ts';
import type { Warn } from './warnings.ts';

/** Matches comments and trailing commas, and strings so that nothing inside them is touched. */
const HAND_EDITS =
  /"[^"\\]*(?:\\.[^"\\]*){0,10000}"?|\/\/.*|\/\*[^]*?(?:\*\/|$)|,(?=\s{0,200}[\]}])/g;

/** Parses JSON within limits. Several values in a row, as in GeoJSONSeq, come back as a list. */
export function parseJson(text: string, warn: Warn, mayMend = true): unknown {
  // RFC 8142 puts a record separator before each value.
  const prepared = prepare(text.replaceAll('\x1e', ' '), warn);
  try {
    return JSON.parse(prepared);
  } catch (error) {
    const strict = text.replace(HAND_EDITS, (found) => (found.startsWith('"') ? found : ''));
    if (mayMend && strict !== text) {
      warn('Comments and trailing commas are not JSON and were passed over.');
      return parseJson(strict, warn, false);
    }
    // The engine's message quotes the file, control characters and all.
    const cause = messageOf(error).replace(/[\p{Cc}\p{Cs}]/gu, ' ');
    throw badInput(`The text is not valid JSON, or is cut short: ${cause}`);
  }
}

/** One pass that checks the limits and mends what JSON.parse would refuse or change. */
function prepare(text: string, warn: Warn): string {
  const tokens = /["[\]{}:]|NaN|-?Infinity|(?<![\d.eE+-])-?\d{16,40}(?![\d.eE])/g;
  const pieces: string[] = [];
  let copied = 0;
  const replace = (start: number, length: number, replacement: string): void => {
    pieces.push(text.slice(copied, start), replacement);
    copied = start + length;
  };
  let [depth, containers, topLevelValues] = [0, 0, 0];
  const keys = new Set<string>();
  let stringStart = 0;

  for (let match = tokens.exec(text); match; match = tokens.exec(text)) {
    const { 0: token, index } = match;
    if (token === '"') {
      stringStart = index;
      tokens.lastIndex = endOfString(text, index);
    } else if (token === '[' || token === '{') {
      if (depth === 0 && topLevelValues++ > 0) replace(index, 0, ',');
      checkNesting(++depth);
      if (++containers > MAX_JSON_CONTAINERS) {
        throw tooLarge(`The JSON has more than ${MAX_JSON_CONTAINERS} lists and objects.`);
      }
    } else if (token === ']' || token === '}') {
      depth--;
    } else if (token === ':') {
      if (keys.add(text.slice(stringStart, index)).size > MAX_JSON_KEYS) {
        throw tooLarge(`The JSON has more than ${MAX_JSON_KEYS} different keys.`);
      }
      stringStart = index;
    } else if (!/\d/.test(token)) {
      warn('NaN and Infinity are not JSON and were read as null.');
      replace(index, token.length, 'null');
    } else if (String(Number(token)) !== token) {
      warn('Whole numbers too long to keep exactly were read as text', token);
      replace(index, token.length, `"${token}"`);
    }
  }
  const mended = pieces.join('') + text.slice(copied);
  return topLevelValues > 1 ? `[${mended}]` : mended;
}

function endOfString(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text[at] !== '"') at += text[at] === '\\' ? 2 : 1;
  return at + 1;
}
