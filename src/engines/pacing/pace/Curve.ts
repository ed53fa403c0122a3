/** After a refusal the rate goes on from the goodput, but from within these shares of the rate that was refused. */
const CUT = { least: 0.3, most: 0.88 };
/** It levels off at this share of the refused rate. */
const PLATEAU = 0.96;
/** With this, the climb from the smallest cut to the plateau takes about one unit of the curve's time. */
const STEEPNESS = 0.087;
/** A unit of the curve's time is the longest of this many calls, round trips, and pauses like the last one. */
const UNIT = { calls: 15, trips: 6, pauses: 6 };
/** Where no rate has been refused yet, the rate doubles in the longest of these. */
const DOUBLING = { calls: 6, trips: 1, pauses: 0.15 };
/** A rate grows only as calls go, so a doubling starts with at most this many ms between them. */
const FIRST_GAP = 1000;
/**
 * The calls of a unit are for a rate of one a second, and grow with this power of the rate. Of clients that share a
 * limit, one that has fallen behind so grows faster than the others.
 */
const FAIRNESS = 0.6;

/**
 * A rate that grows as it is used, after TCP's CUBIC (RFC 9438). It climbs quickly to just under the rate that was
 * refused, stays there for a while, and then grows faster and faster, in case the limit has risen.
 */
export class Curve {
  #rate: number;
  readonly #pause: number;
  readonly #plateau: number | undefined;
  /** The curve's time, from the middle of the plateau. It is below 0 during the climb. */
  #time = 0;

  /**
   * @param goodput - The calls a ms that the server has been taking.
   * @param pause - The ms for which the refusal stopped all calls. The dearer it was, the slower the curve.
   * @param refused - The rate that was refused, if it is known.
   */
  constructor(goodput: number, pause: number, refused?: number) {
    this.#pause = pause;
    if (refused) {
      this.#rate = Math.min(Math.max(goodput, CUT.least * refused), CUT.most * refused);
      this.#plateau = PLATEAU * refused;
      this.#time = Math.cbrt(Math.log(this.#rate / this.#plateau) / STEEPNESS);
    } else {
      this.#rate = Math.max(goodput, 1 / FIRST_GAP);
    }
  }

  /** In calls a ms. */
  get rate(): number {
    return this.#rate;
  }

  /** Whether it has left the last refused rate behind. */
  get isSearching(): boolean {
    return !this.#plateau || this.#time > 1;
  }

  /** Moves on by the time of one call. */
  advance(latency: number): void {
    const rate = this.#rate;
    const { calls, trips, pauses } = this.#plateau ? UNIT : DOUBLING;
    const timed = rate * Math.max(trips * latency, pauses * this.#pause);
    const step = 1 / Math.max(calls * (rate * 1000) ** (this.#plateau ? FAIRNESS : 0), timed);
    this.#time += step;
    this.#rate = this.#plateau ? this.#plateau * Math.exp(STEEPNESS * this.#time ** 3) : rate * 2 ** step;
  }
}
