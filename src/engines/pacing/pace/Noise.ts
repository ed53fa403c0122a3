/** Beyond the known noise, this share of the calls may fail and mean nothing. */
const SLACK = 0.07;
/** The failures beyond that which show a limit: this many, and more in proportion to the noise. */
const ALARM = { least: 3.5, perNoise: 20 };
/** Cuts have not helped if this many have left the goodput at this share. With fewer, a crowd of clients passes for noise. */
const FUTILE = { cuts: 8, share: 0.35 };
/** No more than this share of calls is taken for noise. */
const MOST_NOISE = 0.6;
/** Each cut leaves this share of the known noise. */
const KEPT_AT_CUT = 0.7;
/** The noise is over, or never was, after a run of calls with no failure in which it should have brought this many. */
const MISSED = 6;

/** Tells failures that come at any pace, which are noise, from those that a limit adds to them. */
export class Noise {
  #share = 0;
  /** The failures that noise does not explain, as of the call with this serial. */
  #excess = 0;
  #serial = 0;
  /** The cuts since the goodput was last as high as `from`, and what was sent between them. */
  #slide = { from: 0, cuts: 0, calls: 0, failures: 0 };

  get isKnown(): boolean {
    return this.#share > 0;
  }

  /** Counts a failure in a CUSUM test, and gives whether there have been more of late than noise explains. */
  isExceeded(serial: number): boolean {
    const calls = Math.max(0, serial - this.#serial);
    this.#serial += calls;
    if (calls * this.#share > MISSED) this.#share = 0;
    this.#excess = Math.max(0, this.#excess - calls * (SLACK + this.#share)) + 1;
    if (this.#excess < ALARM.least + ALARM.perNoise * this.#share) return false;
    this.#excess = 0;
    return true;
  }

  /**
   * Hears of a cut, and of the calls since the last. Under a limit, cuts end the failures and leave the goodput as it
   * was. If cut after cut only lowers the goodput, it takes the failures for noise, and gives the goodput from before those cuts.
   */
  afterCut(goodput: number, calls: number, failures: number): number | undefined {
    const slide = this.#slide;
    // The cut shows a limit, which may be all that the noise ever was.
    this.#share = this.#share > SLACK / 2 ? this.#share * KEPT_AT_CUT : 0;
    if (goodput >= slide.from) {
      this.#slide = { from: goodput, cuts: 0, calls: 0, failures: 0 };
      return undefined;
    }
    const share = (slide.failures += failures) / (slide.calls += calls);
    if (++slide.cuts < FUTILE.cuts || goodput > slide.from * FUTILE.share || share > MOST_NOISE) return undefined;
    const { from } = slide;
    slide.from = 0;
    this.#share = share;
    return from;
  }
}
