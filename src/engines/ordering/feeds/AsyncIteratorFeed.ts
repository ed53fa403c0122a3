import type { Feed, FeedHost, None } from './Feed';

/** Pulls an async iterator, one input for each free slot and one pull at a time. */
export class AsyncIteratorFeed<T> implements Feed<T> {
  readonly #host: FeedHost<T>;
  readonly #none: None;
  readonly #inputs: AsyncIterable<T>;
  /** Absent once it has ended. */
  #iterator: AsyncIterator<T> | undefined;
  /** The pulled input waits here, since its slot may have gone while the pull was awaited. */
  #ready: T | None;
  #received = 0;
  #pulling = false;
  #closed = false;

  constructor(host: FeedHost<T>, none: None, inputs: AsyncIterable<T>) {
    this.#host = host;
    this.#none = this.#ready = none;
    this.#inputs = inputs;
  }

  open(): void {
    try {
      this.#iterator = this.#inputs[Symbol.asyncIterator]();
    } catch (error) {
      this.#host.failSource(error, 0);
    }
    this.#host.advance();
  }

  prepare(isStalled: boolean): void {
    if (isStalled && this.#ready === this.#none) this.#pullIfIdle();
  }

  take(): T | None {
    const input = this.#ready;
    this.#ready = this.#none;
    if (input === this.#none) this.#pullIfIdle();
    return input;
  }

  isSpent(): boolean {
    return !this.#iterator;
  }

  close(): void {
    this.#closed = true;
    if (this.#ready !== this.#none) this.#host.drop(this.#ready, this.#received - 1);
    void this.#return();
  }

  #pullIfIdle(): void {
    if (this.#iterator && !this.#pulling) void this.#pull(this.#iterator);
  }

  async #pull(iterator: AsyncIterator<T>): Promise<void> {
    this.#pulling = true;
    try {
      const result = await iterator.next();
      if (result.done) this.#iterator = undefined;
      else this.#receive(result.value);
    } catch (error) {
      this.#iterator = undefined;
      this.#host.failSource(error, this.#received);
    }
    this.#pulling = false;
    this.#host.advance();
  }

  #receive(input: T): void {
    const index = this.#received++;
    this.#host.watch(input, index);
    if (this.#closed) this.#host.drop(input, index);
    else this.#ready = input;
  }

  async #return(): Promise<void> {
    try {
      await this.#iterator?.return?.();
    } catch (error) {
      this.#host.suppress(error, this.#received);
    }
  }
}
