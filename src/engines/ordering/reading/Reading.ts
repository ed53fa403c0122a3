import { Observable, type Subscriber } from 'rxjs';
import { QueueOverflowError } from '../../../errors/QueueOverflowError';
import { Queue } from '../../../util/Queue';
import { createSubscriber } from '../../../util/subscribers';
import { onAbort } from '../../../util/onAbort';
import type { Pullable } from '../feeds/Feed';
import { Brake } from './Brake';
import { FeedRun } from './FeedRun';

const ADVICE = 'A slow reader holds back the source only if that is the result of an ordering operator.';

type Failure = { error: unknown };
type Answer<T> = IteratorResult<T, undefined> | Promise<never>;

/** One loop over an observable: a subscription, and the values that the reader has not yet asked for. */
export class Reading<T> implements AsyncIterableIterator<T> {
  readonly #source: Pullable<T>;
  readonly #maxBuffered: number;
  readonly #signal: AbortSignal | null | undefined;
  readonly #brake: Brake;
  /** The calls of `next` that wait for an answer. */
  readonly #waiting = new Queue<(answer: Answer<T>) => void>();
  #unread = new Queue<T>();
  #subscriber: Subscriber<T> | undefined;
  /** Present if the source is one that can be pulled. */
  #feedRun: FeedRun<T> | undefined;
  /** True once the source will give no more. */
  #hasEnded = false;
  /** True once the loop has been left, or has been told of its end. */
  #isOver = false;
  /** Kept until the values before it are read. */
  #failure: Failure | undefined;

  constructor(source: Pullable<T>, maxBuffered: number, signal: AbortSignal | null | undefined) {
    this.#source = source;
    this.#maxBuffered = maxBuffered;
    this.#signal = signal;
    this.#brake = new Brake(maxBuffered);
    // The symbol is looked up only now, since a runtime may lack it or get it from a polyfill.
    const { asyncDispose } = Symbol as { asyncDispose?: symbol };
    if (asyncDispose) Object.assign(this, { [asyncDispose]: async () => void (await this.return()) });
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<T, undefined>> {
    return new Promise((resolve) => {
      // Nothing listens to the signal before the subscription, nor after it while values are left to read.
      if (this.#signal?.aborted) this.#abort();
      if (this.#unread.size) {
        resolve({ done: false, value: this.#unread.shift() });
        this.#brake.release(this.#unread.size);
      } else if (this.#hasEnded) {
        resolve(this.#lastAnswer());
      } else {
        this.#waiting.push(resolve);
        if (this.#subscriber) this.#feedRun?.advance();
        else this.#subscribe();
      }
    });
  }

  /** Unsubscribes at once, even while a `next` waits. */
  return(): Promise<IteratorResult<T, undefined>> {
    return new Promise((resolve) => {
      this.#isOver = true;
      this.#leave(undefined);
      resolve({ done: true, value: undefined });
    });
  }

  /** Without this, `yield*` would put a `TypeError` in place of the error with which a stream is destroyed. */
  async throw(error: unknown): Promise<never> {
    await this.return();
    throw error;
  }

  #subscribe(): void {
    const subscriber = (this.#subscriber = createSubscriber<T>({
      next: (value) => this.#receive(value),
      error: (error) => this.#end({ error }),
      complete: () => this.#end(undefined),
    }));
    if (this.#signal) subscriber.add(onAbort(this.#signal, () => this.#abort()));

    const { steadyFeed } = this.#source;
    if (!steadyFeed) return this.#brake.subscribe(this.#source, subscriber);
    const wanted = (): number => this.#waiting.size;
    new Observable<T>((inner) => (this.#feedRun = new FeedRun(steadyFeed, inner, wanted)).open()).subscribe(subscriber);
  }

  #receive(value: T): void {
    if (this.#waiting.size) {
      this.#waiting.shift()({ done: false, value });
    } else if (this.#brake.press(this.#unread.size + 1)) {
      const message = `toAsyncIterable: more than maxBuffered (${this.#maxBuffered}) values lie unread. ${ADVICE}`;
      this.#subscriber?.error(new QueueOverflowError(this.#maxBuffered, message));
    } else {
      this.#unread.push(value);
    }
  }

  /** Puts the signal's reason in place of all that the loop has yet to hear. A loop that is over stays so. */
  #abort(): void {
    if (!this.#isOver) this.#leave({ error: this.#signal?.reason });
  }

  #leave(failure: Failure | undefined): void {
    this.#unread = new Queue();
    this.#end(failure);
    this.#subscriber?.unsubscribe();
  }

  #end(failure: Failure | undefined): void {
    this.#hasEnded = true;
    this.#failure = failure;
    while (this.#waiting.size) this.#waiting.shift()(this.#lastAnswer());
  }

  /** The failure, once, and from then on the end. */
  #lastAnswer(): Answer<T> {
    const failure = this.#failure;
    this.#failure = undefined;
    this.#isOver = true;
    // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- Errors pass through unchanged.
    return failure ? Promise.reject(failure.error) : { done: true, value: undefined };
  }
}
