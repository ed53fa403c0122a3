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

  /**
   * Counts the call's last failure, and gives the ms to wait.
   * @param span - The ms over which the retries are spread.
   */
  next(weight: number, setback: Setback, isCharged: boolean, span: number, now: number): number {
    if (!this.#weight) this.#since = now;
    if (isCharged) this.#used += weight;
    const total = (this.#weight += weight);
    // The next failure may weigh 1, and so be the last.
    const progress = total + 1 > SPREAD.retries ? 1 : (total / SPREAD.retries) ** SPREAD.power;
    const doubled = Math.min(DELAY.longest, DELAY.first * 2 ** total) * (1 - setback.chance / 2);
    return Math.ceil(Math.max(doubled, this.#since + progress * span - now, setback.statedWait));
  }
}
