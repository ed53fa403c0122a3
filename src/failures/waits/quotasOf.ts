import type { HeaderBag } from '../Clues';
import { headerOf } from './headerOf';

/** One rate limit as a response states it. */
export interface Quota {
  /** `NaN` if it is not stated. */
  readonly remaining: number;
  readonly reset: string;
}

const PREFIXES = ['ratelimit', 'x-ratelimit', 'x-rate-limit', 'rate-limit'];

export function quotasOf(headers: HeaderBag): Quota[] {
  return [
    ...inOneHeader(headerOf(headers, 'ratelimit')),
    ...PREFIXES.flatMap((prefix) => inTwoHeaders(headers, prefix)),
  ];
}

/** `limit=2, remaining=0, reset=10`, or an item for each policy: `"burst"; r=0; t=10, "day"; a=5; w=600`. */
function inOneHeader(header: string): Quota[] {
  const unquoted = header.replace(/"(\\.|[^"\\])*"/g, '');
  return (unquoted.includes('reset=') ? [unquoted] : unquoted.split(',')).map((policy) => ({
    remaining: parseFloat(/\b(?:remaining|r|a)=([\d.]+)/.exec(policy)?.[1] ?? ''),
    reset: /\b(?:reset|t|w)=([\d.]+)/.exec(policy)?.[1] ?? '',
  }));
}

/** With several policies, both headers are lists. A date has a comma too, so a lone reset is not split. */
function inTwoHeaders(headers: HeaderBag, prefix: string): Quota[] {
  const counts = headerOf(headers, `${prefix}-remaining`).split(',');
  const reset = headerOf(headers, `${prefix}-reset-after`) || headerOf(headers, `${prefix}-reset`);
  const resets = counts.length > 1 ? reset.split(',') : [reset];
  return counts.map((count, index) => ({ remaining: parseFloat(count), reset: resets[index]?.trim() ?? '' }));
}
