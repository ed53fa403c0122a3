import type { Settled } from '../Settled';
import type { BatchState, Pending } from './BatchState';

/** The records of a batch, changed in place. Only a snapshot costs time in proportion to the batch. */
export class BatchLedger<R, T> {
  readonly #items: (Pending<T> | Settled<R, T>)[];
  #rejected: Settled<R, T>[] = [];
  #fulfilled = 0;

  constructor(inputs: readonly T[]) {
    this.#items = inputs.map(toPending);
  }

  get isDone(): boolean {
    return this.#fulfilled + this.#rejected.length === this.#items.length;
  }

  pending(): Pending<T>[] {
    return this.#items.filter((item) => item.status === 'pending');
  }

  settle(record: Settled<R, T>): void {
    this.#items[record.index] = record;
    if (record.status === 'fulfilled') this.#fulfilled++;
    else this.#rejected.push(record);
  }

  /** Makes the rejected items pending again, and gives them in input order. */
  reopenRejected(): Pending<T>[] {
    const reopened = this.#rejected.map(({ input, index }) => toPending(input, index));
    this.#rejected = [];
    for (const item of reopened) this.#items[item.index] = item;
    return reopened.sort((a, b) => a.index - b.index);
  }

  snapshot(): BatchState<R, T> {
    return {
      items: this.#items.slice(),
      total: this.#items.length,
      fulfilled: this.#fulfilled,
      rejected: this.#rejected.length,
      isDone: this.isDone,
    };
  }
}

function toPending<T>(input: T, index: number): Pending<T> {
  return { status: 'pending', index, input };
}
