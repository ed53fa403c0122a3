import { checkCount, checkOptions, refuse } from '../util/check';
import { Pacer } from './Pacer';
import { toPacerSettings, type PacerOptions } from './pacerOptions';

/** The options of each pacer in the group, but for `store`, and one more. */
export interface PacerGroupOptions extends Omit<PacerOptions, 'store'> {
  /**
   * Most pacers kept, beyond those that have calls running or waiting. The least recently used is dropped first, and
   * one that is flowing before one that has learnt of a limit or an outage.
   * @default 1000
   */
  maxKeys?: number | undefined;
}

/** So that `get` takes constant time however many pacers are busy, it looks at no more than these for one to drop. */
const MOST_CANDIDATES = 64;

/**
 * One pacer for each host, channel or token, made on first use.
 *
 * @example
 * const hosts = new PacerGroup({ concurrency: 4 });
 * fetchJson(url).pipe(steady(hosts.get(new URL(url).host)));
 *
 * @see {@link Pacer}
 */
export class PacerGroup {
  /**
   * A function, so that it works behind a `Proxy`.
   * @internal
   */
  readonly pacerOf: (key: string | number) => Pacer;

  constructor(options?: PacerGroupOptions);
  /**
   * @param make - Makes a key's pacer, where keys have options of their own.
   * @internal
   */
  constructor(options: PacerGroupOptions, make: (key: string | number) => Pacer);
  constructor(options: PacerGroupOptions = {}, make?: (key: string | number) => Pacer) {
    checkOptions('PacerGroup', options);
    const { maxKeys = 1000, ...rest } = options;
    checkCount('PacerGroup', 'maxKeys', maxKeys, 1);
    const { rates, store } = toPacerSettings('PacerGroup', rest).ceilings;
    if (store) refuse('PacerGroup', 'store', 'left out, since all keys would share its one quota', store);
    /** Least recently used first. */
    const pacers = new Map<unknown, Pacer>();
    this.pacerOf = (key) => {
      const pacer = pacers.get(key) ?? make?.(key) ?? new Pacer({ ...rest, rate: rates });
      pacers.delete(key);
      while (pacers.size >= maxKeys && dropOne(pacers));
      pacers.set(key, pacer);
      return pacer;
    };
  }

  get(key: string | number): Pacer {
    // A `URL` would be a new key each time, and its pacer would never learn.
    if (typeof key !== 'string' && typeof key !== 'number') refuse('PacerGroup.get', 'key', 'a string or number', key);
    return this.pacerOf(key);
  }
}

/** Gives whether it found one. A busy pacer is in use, and so moves to the end. */
function dropOne(pacers: Map<unknown, Pacer>): boolean {
  let left = Math.min(pacers.size, MOST_CANDIDATES);
  let choice: unknown;
  for (const [key, pacer] of pacers) {
    if (!left--) break;
    const { state, running, queued } = pacer.snapshot();
    if (running || queued) {
      pacers.delete(key);
      pacers.set(key, pacer);
    } else if (state === 'flowing') {
      return pacers.delete(key);
    } else {
      choice ??= key;
    }
  }
  return pacers.delete(choice);
}
