import { attempt } from '../../util/attempt';
import type { HeaderBag } from '../Clues';

/** The headers of any client, read in one way. Names are in lower case. */
export interface HeaderView {
  /** The names that speak of a rate limit or a retry, in the order of the alphabet. */
  readonly names: readonly string[];
  /** Whether a header that is not listed is sure to be missing. */
  readonly isAllListed: boolean;
  /** A header's text, or '' if it is missing, too long or cannot be read. */
  readonly get: (name: string) => string;
}

/** These bound the work that a hostile response can cause. Real ones stay far below them. */
const MAX_HEADERS = 1000;
const MAX_NAMES = 64;
const MAX_LENGTH = 1024;
const MAX_ITEMS = 16;

const OF_LIMITS = /rate-?limit|retry-after/;

/** It never throws. Headers that have a `get` and cannot be listed are still found by name. */
export function viewOf(headers: HeaderBag): HeaderView {
  const bag = headers as Partial<Map<string, unknown>> & Record<string, unknown>;
  const spellings = new Map<string, string>();
  const names: string[] = [];
  let isAllListed = false;
  attempt(() => {
    // Most bags list their names or their entries. A plain object, and a few with a `get`, do neither.
    const list = typeof bag.keys === 'function' ? bag.keys() : bag[Symbol.iterator]?.();
    let left = MAX_HEADERS;
    for (const item of list ?? Object.keys(bag)) {
      const key = typeof item === 'string' ? item : item[0];
      if (!left--) return;
      if (key.length > MAX_LENGTH) continue;
      const name = key.toLowerCase();
      spellings.set(name, key);
      if (names.length < MAX_NAMES && OF_LIMITS.test(name)) names.push(name);
    }
    isAllListed = !!list || typeof bag.get !== 'function';
  });

  const read = (key: string): string => {
    const value = (typeof bag.get === 'function' ? bag.get(key) : bag[key]) as string | string[] | undefined;
    const text = String(Array.isArray(value) ? value.slice(0, MAX_ITEMS) : (value ?? ''));
    return text.length > MAX_LENGTH ? '' : text.trim();
  };

  return {
    names: names.sort(),
    isAllListed,
    get(name) {
      const key = spellings.get(name);
      return !key && isAllListed ? '' : (attempt(() => read(key ?? name)) ?? '');
    },
  };
}
