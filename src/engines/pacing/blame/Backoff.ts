import { blockGap } from '../pause/probeGap';
import type { Setback } from '../Setback';
import type { Traffic } from '../Traffic';

/** In ms. An ordered stream is waiting, so the first wait is short. They double, and seven take about 2 s. */
const DELAY = { first: 10, longest: 3000 };
/**
 * Where failures take as long as slow answers, the waits grow from this share of a round trip to a whole one. With shorter
 * waits a retry keeps its place in the order of sending, and so meets the same sick backend each time.
 */
const FIRST_OF_TRIP = 0.01;
/** The default retries, which are spread over a span. The power keeps the first ones early, since noise is likeliest. */
const SPREAD = { retries: 7, power: 5 };
/** The span is as long as this many calls take, or this many ms where many calls fail, or where none shows the server up. */
const SPAN = { calls: 50, manyFail: 45_000, alone: 120_000 };
/** Many calls fail if over this share of the others have since its first failure, counting in a few from before. */
const MANY = { share: 0.015, priorCalls: 8 };
/** Fewer successes than this are no batch: a page's first request or two are followed by others just as closely. */
export const BATCH_SUCCESSES = 3;

/** The retries that one call has used for failures of its own, and its waits between them. */
export class Backoff {
  used = 0;
  /** When the first of those failures came, and when the last did. */
  since = Infinity;
  #failedAt = 0;
  #weight = 0;
  #notBefore = 0;
  #isSpread = false;
  /** The server's counts at the first failure. */
  readonly #before = { faults: 0, successes: 0 };

  constructor(private readonly server: Traffic) {}

  /** The failures so far were the server's. */
  clear(): void {
    this.used = this.#weight = 0;
    this.since = Infinity;
  }

  /** The next retry is due at this time, and costs nothing. */
  waitUntil(time: number): void {
    this.#notBefore = time;
    this.#isSpread = false;
  }

  /** @param retries - How much of a retry the failure uses, from 0 to 1. */
  add(weight: number, { chance, statedWait }: Setback, retries: number, now: number): void {
    if (!this.#weight) {
      const { faults, faultShare, successes } = this.server;
      this.since = now;
      // The few calls from before failed at the recent share, of which this call's own failure is a small part.
      this.#before.faults = faults - Math.max(0, faultShare - MANY.share * 2) * MANY.priorCalls;
      this.#before.successes = successes - MANY.priorCalls;
    }
    this.used += retries;
    this.#weight += weight;
    this.#failedAt = now;
    // While refusals go on and nothing succeeds, each may prolong a block, so they thin out as a pause's probes do.
    const inBlock = retries ? 0 : blockGap(now - Math.max(this.since, this.server.lastSuccessAt));
    const trip = Math.min(this.server.latency, this.server.lastFailureMs);
    const first = Math.max(DELAY.first, FIRST_OF_TRIP * trip);
    const longest = Math.max(DELAY.longest, trip, inBlock);
    const doubled = Math.min(longest, first * 2 ** this.#weight) * (1 - chance / 2);
    this.#notBefore = now + Math.max(doubled, statedWait);
    this.#isSpread = retries > 0;
  }

  /** When the next retry is due, if the retries are spread over `span` ms. */
  dueAt(span: number): number {
    if (!this.#isSpread) return this.#notBefore;
    // The next failure may weigh 1, and so be the last.
    const progress = this.#weight + 1 > SPREAD.retries ? 1 : (this.#weight / SPREAD.retries) ** SPREAD.power;
    return Math.max(this.#notBefore, this.since + progress * span);
  }

  /** The ms that the retries must cover, so as to outlast the longest outage that could be hiding behind the failures. */
  span({ isServerInDoubt, isSuspect }: { isServerInDoubt: boolean; isSuspect: boolean }): number {
    if (isServerInDoubt) return SPAN.alone;
    const { faults, successes, latency } = this.server;
    const others = successes - this.#before.successes;
    if (faults - this.#before.faults > MANY.share * others && successes >= BATCH_SUCCESSES) return SPAN.manyFail;
    // Under a low limit, calls are further apart than a latency.
    const successGap = isSuspect ? (this.#failedAt - this.since) / Math.max(1, others - MANY.priorCalls) : 0;
    return Math.min(SPAN.manyFail, SPAN.calls * Math.max(latency, successGap));
  }
}
