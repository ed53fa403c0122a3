import { checkCount, refuse } from '../util/check';
import { toSettings, type CircuitBreakerOptions } from './breakerOptions';
import { CircuitBreaker } from './CircuitBreaker';

/** The options of each breaker in the group, and one more. */
export interface CircuitBreakerGroupOptions extends CircuitBreakerOptions {
  /**
   * Most breakers kept. The least recently used closed one is dropped first.
   * @default 1000
   */
  maxKeys?: number | undefined;
}

/**
 * One breaker for each host or route, made on first use.
 *
 * @example
 * const hosts = new CircuitBreakerGroup({ failureThreshold: 3 });
 * fetchJson(url).pipe(circuitBreak(hosts.get(new URL(url).host)));
 */
export class CircuitBreakerGroup {
  readonly #options: CircuitBreakerOptions;
  readonly #maxKeys: number;
  /** Least recently used first. */
  readonly #breakers = new Map<string | number, { breaker: CircuitBreaker; madeAtLastUse: number }>();
  #made = 0;

  constructor(options: CircuitBreakerGroupOptions = {}) {
    this.#options = toSettings('CircuitBreakerGroup', options);
    const { maxKeys = 1000 } = options;
    checkCount('CircuitBreakerGroup', 'maxKeys', maxKeys, 1);
    this.#maxKeys = maxKeys;
  }

  get(key: string | number): CircuitBreaker {
    // A `URL` would be a new key each time, and its breaker would never trip.
    if (typeof key !== 'string' && typeof key !== 'number') {
      refuse('CircuitBreakerGroup.get', 'key', 'a string or number', key);
    }
    const breaker = this.#breakers.get(key)?.breaker ?? this.#make();
    this.#breakers.delete(key);
    this.#breakers.set(key, { breaker, madeAtLastUse: this.#made });
    return breaker;
  }

  #make(): CircuitBreaker {
    if (this.#breakers.size === this.#maxKeys) this.#breakers.delete(this.#leastNeeded());
    this.#made++;
    return new CircuitBreaker(this.#options);
  }

  /** A tripped breaker that no one uses never closes. Kept for ever, such ones would crowd out all that are in use. */
  #leastNeeded(): string | number {
    for (const [key, { breaker, madeAtLastUse }] of this.#breakers) {
      const isAbandoned = breaker.state === 'half-open' && this.#made - madeAtLastUse > this.#maxKeys;
      if (isAbandoned || breaker.state === 'closed') return key;
    }
    return this.#breakers.keys().next().value!;
  }
}
