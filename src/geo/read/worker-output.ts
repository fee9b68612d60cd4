import type { ReadingSummary } from '../reading.ts';

/** A reading that the worker has not finished. */
export interface OngoingReading {
  /** Each loop starts from the first line, waits for more, and throws if the reading fails. */
  entryLines: AsyncIterable<Uint8Array>;
  summary: Promise<ReadingSummary>;
}

/** Gathers the bytes that a worker writes, which can be followed as they come. */
export class WorkerOutput {
  readonly chunks: Uint8Array[] = [];
  #size = 0;
  readonly #waiting: (() => void)[] = [];

  add(chunk: Uint8Array): void {
    this.chunks.push(chunk);
    this.#size += chunk.length;
    for (const wake of this.#waiting.splice(0)) wake();
  }

  async untilSize(size: number): Promise<void> {
    while (this.#size < size) await this.#nextChunk();
  }

  /** `summary` must settle once all the bytes are here, or never will be. */
  follow(summary: Promise<ReadingSummary>): OngoingReading {
    let isOver = false;
    const over = summary.catch(() => undefined).then(() => (isOver = true));
    const { chunks } = this;
    const nextChunk = (): Promise<unknown> => Promise.race([this.#nextChunk(), over]);
    async function* lines(): AsyncIterator<Uint8Array> {
      for (let index = 0; ;) {
        // A failure ends the loop at once, even if chunks are left.
        if (isOver) await summary;
        const chunk = chunks[index];
        if (chunk) {
          index++;
          yield chunk;
        } else if (isOver) return;
        else await nextChunk();
      }
    }
    return { entryLines: { [Symbol.asyncIterator]: lines }, summary };
  }

  #nextChunk(): Promise<void> {
    return new Promise((resolve) => this.#waiting.push(resolve));
  }
}
