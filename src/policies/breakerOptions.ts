import { asyncScheduler, type SchedulerLike } from 'rxjs';
import type { FailureRate } from '../engines/breaker/failureCounters';
import type { BreakerSettings } from '../engines/breaker/BreakerGate';
import {
  checkBoolean,
  checkCount,
  checkFunction,
  checkNumber,
  checkOptions,
  checkPositive,
  checkScheduler,
} from '../util/check';
import { isTransient, type ErrorTest } from '../failures/isTransient';

/** The options of a `CircuitBreaker`. Times are ms. */
export interface CircuitBreakerOptions {
  /**
   * The consecutive failures that open it.
   * @default 5
   */
  failureThreshold?: number | undefined;
  /**
   * Opens it on the share of failures in a sliding time window, instead of on `failureThreshold`.
   * @default none
   */
  failureRate?: FailureRate | undefined;
  /**
   * How long it stays open. A function is given 1 the first time, and one more each time that a probe fails.
   * @default 60_000
   */
  resetTimeout?: number | ((timesOpenedInARow: number) => number) | undefined;
  /**
   * The calls let in when it is half-open. All must succeed to close it, and one failure opens it again.
   * @default 1
   */
  halfOpenProbes?: number | undefined;
  /**
   * A probe with no verdict by then loses its permit to the next caller.
   * @default 30_000
   */
  probeTimeout?: number | undefined;
  /**
   * Whether an error counts against the server. Any other error is neutral.
   * @default isTransient
   */
  isFailure?: ErrorTest | undefined;
  /**
   * Whether a single failure with `Retry-After` opens it for that long, up to 5 minutes.
   * @default false
   */
  openOnRetryAfter?: boolean | undefined;
  /** @default asyncScheduler */
  scheduler?: SchedulerLike | undefined;
}

/** Checks the options, and copies them with their defaults. */
export function toSettings(fn: string, options: CircuitBreakerOptions): BreakerSettings {
  checkOptions(fn, options);
  const {
    failureThreshold = 5,
    failureRate,
    resetTimeout = 60_000,
    halfOpenProbes = 1,
    probeTimeout = 30_000,
    isFailure = isTransient,
    openOnRetryAfter = false,
    scheduler = asyncScheduler,
  } = options;

  checkCount(fn, 'failureThreshold', failureThreshold, 1);
  if (failureRate !== undefined) {
    checkOptions(fn, failureRate, 'failureRate');
    checkPositive(fn, 'failureRate.threshold', failureRate.threshold, 1);
    checkPositive(fn, 'failureRate.window', failureRate.window);
    checkCount(fn, 'failureRate.minimumCalls', failureRate.minimumCalls, 1);
  }
  if (typeof resetTimeout !== 'function') checkNumber(fn, 'resetTimeout', resetTimeout, 0);
  checkCount(fn, 'halfOpenProbes', halfOpenProbes, 1);
  checkPositive(fn, 'probeTimeout', probeTimeout);
  checkFunction(fn, 'isFailure', isFailure);
  checkBoolean(fn, 'openOnRetryAfter', openOnRetryAfter);
  checkScheduler(fn, scheduler);

  return {
    failureThreshold,
    failureRate: failureRate && { ...failureRate },
    resetTimeout,
    halfOpenProbes,
    probeTimeout,
    isFailure,
    openOnRetryAfter,
    scheduler,
  };
}
