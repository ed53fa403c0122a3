/** After a refusal, the rate goes on from at most this share of the rate that was refused. */
export const CUT = 0.88;
/** It levels off at this share of the refused rate. */
const PLATEAU = 0.96;
/** With this, the climb from the cut to the plateau takes one unit of the curve's time. */
const LONGEST_UNIT = 30000;
const STARVED = 0.15;
const STEEPNESS = Math.log(PLATEAU / CUT);
/** One unit of the curve's time is the longest of this many calls, round trips, and pauses like the last one. */
const UNIT = { calls: 40, trips: 6, pauses: 6 };
/** Where no rate has been refused yet, the rate doubles in the longest of these. */
const DOUBLING = { calls: 6, trips: 1, pauses: 0.15 };

/**
 * A rate that grows as it is used, after TCP's CUBIC (RFC 9438). It climbs quickly to just under the rate that was
 * refused, stays there for a while, and then grows faster and faster, in case the limit has risen.
 */
export class Curve {
  readonly #plateau: number | undefined;
  /** The curve's time, from the middle of the plateau. It is below 0 during the climb. */
  #time = 0;

  /**
   * @param rate - In calls a ms.
   * @param refused - The rate that was refused, if one was in force.
   * @param pause - The ms for which the refusal stopped all calls. The dearer it was, the slower the curve.
   */
  constructor(
    public rate: number,
    refused: number | undefined,
    readonly pause: number,
  ) {
    if (!refused) {
      if (pause) this.rate = Math.max(rate, 1 / (DOUBLING.pauses * pause) / 2);
      return;
    }
    this.#plateau = refused * PLATEAU;
    this.#time = Math.cbrt(Math.log(rate / this.#plateau) / STEEPNESS);
  }

  /** Whether it has left the last refused rate behind. */
  get isSearching(): boolean {
    return !this.#plateau || this.#time > 1;
  }

  /** Moves on by the time of one call. */
  advance(latency: number, usual: number): void {
    const { calls, trips, pauses } = this.#plateau ? UNIT : DOUBLING;
    const step =
      1 /
      Math.max(
        calls * Math.max(STARVED, Math.min(1, this.rate / usual, (this.rate * LONGEST_UNIT) / calls)),
        this.rate * Math.max(trips * latency, pauses * this.pause),
      );
    this.#time += step;
    this.rate = this.#plateau ? this.#plateau * Math.exp(STEEPNESS * this.#time ** 3) : this.rate * 2 ** step;
  }
}
