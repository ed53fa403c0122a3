import type { Feed, FeedHost, None } from './Feed';

/** Reads an array in place. All its inputs count as arrived from the start. */
export class ArrayFeed<T> implements Feed<T> {
  readonly #host: FeedHost<T>;
  readonly #none: None;
  readonly #inputs: readonly T[];
  #taken = 0;

  constructor(host: FeedHost<T>, none: None, inputs: readonly T[]) {
    this.#host = host;
    this.#none = none;
    this.#inputs = inputs;
  }

  open(): void {
    // The first tasks start first, so that promises which have settled already are heard in input order.
    this.#host.advance();
    const inputs = this.#inputs;
    for (let index = this.#taken; index < inputs.length; index++) this.#host.watch(inputs[index] as T, index);
  }

  take(): T | None {
    return this.isSpent() ? this.#none : (this.#inputs[this.#taken++] as T);
  }

  isSpent(): boolean {
    return this.#taken >= this.#inputs.length;
  }

  close(): void {
    for (; !this.isSpent(); this.#taken++) this.#host.drop(this.#inputs[this.#taken] as T, this.#taken);
  }
}
