import type { Pacer } from 'rxjs-steady';

/** How many pacers are kept, for what they have learnt, while nothing holds them. */
const MAX_IDLE = 1000;

/** A pacer that stays its origin's until `release` is called, once. */
export interface Lease {
  readonly pacer: Pacer;
  readonly release: () => void;
}

/** One pacer for each origin. Only one that nothing holds is ever dropped, so an origin never has two at work. */
export class PacerPool {
  readonly #make: (origin: string) => Pacer;
  readonly #held = new Map<string, { pacer: Pacer; leases: number }>();
  /** Least recently used first. */
  readonly #idle = new Map<string, Pacer>();

  constructor(make: (origin: string) => Pacer) {
    this.#make = make;
  }

  lease(origin: string): Lease {
    const entry = this.#held.get(origin) ?? { pacer: this.#idle.get(origin) ?? this.#make(origin), leases: 0 };
    this.#idle.delete(origin);
    this.#held.set(origin, entry);
    entry.leases++;
    return {
      pacer: entry.pacer,
      release: () => {
        if (--entry.leases === 0) this.#setAside(origin, entry.pacer);
      },
    };
  }

  #setAside(origin: string, pacer: Pacer): void {
    this.#held.delete(origin);
    this.#idle.set(origin, pacer);
    if (this.#idle.size > MAX_IDLE) this.#idle.delete(this.#idle.keys().next().value!);
  }
}
