import type { CeilingSettings } from '../engines/admission/Ceilings';
import type { LimitStore } from '../engines/admission/LimitStore';
import type { Rate } from '../engines/admission/RateWindow';
import { checkCount, checkNoOthers, checkNumber, checkOptions, refuse, refuseNumber } from '../util/check';

/** The limits of a server that are known. */
export interface CeilingOptions {
  /**
   * No span of `interval` ms has starts that cost more than `limit`. All in an array hold together.
   * `{ limit: 1, interval: 100 }` spaces calls evenly.
   * @default none
   */
  rate?: Rate | readonly Rate[] | undefined;
  /**
   * Most calls running at once, over all streams.
   * @default none
   */
  concurrency?: number | undefined;
  /**
   * Most calls waiting. One more fails with a `QueueOverflowError`, so 0 refuses rather than waits.
   * @default 1_000_000
   */
  maxQueued?: number | undefined;
  /**
   * Shares `rate`, and the waits that the server states, with all who use the same store in any process. Each call then
   * waits for the store's answer. `concurrency` is not shared.
   * @default none
   */
  store?: LimitStore | undefined;
}

/** What a call is worth beside others. */
export interface WeightOptions {
  /**
   * What the call counts for against each `rate`.
   * @default 1
   */
  cost?: number | undefined;
  /**
   * Higher goes first. Equals go in order of arrival.
   * @default 0
   */
  priority?: number | undefined;
}

/** Checks the options, and copies them with their defaults. It refuses any other option. */
export function toCeilings(name: string, options: CeilingOptions): CeilingSettings {
  const { rate = [], concurrency = Infinity, maxQueued = 1_000_000, store, ...others } = options;
  checkNoOthers(name, others);
  checkCount(name, 'concurrency', concurrency, 1);
  if (store !== undefined && (typeof store?.reserve !== 'function' || typeof store.pause !== 'function')) {
    refuse(name, 'store', 'a LimitStore', store);
  }
  // Every call waits for a store's answer, so with no room to wait none could start.
  checkCount(name, store ? 'maxQueued with a store' : 'maxQueued', maxQueued, store ? 1 : 0);
  const rates = ([] as Rate[]).concat(rate).map((each) => toRate(name, each));
  return { name, rates, concurrency, maxQueued, store };
}

export function checkWeight(fn: string, cost: number, priority: number): void {
  if (!Number.isFinite(cost) || cost < 0) refuseNumber(fn, 'cost', 'a finite number of 0 or more', cost);
  checkNumber(fn, 'priority', priority, -Infinity);
}

function toRate(name: string, rate: Rate): Rate {
  checkOptions(name, rate, 'rate');
  const { limit, interval, ...others } = rate;
  checkNoOthers(name, others, 'rate.');
  for (const [key, value] of Object.entries({ limit, interval })) {
    if (!Number.isFinite(value) || value <= 0) refuseNumber(name, `rate.${key}`, 'a finite number above 0', value);
  }
  return { limit, interval };
}
