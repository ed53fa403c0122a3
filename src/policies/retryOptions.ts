import { asyncScheduler, isObservable, type Observable, type SchedulerLike } from 'rxjs';
import {
  checkBoolean,
  checkChoice,
  checkCount,
  checkFunction,
  checkNumber,
  checkOptionalFunction,
  checkOptions,
  checkScheduler,
  refuse,
} from '../util/check';
import type { RetryEvent, RetrySettings } from '../engines/retry/RetryRun';
import { isTransient } from '../failures/isTransient';
import type { WaitReader } from '../failures/statedWaitOf';
import type { RetryBudget } from './RetryBudget';

/** It is written as a method, so that a caller who knows the error's type may declare it. */
type RetryTest = { test(error: unknown, retry: number): boolean | PromiseLike<boolean> }['test'];

/** The options of `retryBackoff`. Times are ms. */
export interface RetryBackoffOptions<T = unknown> {
  /**
   * Most retries after the first attempt; `Infinity` is allowed.
   * @default 3
   */
  maxRetries?: number | undefined;
  /**
   * The base delay is `min(maxInterval, initialInterval × factor^n)`, with n from 0.
   * @default 1000
   */
  initialInterval?: number | undefined;
  /** @default 2 */
  factor?: number | undefined;
  /** @default 30_000 */
  maxInterval?: number | undefined;
  /**
   * Replaces `initialInterval × factor^n`. It is still capped by `maxInterval`, and jittered.
   * @default that formula
   */
  backoffDelay?: ((n: number, initialInterval: number) => number) | undefined;
  /**
   * `'full'` waits a random part of the base delay, `'equal'` half of it and a random part of the rest, `'none'` all.
   * @default 'full'
   */
  jitter?: 'full' | 'equal' | 'none' | undefined;
  /**
   * Whether an error is worth a retry. `retry` counts from 1. A promise is awaited, and the wait begins after it.
   * @default isTransient
   */
  shouldRetry?: RetryTest | undefined;
  /**
   * If false, a call is sent again only when the server cannot have carried it out: a refusal, or a connection never
   * made. `shouldRetry` has to agree as well.
   * @default true
   */
  idempotent?: boolean | undefined;
  /**
   * Reads the wait that an error states, for an API with a way of its own. `undefined` falls back to the default.
   * @default `Retry-After` and the like
   */
  retryAfter?: WaitReader | undefined;
  /**
   * A stated wait is a minimum, and so is the `retryAfter` of a `CircuitOpenError` that `shouldRetry` accepts.
   * One above this limit ends the retries.
   * @default 60_000
   */
  maxRetryAfter?: number | undefined;
  /**
   * No wait is begun that would end later than this after subscription.
   * @default none
   */
  maxElapsed?: number | undefined;
  /**
   * Whether a value restarts the count, the delay and `maxElapsed`.
   * @default false
   */
  resetOnSuccess?: boolean | ((value: T) => boolean) | undefined;
  /**
   * Called before each wait, for logs and countdowns.
   * @default none
   */
  onRetry?: ((event: RetryEvent) => void) | undefined;
  /**
   * A value from this cuts the current wait short, but not below the server's minimum.
   * @default none
   */
  retryNow?: Observable<unknown> | undefined;
  /**
   * A budget shared with other calls.
   * @default none
   */
  budget?: RetryBudget | undefined;
  /** @default asyncScheduler */
  scheduler?: SchedulerLike | undefined;
  /** @default Math.random */
  random?: (() => number) | undefined;
}

export function toSettings<T>(options: RetryBackoffOptions<T>): RetrySettings<T> {
  const fn = 'retryBackoff';
  // A bare number is a count to RxJS's `retry` and a delay to backoff-rxjs, so neither can be assumed.
  if (typeof options === 'number') refuse(fn, 'options', '{ maxRetries } or { initialInterval }', options);
  checkOptions(fn, options);
  const {
    maxRetries = 3,
    initialInterval = 1000,
    factor = 2,
    maxInterval = 30_000,
    backoffDelay,
    jitter = 'full',
    shouldRetry = isTransient,
    idempotent = true,
    retryAfter,
    maxRetryAfter = 60_000,
    maxElapsed,
    resetOnSuccess = false,
    onRetry,
    retryNow,
    budget,
    scheduler = asyncScheduler,
    random = Math.random,
  } = options;

  checkCount(fn, 'maxRetries', maxRetries, 0);
  checkNumber(fn, 'initialInterval', initialInterval, 0);
  checkNumber(fn, 'factor', factor, 1);
  checkNumber(fn, 'maxInterval', maxInterval, 0);
  checkOptionalFunction(fn, 'backoffDelay', backoffDelay);
  checkChoice(fn, 'jitter', jitter, ['full', 'equal', 'none']);
  checkFunction(fn, 'shouldRetry', shouldRetry);
  checkBoolean(fn, 'idempotent', idempotent);
  checkOptionalFunction(fn, 'retryAfter', retryAfter);
  checkNumber(fn, 'maxRetryAfter', maxRetryAfter, 0);
  if (maxElapsed !== undefined) checkNumber(fn, 'maxElapsed', maxElapsed, 0);
  if (typeof resetOnSuccess !== 'boolean' && typeof resetOnSuccess !== 'function') {
    refuse(fn, 'resetOnSuccess', 'true, false or a function', resetOnSuccess);
  }
  checkOptionalFunction(fn, 'onRetry', onRetry);
  if (retryNow !== undefined && !isObservable(retryNow)) refuse(fn, 'retryNow', 'an observable', retryNow);
  if (budget !== undefined && !budget?.spend) refuse(fn, 'budget', 'a RetryBudget', budget);
  checkScheduler(fn, scheduler);
  checkFunction(fn, 'random', random);

  return {
    maxRetries,
    initialInterval,
    factor,
    maxInterval,
    backoffDelay,
    jitter,
    shouldRetry,
    idempotent,
    retryAfter,
    maxRetryAfter,
    maxElapsed,
    resetOnSuccess,
    onRetry,
    retryNow,
    budget,
    scheduler,
    random,
  };
}
