/** After a refusal the rate goes on from the goodput, but from within these shares of the rate that was refused. */
const CUT = { least: 0.35, most: 0.88 };
/** It levels off at this share of the refused rate. */
const PLATEAU = 0.96;
/** With this, the climb from the smallest cut to the plateau takes about one unit of the curve's time. */
const STEEPNESS = 0.087;
/** A unit of the curve's time is the longest of this many calls, round trips, and pauses like the last one. */
const UNIT = { calls: 16, trips: 5, pauses: 6 };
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
  #time: number;

  /**
   * @param rate - In calls a ms.
   * @param plateau - Where it levels off. With none, it doubles.
   * @param pause - The ms for which the refusal stopped all calls. The dearer it was, the slower the curve.
   */
  private constructor(rate: number, plateau: number | undefined, pause: number) {
    this.#rate = rate;
    this.#plateau = plateau;
    this.#pause = pause;
    this.#time = plateau ? Math.cbrt(Math.log(rate / plateau) / STEEPNESS) : 0;
  }

  /** For when nothing is known of the rate that was refused. */
  static doubling(goodput: number, pause: number): Curve {
    return new Curve(Math.max(goodput, 1 / FIRST_GAP), undefined, pause);
  }

  /**
   * The curve that follows a refusal at this rate.
   * @param before - The last curve, if the refusal came too soon after its start to tell where the limit is. The new
   * one then heads for the same plateau, or goes on doubling, so that a spell of refusals is soon left behind.
   */
  static after(refused: number, goodput: number, pause: number, before: Curve | undefined): Curve {
    const rate = Math.min(Math.max(goodput, CUT.least * refused), CUT.most * refused);
    const kept = before ? before.#plateau : 0;
    return new Curve(rate, kept === undefined ? undefined : Math.max(kept, PLATEAU * refused), pause);
  }

  get hasPlateau(): boolean {
    return !!this.#plateau;
  }

  /** In calls a ms. */
  get rate(): number {
    return this.#rate;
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
