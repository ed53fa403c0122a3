/** After a refusal the rate goes on from the goodput, but from within these shares of the rate that was refused. */
const CUT = { least: 0.35, most: 0.88 };
/** It levels off at this share of the refused rate. */
const PLATEAU = 0.96;
/** After a refusal that says little, the plateau is at least this share of the last one. */
const EARLY_KEEPS = 0.5;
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
 * A refusal of a rate that is `within` this share of the plateau confirms the limit. Each in a row that does multiplies
 * the cost by `stretch`, up to `mostStretch`, just above the plateau. So a lasting block is met ever more seldom.
 */
const CONFIRMED = { within: 0.2, stretch: 3, mostStretch: 9 };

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
   * @param stretch - How many times the cost counts just above the plateau.
   */
  constructor(
    refused: number,
    goodput: number,
    private readonly cost: number,
    leastPlateau: number,
    private readonly stretch = 1,
  ) {
    this.rate = Math.min(Math.max(goodput, CUT.least * refused), CUT.most * refused);
    this.plateau = Math.max(leastPlateau, PLATEAU * refused);
    this.#time = Math.cbrt(Math.log(this.rate / this.plateau) / STEEPNESS);
  }

  /**
   * The curve that follows when this one's rate is refused.
   * @param isEarly - Whether the refusal came straight after the last cut, and so says little of the limit.
   */
  cut(goodput: number, cost: number, isEarly: boolean): Curve {
    const { rate, plateau } = this;
    const isConfirmed = !isEarly && this.#isNearPlateau();
    const stretch = isConfirmed ? Math.min(CONFIRMED.mostStretch, this.stretch * CONFIRMED.stretch) : 1;
    return new Curve(rate, goodput, cost, isEarly ? EARLY_KEEPS * plateau : 0, stretch);
  }

  /** Moves on by the time of one call. */
  advance(latency: number): void {
    const cost = this.#time > 0 && this.#isNearPlateau() ? this.stretch * this.cost : this.cost;
    const timed = this.rate * Math.max(UNIT.trips * latency, UNIT.pauses * cost);
    this.#time += 1 / Math.max(UNIT.calls * (this.rate * 1000) ** FAIRNESS, timed);
    this.rate = this.plateau * Math.exp(STEEPNESS * this.#time ** 3);
  }

  #isNearPlateau(): boolean {
    return Math.abs(Math.log(this.rate / this.plateau)) < CONFIRMED.within;
  }
}
