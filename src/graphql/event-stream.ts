import type { Context } from './context.ts';

/**
 * What a subscription field's `subscribe` returns. Events come in batches, so that their relations
 * load together, and listeners who get the same batch object share the work on it; see live.ts.
 */
export interface EventSource<Batch extends object, Event> {
  /**
   * Waits for the next batch, or gives null once aborted. After a failure it may be called again.
   * The signal's `onabort` is the source's to set, which is cheaper than a listener for each wait.
   */
  next(signal: AbortSignal): Promise<Batch | null>;
  /** May depend on the field's arguments other than `after`, and on the caller only by `context`. */
  select(batch: Batch, context: Context): Promise<Event[]> | Event[];
}

/** GraphQL and Pothos take only an async iterable from `subscribe`; this carries a source as one. */
export class EventStream<Event> implements AsyncIterable<Event> {
  readonly source: EventSource<object, Event>;

  constructor(source: EventSource<object, Event>) {
    this.source = source;
  }

  [Symbol.asyncIterator](): AsyncIterator<Event> {
    throw new Error('An EventStream is read by subscribeShared');
  }
}
