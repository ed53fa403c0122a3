import { LinkedList, type Linked } from '../../util/LinkedList';
import type { CircuitState } from './circuit';

interface Entry<B> extends Linked<Entry<B>> {
  readonly key: unknown;
  readonly breaker: B;
  isSetAside: boolean;
  madeAtLastUse: number;
}

/**
 * Keeps a bounded number of breakers. A tripped one holds more knowledge than a closed one, and so outlasts it. But
 * tripped ones may keep only half of the room, or the hosts that are alive would evict each other.
 */
export class BreakerCache<B extends { readonly state: CircuitState }> {
  readonly #maxKeys: number;
  readonly #create: () => B;
  readonly #entries = new Map<unknown, Entry<B>>();
  /** Least recently used first. */
  readonly #recent = new LinkedList<Entry<B>>();
  /** Those found tripped when their turn came to go. They wait here, so that no search passes them twice. */
  readonly #setAside = new LinkedList<Entry<B>>();
  #setAsideCount = 0;
  #made = 0;

  constructor(maxKeys: number, create: () => B) {
    this.#maxKeys = maxKeys;
    this.#create = create;
  }

  get(key: unknown): B {
    let entry = this.#entries.get(key);
    if (entry) this.#unlink(entry);
    else entry = this.#make(key);
    entry.madeAtLastUse = this.#made;
    this.#recent.push(entry);
    return entry.breaker;
  }

  #make(key: unknown): Entry<B> {
    if (this.#entries.size === this.#maxKeys) {
      const evicted = this.#leastNeeded();
      this.#unlink(evicted);
      this.#entries.delete(evicted.key);
    }
    this.#made++;
    const breaker = this.#create();
    const entry = { key, breaker, isSetAside: false, madeAtLastUse: 0, previous: undefined, next: undefined };
    this.#entries.set(key, entry);
    return entry;
  }

  #leastNeeded(): Entry<B> {
    const recent = this.#recent;
    for (let entry; (entry = recent.head) && !this.#isSpare(entry);) {
      recent.remove(entry);
      this.#setAside.push(entry);
      entry.isSetAside = true;
      this.#setAsideCount++;
    }
    const oldest = this.#setAside.head;
    return oldest && (this.#setAsideCount > this.#maxKeys / 2 || this.#isSpare(oldest)) ? oldest : recent.head!;
  }

  /** A tripped breaker that no one uses never closes, so in the end it counts as closed. */
  #isSpare({ breaker: { state }, madeAtLastUse }: Entry<B>): boolean {
    return state === 'closed' || (state === 'half-open' && this.#made - madeAtLastUse > this.#maxKeys);
  }

  #unlink(entry: Entry<B>): void {
    (entry.isSetAside ? this.#setAside : this.#recent).remove(entry);
    if (entry.isSetAside) this.#setAsideCount--;
    entry.isSetAside = false;
  }
}
