import type { HeaderBag } from '../Clues';
import { headerOf } from './headerOf';
import { parseHttpDate, parseIsoDate, parseMs } from './parse';
import { quotasOf } from './quotasOf';

/** What the headers of a response say of waiting. Times are ms from now, and below 0 for a time that is past. */
export interface Waits {
  /** What `Retry-After` or a finer form of it asks for. */
  readonly retryAfter?: number | undefined;
  readonly hasEmptyQuota?: boolean;
  /** When the last of the quotas that may be empty is reset. */
  readonly reset?: number;
}

const MS_HEADERS = ['retry-after-ms', 'x-ms-retry-after-ms', 'x-amz-retry-after', 'grpc-retry-pushback-ms'];

/** September 2001, in ms since 1970. No quota takes 31 years to reset, so a greater number is a point in time. */
const EARLIEST_DATE = 1e12;

/** @param now - The time since 1970 in ms. The response's `Date` takes its place, since our clock may be wrong. */
export function readWaits(headers: HeaderBag, now: number): Waits {
  const sentAt = firstNumber(parseHttpDate(headerOf(headers, 'date'), now)) ?? now;
  const retryAfter = headerOf(headers, 'retry-after');
  const quotas = quotasOf(headers);
  return {
    retryAfter: firstNumber(
      ...MS_HEADERS.map((name) => parseMs(headerOf(headers, name), 0)),
      parseMs(retryAfter, 3),
      parseHttpDate(retryAfter, sentAt) - sentAt,
    ),
    hasEmptyQuota: quotas.some(({ remaining }) => remaining < 1),
    reset: quotas.reduce(
      (latest, { remaining, reset }) => (remaining >= 1 ? latest : Math.max(latest, timeUntil(reset, sentAt))),
      0,
    ),
  };
}

/** Whatever its header is called, only the size and form of a reset tell what it counts. */
function timeUntil(reset: string, now: number): number {
  const fromSeconds = parseMs(reset, 3);
  if (fromSeconds < EARLIEST_DATE) return fromSeconds;
  const sinceEpoch = Number(reset) < EARLIEST_DATE ? fromSeconds : parseMs(reset, 0);
  return (firstNumber(sinceEpoch, parseHttpDate(reset, now), parseIsoDate(reset)) ?? now) - now;
}

function firstNumber(...values: number[]): number | undefined {
  return values.find((value) => !Number.isNaN(value));
}
