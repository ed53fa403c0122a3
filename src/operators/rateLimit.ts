import type { Observable } from 'rxjs';
import type { LimitedCallSettings } from '../engines/admission/LimiterGate';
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
  options?: RateLimitOptions,
): <T>(source: Observable<T>) => Observable<T> {
  const { fn } = DEFAULTS;
  const gate = (limiter as RateLimiter | undefined)?.limiterGate?.();
  if (!gate) refuse(fn, 'limiter', 'a RateLimiter that calls share', limiter);
  const settings = options === undefined ? DEFAULTS : toSettings(options);
  gate.ceilings.checkCost(fn, settings.cost);
  return (source) => withSignal(signalOf(source), (subscriber) => gate.enter(source, subscriber, settings));
}

/** Every waiting call keeps its settings, so those with no options share these. */
const DEFAULTS: LimitedCallSettings<unknown> = { fn: 'rateLimit', cost: 1, priority: 0 };

function toSettings(options: RateLimitOptions): LimitedCallSettings<unknown> {
  const { fn } = DEFAULTS;
  checkOptions(fn, options);
  const { cost = DEFAULTS.cost, priority = DEFAULTS.priority, ...others } = options;
  checkNoOthers(fn, others);
  checkWeight(fn, cost, priority);
  return { fn, cost, priority };
}
