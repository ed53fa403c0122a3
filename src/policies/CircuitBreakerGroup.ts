import { checkCount, refuse } from '../core/check';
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
  readonly #breakers = new Map<string | number, CircuitBreaker>();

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
    const breakers = this.#breakers;
    const breaker = breakers.get(key) ?? new CircuitBreaker(this.#options);
    breakers.delete(key);
    if (breakers.size === this.#maxKeys) breakers.delete(this.#leastNeeded());
    breakers.set(key, breaker);
    return breaker;
  }

  #leastNeeded(): string | number {
    for (const [key, { state }] of this.#breakers) {
      if (state === 'closed') return key;
    }
    return this.#breakers.keys().next().value!;
  }
}
