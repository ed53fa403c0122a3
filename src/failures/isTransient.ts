import { readFailure } from './readFailure';

/** A test of an error. It is written as a method, so that a caller who knows the error's type may declare it. */
export type ErrorTest<Rest extends unknown[] = []> = { test(error: unknown, ...rest: Rest): boolean }['test'];

/**
 * Whether the same call might succeed later. It is the default test of `retryBackoff`, `CircuitBreaker` and `Pacer`.
 * It reads shape, and so knows the errors of this package, `fetch`, Angular, and the common HTTP clients and API SDKs.
 *
 * - True: status 408, 425, 429, and 5xx but 501 and 505; a 403 that states a wait; throttling errors; network
 *   failures; timeouts; errors it does not recognise.
 * - False: any other status; aborts; bad certificates; bodies that fail a schema or a limit; programmers' mistakes.
 *
 * An error that only wraps a `cause` is judged by it, and an `AggregateError` is transient if one of its errors is.
 *
 * @example
 * retryBackoff({ shouldRetry: (error) => isTransient(error) || isLockConflict(error) });
 */
export function isTransient(error: unknown): boolean {
  // The time bears only on how long a wait is.
  return readFailure(error, 0).isTransient;
}
