import type { Origin } from './Origin';

/** How many pacers are kept, for what they have learnt, while nothing holds them. */
const MAX_IDLE = 1000;

/** A pacer that stays its origin's until `release` is called, once. */
export interface Lease {
  readonly origin: Origin;
  readonly release: () => void;
}

/** One pacer for each origin. Only one that nothing holds is ever dropped, so an origin never has two at work. */
export class PacerPool {
  readonly #make: (name: string) => Origin;
  readonly #held = new Map<string, { origin: Origin; leases: number }>();
  /** Least recently used first. */
  readonly #idle = new Map<string, Origin>();

  constructor(make: (name: string) => Origin) {
    this.#make = make;
  }

  lease(name: string): Lease {
    const entry = this.#held.get(name) ?? { origin: this.#idle.get(name) ?? this.#make(name), leases: 0 };
    this.#idle.delete(name);
    this.#held.set(name, entry);
    entry.leases++;
    return {
      origin: entry.origin,
      release: () => {
        if (--entry.leases === 0) this.#setAside(name, entry.origin);
      },
    };
  }

  #setAside(name: string, origin: Origin): void {
    this.#held.delete(name);
    this.#idle.set(name, origin);
    if (this.#idle.size > MAX_IDLE) this.#idle.delete(this.#idle.keys().next().value!);
  }
}
