import type { MonoTypeOperatorFunction, Observable } from 'rxjs';
import { signalOf, withSignal } from '../engines/link/signals';
import { RetryRun } from '../engines/retry/RetryRun';
import { toSettings, type RetryBackoffOptions } from '../policies/retryOptions';

export type { RetryBackoffOptions };

/**
 * Subscribes again after a transient error, with waits that grow, are jittered and respect `Retry-After`.
 * When it gives up, the last error passes unchanged.
 *
 * ```text
 * attempt 1  -#
 * attempt 2     -#
 * attempt 3          -a|
 * result     ---------a|     initialInterval: 2, jitter: 'none'
 * ```
 *
 * - Each subscription counts its own retries, so one operator can serve many streams.
 * - Delays are rounded down to whole ms, and are at most 2^31 - 1. Even a delay of 0 goes through the scheduler.
 * - A bare number is refused as the options, because it means a count to RxJS's `retry` and a delay to backoff-rxjs.
 * - `onRetry` may be `async`, but is not awaited, and its rejection goes to RxJS's `config.onUnhandledError`. A
 *   `shouldRetry` that rejects fails the stream. A promise from any other callback is a `TypeError`.
 * - With `idempotent: false`, no error is retried once a POST or PATCH by `fetchJson` or `fetchAs` in the same attempt
 *   may have been carried out.
 *
 * @example
 * fetchJson<Chapter>(url, { timeout: 5000 }).pipe(circuitBreak(api), retryBackoff({ maxRetries: 5 }));
 *
 * @see {@link isTransient}, {@link RetryBudget} and {@link circuitBreak}
 */
export function retryBackoff(
  options?: RetryBackoffOptions & { resetOnSuccess?: boolean | undefined },
): <T>(source: Observable<T>) => Observable<T>;
/** Retries with options that are declared as `RetryBackoffOptions`, and so suit values of any type. */
export function retryBackoff<O extends RetryBackoffOptions = never>(
  options: RetryBackoffOptions extends O ? O : never,
): <T>(source: Observable<T>) => Observable<T>;
/**
 * Retries with options that look at the values.
 *
 * @typeParam V - What the options are written for. Options shared between streams do not widen `T`.
 */
export function retryBackoff<T extends V, V = T>(options?: RetryBackoffOptions<V>): MonoTypeOperatorFunction<T>;
export function retryBackoff<T>(options: RetryBackoffOptions<T> = {}): MonoTypeOperatorFunction<T> {
  const settings = toSettings(options);
  return (source) => withSignal(signalOf(source), (subscriber) => new RetryRun(source, subscriber, settings).run());
}
