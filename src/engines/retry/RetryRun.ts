import { noop, Subscription, type Observable, type Observer, type SchedulerLike, type Subscriber } from 'rxjs';
import { readFailure } from '../../failures/readFailure';
import { createSubscriber } from '../../util/subscribers';
import { wait } from '../../util/wait';
import { delayBefore, type Backoff } from './backoff';

/** What `onRetry` is told before a wait. */
export interface RetryEvent {
  readonly error: unknown;
  /** The number of the coming retry, from 1. */
  readonly retry: number;
  /** The ms until it. */
  readonly delay: number;
}

export interface RetrySettings<T> extends Backoff {
  readonly maxRetries: number;
  readonly shouldRetry: (error: unknown, retry: number) => boolean;
  readonly maxRetryAfter: number;
  readonly maxElapsed: number | undefined;
  readonly resetOnSuccess: boolean | ((value: T) => boolean);
  readonly onRetry: ((event: RetryEvent) => void) | undefined;
  readonly retryNow: Observable<unknown> | undefined;
  readonly budget: { spend(): boolean; refund(): void } | undefined;
  readonly scheduler: SchedulerLike;
}

/** One subscription to `retryBackoff`. It is the observer of each attempt in turn. */
export class RetryRun<T> implements Observer<T> {
  readonly #source: Observable<T>;
  readonly #subscriber: Subscriber<T>;
  readonly #settings: RetrySettings<T>;
  #retries = 0;
  #deadline = Infinity;
  /** Whether the budget is owed a refund if the subscriber leaves now, as `firstValueFrom` does. */
  #hasSucceeded = false;

  constructor(source: Observable<T>, subscriber: Subscriber<T>, settings: RetrySettings<T>) {
    this.#source = source;
    this.#subscriber = subscriber;
    this.#settings = settings;
  }

  run(): void {
    const { budget } = this.#settings;
    if (budget) this.#subscriber.add(() => this.#hasSucceeded && budget.refund());
    this.#restart();
    this.#attempt();
  }

  next(value: T): void {
    const { resetOnSuccess } = this.#settings;
    try {
      if (typeof resetOnSuccess !== 'function' || resetOnSuccess(value)) {
        this.#hasSucceeded = true;
        if (resetOnSuccess) this.#restart();
      }
    } catch (thrown) {
      return this.#subscriber.error(thrown);
    }
    this.#subscriber.next(value);
  }

  error(error: unknown): void {
    this.#hasSucceeded = false;
    try {
      if (this.#scheduleRetry(error)) return;
    } catch (thrown) {
      error = thrown;
    }
    this.#subscriber.error(error);
  }

  complete(): void {
    this.#hasSucceeded = false;
    this.#settings.budget?.refund();
    this.#subscriber.complete();
  }

  #restart(): void {
    const { maxElapsed, scheduler } = this.#settings;
    this.#retries = 0;
    if (maxElapsed !== undefined) this.#deadline = scheduler.now() + maxElapsed;
  }

  #attempt(): void {
    const attempt = createSubscriber(this);
    this.#subscriber.add(attempt);
    this.#source.subscribe(attempt);
  }

  /** Gives false if there is to be no retry. */
  #scheduleRetry(error: unknown): boolean {
    const { maxRetries, shouldRetry, budget, maxRetryAfter, onRetry, scheduler } = this.#settings;
    const retry = ++this.#retries;
    const hasRetriesLeft = retry <= maxRetries;
    // The last failure costs a token too, so with a budget it has to be classified.
    if (!(hasRetriesLeft || budget) || !shouldRetry(error, retry)) return false;
    if (budget?.spend() === false || !hasRetriesLeft) return false;

    const now = scheduler.now();
    const minimum = readFailure(error, now).statedWait;
    if (minimum > maxRetryAfter || minimum === Infinity) return false;
    const delay = delayBefore(retry - 1, minimum, this.#settings);
    if (now + delay > this.#deadline) return false;

    onRetry?.({ error, retry, delay });
    if (!this.#subscriber.closed) this.#wait(delay, now + minimum);
    return true;
  }

  #wait(delay: number, earliest: number): void {
    const { retryNow, scheduler } = this.#settings;
    const waiting = new Subscription();
    const retry = (): void => {
      waiting.unsubscribe();
      this.#attempt();
    };
    this.#subscriber.add(waiting);
    waiting.add(wait(scheduler, delay, retry));
    if (!retryNow) return;

    // A value given during `subscribe` goes through the scheduler, or a source that fails at once would recurse.
    let isSubscribing = true;
    const trigger = createSubscriber({
      next: () => {
        trigger.unsubscribe();
        const left = Math.max(0, earliest - scheduler.now());
        if (left || isSubscribing) waiting.add(wait(scheduler, left, retry));
        else retry();
      },
      error: (error) => this.#subscriber.error(error),
      complete: noop,
    });
    waiting.add(trigger);
    retryNow.subscribe(trigger);
    isSubscribing = false;
  }
}
