import { BreakerCache } from '../engines/breaker/BreakerCache';
import { checkCount, refuse } from '../util/check';
import { toSettings, type CircuitBreakerOptions } from './breakerOptions';
import { CircuitBreaker } from './CircuitBreaker';

/** The options of each breaker in the group, and one more. */
export interface CircuitBreakerGroupOptions extends CircuitBreakerOptions {
  /**
   * Most breakers kept. The least recently used closed one is dropped first, while closed ones are half or more.
   * @default 1000
   */
  maxKeys?: number | undefined;
}

/**
 * One breaker for each host or route, made on first use.
 *
 * When it is full, it drops the least recently used closed breaker, since the others hold more knowledge. So that dead
 * hosts do not crowd out live ones, it drops an open or half-open one instead if none is closed, or if more than half
 * of `maxKeys` are such and have gone unused for longer. A half-open one that has gone unused while more than `maxKeys`
 * others were made counts as closed.
 *
 * @example
 * const hosts = new CircuitBreakerGroup({ failureThreshold: 3 });
 * fetchJson(url).pipe(circuitBreak(hosts.get(new URL(url).host)));
 */
export class CircuitBreakerGroup {
  /**
   * A function, so that it works behind a `Proxy`.
   * @internal
   */
  readonly cache: () => BreakerCache<CircuitBreaker>;

  constructor(options: CircuitBreakerGroupOptions = {}) {
    const settings = toSettings('CircuitBreakerGroup', options);
    const { maxKeys = 1000 } = options;
    checkCount('CircuitBreakerGroup', 'maxKeys', maxKeys, 1);
    const cache = new BreakerCache(maxKeys, () => new CircuitBreaker(settings));
    this.cache = () => cache;
  }

  get(key: string | number): CircuitBreaker {
    // A `URL` would be a new key each time, and its breaker would never trip.
    if (typeof key !== 'string' && typeof key !== 'number') {
      refuse('CircuitBreakerGroup.get', 'key', 'a string or number', key);
    }
    return this.cache().get(key);
  }
}
