/** After a refusal the rate goes on from the goodput, but from within these shares of the rate that was refused. */
const CUT = { least: 0.35, most: 0.88 };
/** It levels off at this share of the refused rate. */
const PLATEAU = 0.96;
/** With this, the climb from the smallest cut to the plateau takes about one unit of the curve's time. */
const STEEPNESS = 0.087;
/** A unit of the curve's time is the longest of this many calls, round trips, and pauses like the last one. */
const UNIT = { calls: 16, trips: 8, pauses: 6 };
/**
 * The calls of a unit are for a rate of one a second, and grow with this power of the rate. Of clients that share a
 * limit, one that has fallen behind so grows faster than the others.
 */
const FAIRNESS = 0.6;

/**
 * A rate that grows as it is used, after TCP's CUBIC (RFC 9438). It climbs quickly to just under the rate that was
 * refused, stays there for a while, and then grows faster and faster, in case the limit has risen. Rates are in calls a ms.
 */
export class Curve {
  rate: number;
  readonly plateau: number;
  /** The curve's time, from the middle of the plateau. It is below 0 during the climb. */
  #time: number;

  /**
   * @param cost - The ms for which the refusal stopped all calls. The dearer it was, the slower the curve.
   * @param leastPlateau - A plateau to head for, if that is higher than the one which this refusal gives.
   */
  constructor(
    refused: number,
    goodput: number,
    private readonly cost: number,
    leastPlateau: number,
  ) {
    this.rate = Math.min(Math.max(goodput, CUT.least * refused), CUT.most * refused);
    this.plateau = Math.max(leastPlateau, PLATEAU * refused);
    this.#time = Math.cbrt(Math.log(this.rate / this.plateau) / STEEPNESS);
  }

  /** Moves on by the time of one call. */
  advance(latency: number): void {
    const timed = this.rate * Math.max(UNIT.trips * latency, UNIT.pauses * this.cost);
    this.#time += 1 / Math.max(UNIT.calls * (this.rate * 1000) ** FAIRNESS, timed);
    this.rate = this.plateau * Math.exp(STEEPNESS * this.#time ** 3);
  }
}
