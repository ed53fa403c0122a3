import { asyncScheduler, type SchedulerLike } from 'rxjs';
import { LimiterGate } from '../engines/admission/LimiterGate';
import { checkOptions, checkScheduler, refuse } from '../util/check';
import { toCeilings, type CeilingOptions } from './ceilingOptions';

/** The options of a `RateLimiter`. It needs `rate`, `concurrency` or both. */
export interface RateLimiterOptions extends CeilingOptions {
  /** @default asyncScheduler */
  scheduler?: SchedulerLike | undefined;
}

/** A limiter's condition as plain data. */
export interface RateLimiterSnapshot {
  readonly running: number;
  readonly queued: number;
}

/**
 * The known limits of one server. Make one, keep it, and pass it to `rateLimit` in every call to that server.
 * It holds a timer only while a call waits on it.
 *
 * A rate remembers the starts of one `interval`, with at most one entry for each ms. A clock that is set back lengthens
 * no wait, though a step of a second or less can go unseen. One that is set forward counts as time that has passed.
 *
 * @example
 * const api = new RateLimiter({ rate: { limit: 100, interval: 60_000 }, concurrency: 4 });
 *
 * @see {@link rateLimit}, and {@link Pacer} for limits that are not known.
 */
export class RateLimiter {
  /**
   * A function, so that it works behind a `Proxy`.
   * @internal
   */
  readonly limiterGate: () => LimiterGate;

  constructor(options: RateLimiterOptions) {
    const name = 'RateLimiter';
    checkOptions(name, options);
    const { scheduler = asyncScheduler, ...rest } = options;
    checkScheduler(name, scheduler);
    const ceilings = toCeilings(name, rest);
    if (!ceilings.rates.length) {
      if (rest.store) refuse(name, 'rate', 'given with a store, which shares no concurrency', rest.rate);
      if (rest.concurrency === undefined) refuse(name, 'rate or concurrency', 'given', rest.rate);
    }
    const gate = new LimiterGate(ceilings, scheduler);
    this.limiterGate = () => gate;
  }

  snapshot(): RateLimiterSnapshot {
    const { ceilings, queue } = this.limiterGate();
    return { running: ceilings.running, queued: queue.size };
  }
}
