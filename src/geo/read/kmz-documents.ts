import { posix } from 'node:path';
import { unescape } from 'node:querystring';
import { badInput } from '../../platform/errors.ts';
import { quote } from '../../platform/input.ts';
import type { Collector } from './collector.ts';
import { collectKml } from './kml.ts';
import { openArchive } from './kmz.ts';
import { isBadInput } from './messages.ts';
import { decodeText } from './text.ts';

/** Reads the main document and those that it links to. Returns whether all were complete. */
export async function collectKmz(bytes: Uint8Array, collector: Collector): Promise<boolean> {
  const archive = await openArchive(bytes);
  const documents = archive.paths.filter(isDocument);
  const main =
    documents.find((path) => path.toLowerCase() === 'doc.kml') ??
    documents.find((path) => !path.includes('/')) ??
    documents.find((path) => /\/doc\.kml$/i.test(path)) ??
    documents[0];
  if (main === undefined) throw badInput('The KMZ holds no .kml file.');

  const find = finderOf(archive.paths);
  // A set visits what is added while it is walked, and each only once.
  const wanted = new Set([main]);
  let complete = true;
  for (const path of wanted) {
    const bundle = {
      find: (href: string) => find(href, path),
      follow: (linked: string) => void wanted.add(linked),
    };
    try {
      const text = decodeText(await archive.read(path), collector.warn);
      complete = collectKml(text, collector, bundle) && complete;
    } catch (error) {
      if (path === main || !isBadInput(error)) throw error;
      collector.warn('Linked files could not be read', `${quote(path)} (${error.message})`);
    }
  }
  for (const path of documents) {
    if (wanted.has(path)) continue;
    collector.warn(`Documents that ${quote(main)} does not link to were not read`, quote(path));
  }
  return complete;
}

/** macOS adds a "._" twin of each file. */
function isDocument(path: string): boolean {
  return /\.kml$/i.test(path) && !posix.basename(path).startsWith('._');
}

/** Links are written on Windows and macOS too, whatever their case, slashes and accents. */
function finderOf(paths: string[]): (href: string, from: string) => string | undefined {
  const loosely = (path: string): string =>
    posix.join('/', path.replaceAll('\\', '/')).normalize().toLowerCase();
  const exact = new Set(paths);
  const loose = new Map(paths.map((path) => [loosely(path), path]));
  return (href, from) => {
    if (href === '' || /^[a-z][a-z\d+.-]*:/i.test(href)) return undefined;
    return [href, unescape(href)]
      .flatMap((link) => [posix.join(posix.dirname(from), link), link])
      .map((path) => (exact.has(path) ? path : loose.get(loosely(path))))
      .find((path) => path !== undefined);
  };
}
