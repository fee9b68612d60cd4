import { readFileSync } from 'node:fs';
import { isRecord } from './collections.ts';
import { messageOf, StartupError } from './errors.ts';

/** The parser's own message may quote the file, and the file may hold secrets. */
function whereItBreaks(text: string, error: unknown): string {
  const position = /at position (\d+)/.exec(messageOf(error))?.[1];
  return position ? ` at line ${text.slice(0, Number(position)).split('\n').length}` : '';
}

export function readSettingsFile(path: string): Record<string, unknown> {
  let text: string;
  try {
    text = readFileSync(path, 'utf8').replace(/^\uFEFF/, '');
  } catch (error) {
    throw new StartupError(`Cannot read CONFIG_FILE (${messageOf(error)}).`);
  }
  let settings: unknown;
  try {
    settings = JSON.parse(text);
  } catch (error) {
    throw new StartupError(`${path} is not valid JSON${whereItBreaks(text, error)}.`);
  }
  if (isRecord(settings)) return settings;
  throw new StartupError(`${path} must hold one JSON object, such as {"port": 4000}.`);
}
