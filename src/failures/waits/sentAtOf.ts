import { itemsOf, parseHttpDate } from './parse';
import type { HeaderView } from './viewOf';

/**
 * When a response was sent, in ms since 1970: by its `Date`, since our clock may be wrong, and otherwise `now`.
 * A `Date` is rounded down to the second, so a wait that is measured from it is never too short.
 */
export function sentAtOf({ get }: HeaderView, now: () => number): number {
  return parseHttpDate(itemsOf(get('date'))[0] ?? '', now) || now();
}
