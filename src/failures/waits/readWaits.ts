import type { HeaderBag } from '../Clues';
import { itemsOf, parseHttpDate, parseMs, parseReset } from './parse';
import { quotasOf } from './quotasOf';
import { sentAtOf } from './sentAtOf';
import { viewOf } from './viewOf';

/** What the headers of a response say of waiting. Times are ms from now, and below 0 for a time that is past. */
export interface Waits {
  /** What `Retry-After` or another form of it asks for. */
  readonly retryAfter?: number | undefined;
  readonly hasEmptyQuota?: boolean;
  /** When the last of the quotas that may be empty is reset. */
  readonly reset?: number | undefined;
}

const MS_HEADERS = ['retry-after-ms', 'x-ms-retry-after-ms', 'x-amz-retry-after', 'grpc-retry-pushback-ms'];

/** NestJS puts the name of the limit after it, as in `Retry-After-short`. */
const NAMED_RETRY_AFTER = /^retry-after-(?!ms$)/;

/** The quotas of OpenAI and Anthropic refill steadily. Their reset is when they are full, long after a call may go. */
const REFILLING = /^-(requests|.*tokens)$/;

/** @param now - The time since 1970 in ms. The response's `Date` takes its place, since our clock may be wrong. */
export function readWaits(headers: HeaderBag, now: number): Waits {
  const view = viewOf(headers);
  const sentAt = sentAtOf(view, () => now);
  const clock = (): number => sentAt;
  const valuesOf = (name: string): string[] => itemsOf(view.get(name));
  const inSeconds = ['retry-after', ...view.names.filter((name) => NAMED_RETRY_AFTER.test(name))].flatMap(valuesOf);
  const quotas = quotasOf(view).filter(({ policy, remaining }) => !(remaining >= 1 || REFILLING.test(policy)));
  return {
    retryAfter:
      longest(MS_HEADERS.flatMap(valuesOf).map((value) => parseMs(value, 0))) ??
      longest(inSeconds.flatMap((value) => [parseMs(value, 3), parseHttpDate(value, clock) - sentAt])),
    hasEmptyQuota: quotas.some(({ remaining }) => remaining < 1),
    reset: longest(quotas.map(({ reset }) => parseReset(reset, clock))),
  };
}

/** Where a wait is stated more than once, the longest that is well formed satisfies them all. */
function longest(waits: number[]): number | undefined {
  return waits.filter((wait) => !Number.isNaN(wait)).sort((a, b) => b - a)[0];
}
