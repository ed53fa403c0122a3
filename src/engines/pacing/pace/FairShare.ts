/** The share follows about so many of the last calls. It is slow to fall, or starving would soon seem usual. */
const CALLS = { rising: 200, falling: 500 };
/** Goodput is always under the limit, so the first share is taken to be this many times it. */
const FIRST = 1.2;
/** A refusal within so many calls, at a standing of credit under this, shows others at work, and raises the share so. */
const CROWDED = { calls: 20, standing: 0.15, raise: 1.2 };
/** A call counts for at most this many. */
const MOST_WEIGHT = 9;

/**
 * Where clients share a limit, one that falls behind is refused more often, and has fewer calls to grow by. So that it
 * is not starved, its calls count for more while its rate is under its share, which is the goodput that it is used to.
 */
export class FairShare {
  /** The share, in calls a ms. It is 0 until the first cut. */
  #rate = 0;

  /** How many calls each counts for: the square of how far the rate is under its share, so that a small gap is let be. */
  weightAt(rate: number): number {
    return Math.min(MOST_WEIGHT, Math.max(1, this.#rate / rate) ** 2);
  }

  /** A rate was refused, after so many calls at this goodput. */
  onCut(rate: number, goodput: number, calls: number, standing: number): void {
    this.#rate ||= goodput * FIRST;
    const memory = goodput < this.#rate ? CALLS.falling : CALLS.rising;
    this.#rate *= (goodput / this.#rate) ** Math.min(1, calls / memory);
    const isCrowded = standing < CROWDED.standing && calls < CROWDED.calls;
    if (isCrowded && this.weightAt(rate) < MOST_WEIGHT) this.#rate *= CROWDED.raise;
  }
}
