/** The refusals that a call earns, and so the share of calls that are refused in the long run. */
const EARNING = 0.015;
/** A rate that is only a guess starts with this much, so that it grows quickly. */
const FOR_A_SEARCH = 3.3;
/** Savings beyond this would make a later overshoot dear. */
const MOST = 5;
/** Debt beyond this is forgiven, or one bad pause would freeze the rate for too long. */
const LEAST = -3.5;
/** A rate that is known to be near the limit can stay put for longer. */
const LEAST_IF_SURE = -8;
/** The growth for each call when the balance is 0. Over the calls that earn one refusal, it outweighs one cut. */
const BASE_GROWTH = 0.0025;
/** Growth doubles with each step of this size in the balance. */
const DOUBLING = 0.9;

/**
 * A limit can only be found by meeting it, so a rate must keep growing, and be refused now and then. This is the
 * budget for that: calls earn it and refusals spend it. With savings the rate grows fast, and in debt hardly at all.
 */
export class Credit {
  #balance = FOR_A_SEARCH;

  /** The share by which a rate may grow with each call. */
  get growth(): number {
    return BASE_GROWTH * 2 ** (this.#balance / DOUBLING);
  }

  /** From 0, at the debt beyond which more is usually forgiven, to 1 with the greatest savings. */
  get standing(): number {
    return Math.max(0, this.#balance - LEAST) / (MOST - LEAST);
  }

  earn(calls: number): void {
    this.#balance = Math.min(MOST, this.#balance + calls * EARNING);
  }

  /** @param isRateSure - Whether to allow a deeper debt. One that is deeper already is not forgiven. */
  spend(refusals: number, isRateSure = false): void {
    const least = Math.min(this.#balance, isRateSure ? LEAST_IF_SURE : LEAST);
    this.#balance = Math.max(least, this.#balance - refusals);
  }

  /** For a rate that is only a guess. */
  renew(): void {
    this.#balance = FOR_A_SEARCH;
  }

  /** For a rate that has been measured. */
  clear(): void {
    this.#balance = 0;
  }
}
