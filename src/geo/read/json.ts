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

const codeOf = (character: string): number => character.charCodeAt(0);
const [QUOTE, BACKSLASH, COLON] = [codeOf('"'), codeOf('\\'), codeOf(':')];
const [OPEN_LIST, CLOSE_LIST] = [codeOf('['), codeOf(']')];
const [OPEN_OBJECT, CLOSE_OBJECT] = [codeOf('{'), codeOf('}')];

const ODD_NUMBERS = /NaN|-?Infinity|(?<![\d.eE+-])-?\d{16,40}(?![\d.eE])/g;

/** One pass that checks the limits and mends what JSON.parse would refuse or change. */
function prepare(text: string, warn: Warn): string {
  const pieces: string[] = [];
  let copied = 0;
  const replace = (start: number, length: number, replacement: string): void => {
    pieces.push(text.slice(copied, start), replacement);
    copied = start + length;
  };
  let [depth, containers, topLevelValues] = [0, 0, 0];
  const keys = new Set<string>();
  let stringStart = 0;
  // Most files have none of these, so they are searched for ahead of the loop.
  const oddNumberFrom = (start: number): RegExpExecArray | null => {
    ODD_NUMBERS.lastIndex = start;
    return ODD_NUMBERS.exec(text);
  };
  let odd = oddNumberFrom(0);

  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      stringStart = at;
      at = closingQuote(text, at);
    } else if (code === OPEN_LIST || code === OPEN_OBJECT) {
      if (depth === 0 && topLevelValues++ > 0) replace(at, 0, ',');
      checkNesting(++depth);
      if (++containers > MAX_JSON_CONTAINERS) {
        throw tooLarge(`The JSON has more than ${MAX_JSON_CONTAINERS} lists and objects.`);
      }
    } else if (code === CLOSE_LIST || code === CLOSE_OBJECT) {
      depth--;
    } else if (code === COLON) {
      if (keys.add(text.slice(stringStart, at)).size > MAX_JSON_KEYS) {
        throw tooLarge(`The JSON has more than ${MAX_JSON_KEYS} different keys.`);
      }
      stringStart = at;
    } else if (odd && at >= odd.index) {
      // One that has been passed lay inside a string.
      if (at > odd.index) odd = oddNumberFrom(at);
      if (at !== odd?.index) continue;
      const [token] = odd;
      const mended = mendNumber(token, warn);
      if (mended !== token) replace(at, token.length, mended);
      at += token.length - 1;
    }
  }
  const mended = pieces.join('') + text.slice(copied);
  return topLevelValues > 1 ? `[${mended}]` : mended;
}

function mendNumber(token: string, warn: Warn): string {
  if (!/\d/.test(token)) {
    warn('NaN and Infinity are not JSON and were read as null.');
    return 'null';
  }
  if (String(Number(token)) === token) return token;
  warn('Whole numbers too long to keep exactly were read as text', token);
  return `"${token}"`;
}

function closingQuote(text: string, start: number): number {
  let at = start + 1;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) break;
    if (code === BACKSLASH) at++;
  }
  return at;
}
