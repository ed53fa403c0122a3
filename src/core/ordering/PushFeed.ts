import type { Observable, Subscription } from 'rxjs';
import { QueueOverflowError } from '../../errors/QueueOverflowError';
import { createSubscriber } from '../subscribers';
import { NONE, type Feed, type FeedHost, type None } from './Feed';

/** Queues the inputs of an ordinary observable, which emits whether or not a slot is free. */
export class PushFeed<T> implements Feed<T> {
  readonly #host: FeedHost<T>;
  readonly #source: Observable<T>;
  readonly #maxQueued: number;
  #subscription: Subscription | undefined;
  // The queue is two stacks: constant time an input, and an input that was taken is not kept.
  #newestLast: T[] = [];
  #oldestLast: T[] = [];
  #received = 0;
  #ended = false;

  constructor(host: FeedHost<T>, source: Observable<T>, maxQueued: number) {
    this.#host = host;
    this.#source = source;
    this.#maxQueued = maxQueued;
  }

  open(): void {
    const subscriber = createSubscriber<T>({
      next: (input) => this.#receive(input),
      error: (error) => {
        this.#ended = true;
        this.#host.failSource(error, this.#received);
      },
      complete: () => {
        this.#ended = true;
        this.#host.advance();
      },
    });
    this.#subscription = subscriber;
    this.#source.subscribe(subscriber);
  }

  take(): T | None {
    const empty = this.#oldestLast;
    if (!empty.length) {
      if (!this.#newestLast.length) return NONE;
      this.#oldestLast = this.#newestLast.reverse();
      this.#newestLast = empty;
    }
    return this.#oldestLast.pop() as T;
  }

  isSpent(): boolean {
    return this.#ended && !this.#queued();
  }

  close(): void {
    for (let left = this.#queued(); left; left--) this.#host.drop(this.take() as T, this.#received - left);
    this.#subscription?.unsubscribe();
  }

  #queued(): number {
    return this.#newestLast.length + this.#oldestLast.length;
  }

  #receive(input: T): void {
    const host = this.#host;
    const index = this.#received++;
    host.watch(input, index);
    this.#newestLast.push(input);
    host.advance();
    // An input that came from inside a callback starts when that returns, so it is not waiting if it has a slot.
    if (this.#queued() > this.#maxQueued + host.freeSlots()) host.fail(new QueueOverflowError(this.#maxQueued), index);
  }
}
