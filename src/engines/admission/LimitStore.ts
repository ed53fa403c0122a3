import type { Observable } from 'rxjs';
import type { Rate } from './RateWindow';

/**
 * Where limiters and pacers in many processes keep one quota. `redisStore` in `rxjs-steady/redis` makes one.
 * Times are in ms from now, so that only the store's own clock matters.
 */
export interface LimitStore {
  /**
   * In one atomic step, books the earliest start at which `cost` fits all the `rates`, and gives the `wait` until then.
   * During a pause it books nothing, and gives `isPaused` with the `wait` that is left.
   *
   * An error fails all the calls that wait, so any retries are the store's own. An observable is unsubscribed when no
   * call needs its answer.
   */
  reserve(
    rates: readonly Rate[],
    cost: number,
  ): PromiseLike<{ wait: number; isPaused?: boolean }> | Observable<{ wait: number; isPaused?: boolean }>;
  /** Begins a pause of `ms`, unless one that ends later has begun. An error is ignored. */
  pause(ms: number): PromiseLike<unknown> | Observable<unknown>;
}
