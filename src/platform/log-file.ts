import { appendFile, mkdir, rename, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { unlessMissing } from './blobs/durable.ts';
import { messageOf, StartupError } from './errors.ts';
import type { Logger } from './logger.ts';

const FLUSH_MS = 250;
const MAX_UNWRITTEN_CHARACTERS = 8 * 1024 * 1024;

export interface LineSink {
  write(line: string): void;
  close(): Promise<void>;
}

/** Writes in batches. Lines are dropped where that fails or falls behind; requests never wait. */
function batched(append: (text: string) => Promise<void>, logger: Logger): LineSink {
  let unwritten = '';
  let flushing: Promise<void> | undefined;
  let isFailing = false;

  async function flush(): Promise<void> {
    const text = unwritten;
    unwritten = '';
    try {
      await append(text);
      isFailing = false;
    } catch (error) {
      if (!isFailing) logger.error({ err: error }, 'The access log cannot be written');
      isFailing = true;
    }
  }

  const timer = setInterval(() => {
    if (unwritten) flushing ??= flush().finally(() => (flushing = undefined));
  }, FLUSH_MS);
  return {
    write(line) {
      if (unwritten.length < MAX_UNWRITTEN_CHARACTERS) unwritten += line;
    },
    async close() {
      clearInterval(timer);
      await flushing;
      if (unwritten) await flush();
    },
  };
}

export function standardOutput(logger: Logger): LineSink {
  return batched((text) => new Promise((done) => process.stdout.write(text, () => done())), logger);
}

/**
 * At `maxBytes` the file becomes `<path>.1`, in place of the one before; 0 never does that. It is
 * opened anew for each batch, so logrotate can move it without a signal.
 */
export async function openLogFile(
  path: string,
  maxBytes: number,
  logger: Logger,
): Promise<LineSink> {
  async function append(text: string): Promise<void> {
    const file = await unlessMissing(stat(path));
    if (maxBytes > 0 && file?.isFile() && file.size >= maxBytes) await rename(path, `${path}.1`);
    await appendFile(path, text, { mode: 0o640 });
  }
  try {
    await mkdir(dirname(path), { recursive: true });
    await append('');
  } catch (error) {
    // A full disk must not keep the team from reading what it has.
    if (!/^(ENOSPC|EDQUOT)/.test(messageOf(error))) {
      throw new StartupError(
        `Cannot write ACCESS_LOG (${messageOf(error)}). Choose another, or "off".`,
      );
    }
  }
  return batched(append, logger);
}
