/** So many cuts bring a rate near any limit that it has been refused under. */
const SETTLING_CUTS = 8;
/** A rate that has had as many again, and fallen so many times further, is not being helped by them. */
const FUTILE_FALL = 3;
/** So many calls with no refusal show that the cuts before them did help. */
const RESPITE = 120;

/**
 * A run of cuts with no respite. A server that refuses some calls whatever the pace, such as one that others overload,
 * would bring a rate down without end, so a slide that has not helped is undone.
 */
export class Slide {
  #cuts = 0;
  #firstRate = 0;
  #settledRate = 0;

  /** Counts the refusal of a rate after so many calls, and gives the rate to go back to if the slide is futile. */
  add(rate: number, calls: number): number | undefined {
    if (calls >= RESPITE || rate > this.#firstRate) [this.#cuts, this.#firstRate] = [0, rate];
    if (++this.#cuts <= SETTLING_CUTS) this.#settledRate = rate;
    if (this.#cuts <= 2 * SETTLING_CUTS || rate >= this.#settledRate / FUTILE_FALL) return undefined;
    this.#cuts = 0;
    return this.#firstRate;
  }
}
