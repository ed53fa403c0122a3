import type { Setback } from '../Setback';

/** In ms. An ordered stream is waiting, so the first wait is short. They double, and seven take about 2 s. */
const DELAY = { first: 10, longest: 3000 };
/** The default retries, which are spread over a span. The power keeps the first ones early, since noise is likeliest. */
const SPREAD = { retries: 7, power: 5 };

/** The retries that one call has used, and its waits between them. Each failure counts for its weight. */
export class Backoff {
  #used = 0;
  #weight = 0;
  #since = 0;

  /** Whether a failure of this weight would leave no retry. */
  isExhaustedBy(weight: number, maxRetries: number): boolean {
    return this.#used + weight > maxRetries;
  }

  /** The failures so far were the server's. */
  clear(): void {
    this.#used = this.#weight = 0;
  }

  /** Counts the call's last failure, and gives the least ms to wait. */
  next(weight: number, setback: Setback, isCharged: boolean, now: number): number {
    if (!this.#weight) this.#since = now;
    if (isCharged) this.#used += weight;
    this.#weight += weight;
    const doubled = Math.min(DELAY.longest, DELAY.first * 2 ** this.#weight) * (1 - setback.chance / 2);
    return Math.ceil(Math.max(doubled, setback.statedWait));
  }

  /** The ms until the next retry is due, if the retries are spread over `span` ms. */
  waitWithin(span: number, now: number): number {
    // The next failure may weigh 1, and so be the last.
    const progress = this.#weight + 1 > SPREAD.retries ? 1 : (this.#weight / SPREAD.retries) ** SPREAD.power;
    return Math.ceil(Math.max(0, this.#since + progress * span - now));
  }
}
