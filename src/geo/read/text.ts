import { isUtf8 } from 'node:buffer';
import chardet from 'chardet';
import iconv from 'iconv-lite';
import { badInput } from '../../platform/errors.ts';
import { quote } from '../../platform/input.ts';
import type { Warn } from './warnings.ts';

const BYTE_ORDER_MARKS = Object.entries({
  'utf-32le': 'fffe0000',
  'utf-32be': '0000feff',
  'utf-16le': 'fffe',
  'utf-16be': 'feff',
});
const LATIN_CODE_PAGES = ['windows-1252', 'windows-1250', 'macintosh', 'cp850'];
const SAMPLE_BYTES = 32 * 1024;

/** Decodes a file, with "\n" for every line end. What the bytes show counts above what they declare. */
export function decodeText(bytes: Uint8Array, warn: Warn, namedEncoding?: string): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (namedEncoding && !iconv.encodingExists(namedEncoding)) {
    throw badInput(`The encoding ${quote(namedEncoding)} is unknown. Try utf-8 or windows-1252.`);
  }
  const encoding = namedEncoding || findEncoding(buffer, warn);
  const text = iconv.decode(buffer, encoding);
  if (text.includes('\uFFFD') && !(/^utf-?8$/i.test(encoding) && isUtf8(buffer))) {
    warn(`Some bytes are not valid ${encoding} and were replaced by \uFFFD.`);
  }
  // Devices pad files with NUL, and DOS programs end them with Ctrl-Z.
  let end = text.length;
  while (text[end - 1] === '\0' || text[end - 1] === '\x1a') end--;
  const content = text.slice(0, end).replace(/^\uFEFF+/, '');
  if (!/\S/.test(content)) throw badInput('The file is empty.');
  return content.replace(/\r\r?\n|\r/g, '\n');
}

function findEncoding(buffer: Buffer, warn: Warn): string {
  const start = buffer.toString('hex', 0, 4);
  const wide =
    BYTE_ORDER_MARKS.find(([, mark]) => start.startsWith(mark))?.[0] ?? bareUtf16(buffer);
  if (wide) return wide;
  if (start.startsWith('efbbbf') || isUtf8(buffer)) return 'utf-8';
  const declared = declaredCodePage(buffer);
  if (declared) return declared;

  const firstSpecial = buffer.findIndex((byte) => byte > 0x7f);
  const sample = buffer.subarray(Math.max(0, firstSpecial - 100), firstSpecial + SAMPLE_BYTES);
  if (isMostlyUtf8(sample)) return 'utf-8';
  const guess = guessCodePage(sample);
  warn(`The file is not UTF-8 and was read as ${guess}. If letters look wrong, save it as UTF-8.`);
  return guess;
}

/** Without a byte-order mark, UTF-16 shows in the zero half of its ASCII characters. */
function bareUtf16(buffer: Buffer): string | undefined {
  const sample = buffer.subarray(0, 200);
  const zeros = (side: number): number =>
    sample.filter((byte, at) => byte === 0 && at % 2 === side).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.abs(even - odd) <= sample.length / 8) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

function declaredCodePage(buffer: Buffer): string | undefined {
  const head = buffer.toString('latin1', 0, 300);
  const name = /<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/i.exec(head)?.[1];
  if (!name || /utf|ucs|unicode|ascii/i.test(name) || !iconv.encodingExists(name)) return undefined;
  // Programs that declare Latin-1 write its Windows superset.
  return /^(iso-?8859-1|latin-?1)$/i.test(name) ? 'windows-1252' : name;
}

function count(text: string, pattern: RegExp): number {
  return text.match(pattern)?.length ?? 0;
}

/** Devices cut long names in the middle of a character. */
function isMostlyUtf8(sample: Buffer): boolean {
  const text = sample.toString();
  return count(text, /[\u0080-\uFFFC]/g) >= count(text, /\uFFFD/g);
}

function guessCodePage(sample: Buffer): string {
  const raw = sample.toString('latin1');
  // chardet tells scripts apart well, but not the Latin code pages on a few accents.
  const words = (raw.match(/[A-Za-z\x80-\xff]+/g) ?? []).filter((word) => /[\x80-\xff]/.test(word));
  const letters = words.join('');
  if (/[\x80-\xff]{3}/.test(raw) && count(letters, /[\x80-\xff]/g) > letters.length * 0.6) {
    const foreign = Buffer.from(words.join(' '), 'latin1');
    const detected = chardet
      .analyse(foreign)
      .map(({ name }): string => name)
      .find(
        (name) =>
          !/^utf/i.test(name) &&
          iconv.encodingExists(name) &&
          !iconv.decode(foreign, name).slice(0, -1).includes('\uFFFD'),
      );
    if (detected) return detected;
  }
  const oddities = LATIN_CODE_PAGES.map((name) => countOddities(iconv.decode(sample, name)));
  return LATIN_CODE_PAGES[oddities.indexOf(Math.min(...oddities))] ?? 'windows-1252';
}

/** What a wrong code page makes of letters: signs and capitals inside words, or nothing at all. */
function countOddities(text: string): number {
  return (
    count(text, /\uFFFD/g) +
    count(text, /(?<=\p{L})[^\p{L}\p{ASCII}’´–—\u00a0°](?=\p{L})/gu) +
    count(text, /(?<=\p{Ll})(?=\P{ASCII})\p{Lu}|(?<=\p{L})(?=\P{ASCII})\p{Lu}(?=\p{Ll})/gu) +
    count(text, /(?<=\d)(?=\P{ASCII})[^°º’”´\u00a0€–×½¼¾](?=[\d ])/gu)
  );
}
