import type { Feed, FeedHost, None } from './Feed';

/** Pulls an iterator, one input for each free slot. */
export class IteratorFeed<T> implements Feed<T> {
  readonly #host: FeedHost<T>;
  readonly #none: None;
  readonly #inputs: Iterable<T>;
  /** Absent once it has ended, and while it runs, because a running generator cannot be told to return. */
  #iterator: Iterator<T> | undefined;
  /** An input that was read ahead during a pause. */
  #ready: T | None;
  #received = 0;
  #closed = false;

  constructor(host: FeedHost<T>, none: None, inputs: Iterable<T>) {
    this.#host = host;
    this.#none = this.#ready = none;
    this.#inputs = inputs;
  }

  open(): void {
    try {
      this.#iterator = this.#inputs[Symbol.iterator]();
    } catch (error) {
      this.#host.failSource(error, 0);
    }
    this.#host.advance();
  }

  prepare(isStalled: boolean): void {
    if (isStalled) this.#ready = this.take();
  }

  take(): T | None {
    const input = this.#ready;
    if (input === this.#none) return this.#pull();
    this.#ready = this.#none;
    return input;
  }

  isSpent(): boolean {
    return !this.#iterator;
  }

  close(): void {
    this.#closed = true;
    if (this.#ready !== this.#none) this.#host.drop(this.#ready, this.#received - 1);
    try {
      this.#iterator?.return?.();
    } catch (error) {
      this.#host.suppress(error, this.#received);
    }
  }

  #pull(): T | None {
    const iterator = this.#iterator;
    if (!iterator) return this.#none;
    this.#iterator = undefined;
    try {
      const result = iterator.next();
      if (result.done) return this.#none;
      const input = result.value;
      const index = this.#received++;
      this.#iterator = iterator;
      this.#host.watch(input, index);
      if (!this.#closed) return input;
      // The iterator's own code ended the stream.
      this.#host.drop(input, index);
      this.close();
    } catch (error) {
      this.#host.failSource(error, this.#received);
    }
    return this.#none;
  }
}
