import { from, Observable, type Subscriber } from 'rxjs';
import { QueueOverflowError } from '../../../errors/QueueOverflowError';
import { Queue } from '../../../util/Queue';
import { createSubscriber } from '../../../util/subscribers';
import type { SlowableRun, Slowable } from './Slowable';

const ADVICE = 'A slow reader holds back the source only if that is the result of an ordering operator.';

type Answer<T> = IteratorResult<T, undefined> | Promise<never>;

/** One loop over an observable: a subscription, and the values that the reader has not yet asked for. */
export class Reading<T> implements AsyncIterableIterator<T> {
  readonly #source: Slowable<T>;
  readonly #maxBuffered: number;
  /** The calls of `next` that wait for an answer. */
  readonly #waiting = new Queue<(answer: Answer<T>) => void>();
  #unread = new Queue<T>();
  #subscriber: Subscriber<T> | undefined;
  /** Present if the source is an ordering operator's own result. */
  #run: SlowableRun | undefined;
  /** How many tasks of that run had been delivered at the last value, and how many values came since. */
  #turn = 0;
  #valuesInTurn = 0;
  #hasEnded = false;
  /** Kept until the values before it are read. */
  #failure: { error: unknown } | undefined;

  constructor(source: Slowable<T>, maxBuffered: number) {
    this.#source = source;
    this.#maxBuffered = maxBuffered;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<T, undefined>> {
    return new Promise((resolve) => {
      if (this.#unread.size) {
        resolve({ done: false, value: this.#unread.shift() });
        this.#reportUnread();
        this.#run?.advance();
      } else if (this.#hasEnded) {
        resolve(this.#lastAnswer());
      } else {
        this.#waiting.push(resolve);
        if (!this.#subscriber) this.#subscribe();
      }
    });
  }

  /** Unsubscribes at once, even while a `next` waits. */
  return(): Promise<IteratorResult<T, undefined>> {
    return new Promise((resolve) => {
      this.#unread = new Queue();
      this.#end(undefined);
      this.#subscriber?.unsubscribe();
      resolve({ done: true, value: undefined });
    });
  }

  /** Without this, `yield*` would put a `TypeError` in place of the error with which a stream is destroyed. */
  async throw(error: unknown): Promise<never> {
    await this.return();
    throw error;
  }

  #subscribe(): void {
    this.#subscriber = createSubscriber<T>({
      next: (value) => this.#receive(value),
      error: (error) => this.#end({ error }),
      complete: () => this.#end(undefined),
    });
    const { steadyRun } = this.#source;
    const source = steadyRun ? new Observable<T>((inner) => (this.#run = steadyRun(inner)).open()) : this.#source;
    from(source).subscribe(this.#subscriber);
  }

  #receive(value: T): void {
    if (this.#waiting.size) {
      this.#waiting.shift()({ done: false, value });
    } else if (this.#isOverflowing()) {
      const message = `toAsyncIterable: more than maxBuffered (${this.#maxBuffered}) values lie unread. ${ADVICE}`;
      this.#subscriber?.error(new QueueOverflowError(this.#maxBuffered, message));
    } else {
      this.#unread.push(value);
      this.#reportUnread();
    }
  }

  #isOverflowing(): boolean {
    const isFull = this.#unread.size >= this.#maxBuffered;
    if (!this.#run) return isFull;
    // A run that is held back has only so many tasks to deliver, so just the values of one task can pile up.
    const { delivered } = this.#run.slots;
    this.#valuesInTurn = delivered === this.#turn ? this.#valuesInTurn + 1 : 0;
    this.#turn = delivered;
    // A promise counts as delivered before its value comes, so it shares a turn with the next task.
    return isFull && this.#valuesInTurn > Math.max(this.#maxBuffered, 1);
  }

  #reportUnread(): void {
    // A full buffer holds back even a run whose concurrency is `Infinity`.
    if (this.#run) this.#run.slots.unread = this.#unread.size > this.#maxBuffered ? Infinity : this.#unread.size;
  }

  #end(failure: { error: unknown } | undefined): void {
    this.#hasEnded = true;
    this.#failure = failure;
    while (this.#waiting.size) this.#waiting.shift()(this.#lastAnswer());
  }

  /** The failure, once, and from then on the end. */
  #lastAnswer(): Answer<T> {
    const failure = this.#failure;
    this.#failure = undefined;
    // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- Errors pass through unchanged.
    return failure ? Promise.reject(failure.error) : { done: true, value: undefined };
  }
}
