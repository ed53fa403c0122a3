import { Observable, type MonoTypeOperatorFunction } from 'rxjs';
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
 * @example
 * fetchJson<Chapter>(url, { timeout: 5000 }).pipe(circuitBreak(api), retryBackoff({ maxRetries: 5 }));
 *
 * @typeParam V - What the options are written for. Options shared between streams do not widen `T`.
 * @see {@link isTransient}, {@link RetryBudget} and {@link circuitBreak}
 */
export function retryBackoff<T extends V, V = T>(options: RetryBackoffOptions<V> = {}): MonoTypeOperatorFunction<T> {
  const settings = toSettings<T>(options);
  return (source) => new Observable((subscriber) => new RetryRun(source, subscriber, settings).run());
}
