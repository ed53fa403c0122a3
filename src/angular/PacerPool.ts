import { PacerGroup, type Pacer } from 'rxjs-steady';
import type { Origin } from './Origin';

/** A `PacerGroup` in which each origin has options of its own, and a pacer that has been injected is never replaced. */
export class PacerPool {
  readonly #group: PacerGroup;
  readonly #origins = new WeakMap<Pacer, Origin>();
  readonly #pinned = new Map<unknown, { pacer: Pacer; pins: number }>();

  constructor(make: (name: string) => Origin) {
    const makePacer = (name: string): Pacer => {
      const origin = make(name);
      this.#origins.set(origin.pacer, origin);
      return origin.pacer;
    };
    this.#group = new PacerGroup({}, (name) => this.#pinned.get(name)?.pacer ?? makePacer(name as string));
  }

  get(name: string): Origin {
    return this.#origins.get(this.#group.get(name))!;
  }

  /** Gives a pacer that stays its origin's until `unpin` is called, once. */
  pin(name: string): { pacer: Pacer; unpin: () => void } {
    const entry = this.#pinned.get(name) ?? { pacer: this.#group.get(name), pins: 0 };
    this.#pinned.set(name, entry);
    entry.pins++;
    return {
      pacer: entry.pacer,
      unpin: () => {
        // The group may have dropped it, and takes it back as the one that was used last.
        this.#group.get(name);
        if (--entry.pins === 0) this.#pinned.delete(name);
      },
    };
  }
}
