import type { Subscriber } from 'rxjs';
import { markHandled } from '../../../util/promises';
import { NONE, type Feed, type FeedHost, type Pullable } from '../feeds/Feed';

/** Pulls `fromInputs` or `fromPages` for a reader, with no tasks between them: one input for each that it waits for. */
export class FeedRun<T> implements FeedHost<T> {
  /** How many inputs the reader is waiting for. */
  readonly freeSlots: () => number;
  readonly #feed: Feed<T>;
  readonly #subscriber: Subscriber<T>;
  #isTaking = false;
  /** A failure of the source, which waits until the inputs before it are taken. */
  #failure: { error: unknown } | undefined;

  constructor(createFeed: NonNullable<Pullable<T>['steadyFeed']>, subscriber: Subscriber<T>, wanted: () => number) {
    this.freeSlots = wanted;
    this.#subscriber = subscriber;
    this.#feed = createFeed(this, NONE);
  }

  open(): void {
    this.#subscriber.add(() => this.#feed.close());
    this.#feed.open();
  }

  advance(): void {
    if (this.#isTaking) return;
    const subscriber = this.#subscriber;
    this.#isTaking = true;
    while (!subscriber.closed && this.freeSlots() > 0) {
      const input = this.#feed.take();
      if (input === NONE) break;
      subscriber.next(input);
    }
    this.#isTaking = false;

    if (subscriber.closed || !this.#feed.isSpent()) return;
    if (this.#failure) subscriber.error(this.#failure.error);
    else subscriber.complete();
  }

  watch(input: T): void {
    markHandled(input);
  }

  drop(input: T): void {
    markHandled(input);
  }

  failSource(error: unknown): void {
    this.#failure = { error };
    this.advance();
  }

  fail(error: unknown): void {
    this.#subscriber.error(error);
  }

  suppress(): void {
    // A reader who has left hears of no failure.
  }
}
