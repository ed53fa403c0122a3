import type { Observable } from 'rxjs';
import { signalOf, withSignal } from '../engines/link/signals';
import { checkWeight, type WeightOptions } from '../policies/ceilingOptions';
import type { RateLimiter } from '../policies/RateLimiter';
import { checkNoOthers, checkOptions, refuse } from '../util/check';

/** The options of `rateLimit`. */
export type RateLimitOptions = WeightOptions;

/**
 * Waits for a permit from the limiter, and then subscribes to the source. With a permit free it does so at once.
 * It never retries. A `retryBackoff` after it makes each retry wait for a permit too.
 *
 * ```text
 * call 1  -a|
 * call 2     -b|
 * call 3        -c|     all three come at 0; rate: { limit: 1, interval: 3 }
 * ```
 *
 * @example
 * const api = new RateLimiter({ rate: { limit: 10, interval: 1000 } });
 * const load = (url: string) => fetchJson<Chapter>(url).pipe(rateLimit(api));
 *
 * @see {@link RateLimiter}, and {@link steady} for limits that are not known.
 */
export function rateLimit(
  limiter: RateLimiter,
  options: RateLimitOptions = {},
): <T>(source: Observable<T>) => Observable<T> {
  const fn = 'rateLimit';
  const gate = (limiter as RateLimiter | undefined)?.limiterGate?.();
  if (!gate) refuse(fn, 'limiter', 'a RateLimiter that calls share', limiter);
  checkOptions(fn, options);
  const { cost = 1, priority = 0, ...others } = options;
  checkNoOthers(fn, others);
  checkWeight(fn, cost, priority);
  gate.ceilings.checkCost(fn, cost);

  const settings = { fn, cost, priority };
  return (source) => withSignal(signalOf(source), (subscriber) => gate.enter(source, subscriber, settings));
}
