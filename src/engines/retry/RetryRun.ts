import { noop, Subscription, type Observable, type Observer, type SchedulerLike, type Subscriber } from 'rxjs';
import { readFailure } from '../../failures/readFailure';
import { statedWaitOf, type WaitReader } from '../../failures/statedWaitOf';
import { answerOf, ignoreResult } from '../../util/callbacks';
import { captureContext } from '../../util/captureContext';
import { isThenable } from '../../util/promises';
import { createSubscriber, runDetached } from '../../util/subscribers';
import { subscribeTo } from '../../util/subscribeTo';
import { wait } from '../../util/wait';
import type { Link, SentRequest } from '../link/chain';
import { RequestLog } from '../link/RequestLog';
import { abortedBeforeWait, failWithReason, onAbortOfWait } from '../link/signals';
import { delayBefore, type Backoff } from './backoff';

/** What `onRetry` is told before a wait. */
export interface RetryEvent {
  readonly error: unknown;
  /** The number of the coming retry, from 1. */
  readonly retry: number;
  /** The ms until it. */
  readonly delay: number;
  /** The ms that the server asked for, which `retryNow` cannot shorten. It is absent if no wait was stated. */
  readonly minimum?: number;
}

export interface RetrySettings<T> extends Backoff {
  readonly maxRetries: number;
  readonly shouldRetry: (error: unknown, retry: number) => boolean | PromiseLike<boolean>;
  readonly idempotent: boolean;
  readonly retryAfter: WaitReader | undefined;
  readonly maxRetryAfter: number;
  readonly maxElapsed: number | undefined;
  readonly resetOnSuccess: boolean | ((value: T) => boolean);
  readonly onRetry: ((event: RetryEvent) => void) | undefined;
  readonly retryNow: Observable<unknown> | undefined;
  readonly budget: { spend(): boolean; refund(): void } | undefined;
  readonly scheduler: SchedulerLike;
}

/** One subscription to `retryBackoff`. It is the observer of each attempt in turn. */
export class RetryRun<T> implements Observer<T>, Link {
  steadySignals: readonly AbortSignal[] | undefined;
  readonly #source: Observable<T>;
  readonly #subscriber: Subscriber<T>;
  readonly #settings: RetrySettings<T>;
  #current: Subscription | undefined;
  /** Those of the current attempt, once it has made one. */
  #requests: RequestLog | undefined;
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

  get destination(): object {
    return this.#subscriber;
  }

  steadyHear(request: SentRequest, isPiped: boolean): void {
    if (isPiped) this.steadySignals = undefined;
    (this.#requests ??= new RequestLog()).hear(request, isPiped);
  }

  next(value: T): void {
    const { resetOnSuccess } = this.#settings;
    try {
      if (typeof resetOnSuccess !== 'function' || answerOf('retryBackoff', 'resetOnSuccess', resetOnSuccess(value))) {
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
    if (this.#requests?.hasSignals) {
      runDetached(() => this.#current!.unsubscribe());
      this.steadySignals = this.#requests.liveSignals();
    }
    this.#failUnless(() => this.#consider(error), error);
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
    const attempt = (this.#current = createSubscriber(this));
    this.#requests = undefined;
    this.#subscriber.add(attempt);
    subscribeTo(this.#source, attempt);
  }

  /** Passes the error on unless `goesOn` gives true. What a callback throws takes the error's place. */
  #failUnless(goesOn: () => boolean, error: unknown): void {
    try {
      if (goesOn()) return;
    } catch (thrown) {
      error = thrown;
    }
    this.#subscriber.error(error);
  }

  /** Gives false if there is to be no retry, and true if one is scheduled or `shouldRetry` has yet to answer. */
  #consider(error: unknown): boolean {
    const { maxRetries, idempotent, shouldRetry, budget, scheduler } = this.#settings;
    const retry = ++this.#retries;
    const isSafe =
      idempotent || !(readFailure(error, scheduler.now()).mayBeCarriedOut || this.#requests?.hidesWrite(error));
    const isAllowed = retry <= maxRetries && isSafe;
    // The last failure costs a token too, so with a budget it has to be classified.
    if (!isAllowed && !budget) return false;

    const actOn = (isWorthIt: boolean): boolean =>
      isWorthIt && budget?.spend() !== false && isAllowed && this.#scheduleRetry(error, retry);
    const answer = shouldRetry(error, retry);
    if (!isThenable(answer)) return actOn(answer);

    const resume = (goesOn: () => boolean, reason: unknown): void => {
      if (!this.#subscriber.closed) runDetached(() => this.#failUnless(goesOn, reason));
    };
    Promise.resolve(answer).then(
      (isWorthIt) => resume(() => actOn(isWorthIt), error),
      (thrown) => resume(() => false, thrown),
    );
    return true;
  }

  /** Gives false if the wait would be too long. */
  #scheduleRetry(error: unknown, retry: number): boolean {
    const { retryAfter, maxRetryAfter, onRetry, scheduler } = this.#settings;
    const now = scheduler.now();
    const minimum = statedWaitOf('retryBackoff', retryAfter, error, readFailure(error, now));
    if (minimum > maxRetryAfter || minimum === Infinity) return false;
    const delay = delayBefore(retry - 1, minimum, this.#settings);
    if (now + delay > this.#deadline) return false;

    ignoreResult(onRetry?.(minimum ? { error, retry, delay, minimum } : { error, retry, delay }));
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
    const abort = (signal: AbortSignal): void => failWithReason(this.#subscriber, signal);
    // `onRetry` may have aborted, or the caller while `shouldRetry` was making up its mind.
    const aborted = abortedBeforeWait(this.#source, this.steadySignals);
    if (aborted) return abort(aborted);
    const context = captureContext();
    this.#subscriber.add(waiting);
    waiting.add(wait(scheduler, delay, retry));
    waiting.add(
      onAbortOfWait(this.#source, this.#subscriber, this.steadySignals, (signal) =>
        context.runInAsyncScope(() => abort(signal)),
      ),
    );
    if (!retryNow) return;

    // A value given during `subscribe` goes through the scheduler, or a source that fails at once would recurse.
    let isSubscribing = true;
    const cutShort = (): void => {
      trigger.unsubscribe();
      const left = Math.max(0, earliest - scheduler.now());
      if (left || isSubscribing) waiting.add(wait(scheduler, left, retry));
      else retry();
    };
    const trigger = createSubscriber({
      next: () => context.runInAsyncScope(cutShort),
      error: (error) => context.runInAsyncScope(() => this.#subscriber.error(error)),
      complete: noop,
    });
    waiting.add(trigger);
    subscribeTo(retryNow, trigger);
    isSubscribing = false;
  }
}
