import type { History } from './History';

/** In ms. An ordered stream is waiting, so the first wait is short. They double, and seven take about 2.4 s. */
const FIRST_DELAY = 25;
const LONGEST_DELAY = 3000;

/** Shares of a span, which seven retries cover between them. The first are still short, since noise is likeliest. */
const STRETCHED = [0.0003, 0.003, 0.016, 0.07, 0.14, 0.27, 0.5];
/** The longest span in ms. A pacer with more patience does not give it to a call that may well be doomed. */
const LONGEST_SPAN = 120_000;

/** Chance takes up to this share off a wait. It takes little off a stretched one, or they would not cover their span. */
const JITTER = { short: 0.5, stretched: 0.1 };

/** The wait after a call's own failure, while others succeed. */
export function shortDelay(failures: number, chance: number): number {
  return Math.min(FIRST_DELAY * 2 ** (failures - 1), LONGEST_DELAY) * (1 - chance * JITTER.short);
}

/** The wait after a failure that is charged to a call, but may be an outage that no other call is there to confirm. */
export function stretchedDelay({ ownFailures, chance }: History, span: number): number {
  const share = STRETCHED[ownFailures - 1];
  return share ? share * Math.min(span, LONGEST_SPAN) * (1 - chance * JITTER.stretched) : LONGEST_DELAY;
}
