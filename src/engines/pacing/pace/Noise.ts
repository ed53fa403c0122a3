/** Beyond the known noise, failures may be this share of the calls, and this share of the noise, and mean nothing. */
const SLACK = { ofCalls: 0.04, ofNoise: 0.3 };
/** The failures beyond that which show a limit: this many, and more in proportion to the noise. */
const ALARM = { least: 2.5, perNoise: 15 };
/** Cuts have not helped if this many in a row have brought the rate down to this share of what it was. */
const FUTILE = { cuts: 4, share: 0.4, calls: 120 };
/** No more than this share of calls is ever taken for noise. */
const MOST_NOISE = 0.7;
/** The noise is over, or never was, after a run of calls with no failure in which it should have brought this many. */
const MISSED = 6;

/** Tells failures that come at any pace, which are noise, from those that a limit adds to them. */
export class Noise {
  /** The share of calls that is known to fail whatever the pace. */
  share = 0;
  /** The failures that noise does not explain, as of the call with this serial. */
  #excess = 0;
  #serial = 0;
  /** The cuts in a row that each left the rate lower than the last, and what was sent between them. */
  #slide = { from: 0, cuts: 0, calls: 0, failures: 0 };

  /** Counts a failure in a CUSUM test, and gives whether there have been more of late than noise explains. */
  isExceeded(serial: number): boolean {
    const calls = Math.max(0, serial - this.#serial);
    this.#serial += calls;
    if (calls * this.share > MISSED) this.share = 0;
    this.#excess = Math.max(0, this.#excess - calls * (SLACK.ofCalls + (1 + SLACK.ofNoise) * this.share)) + 1;
    if (this.#excess < ALARM.least + ALARM.perNoise * this.share) return false;
    this.#excess = 0;
    return true;
  }

  /**
   * Hears of a cut to `rate`, and of the calls since the last. Under a limit, one or two cuts end the failures.
   * If cut after cut does not, they are noise, and it gives the rate from before those cuts.
   */
  afterCut(rate: number, calls: number, failures: number): number | undefined {
    const slide = this.#slide;
    if (rate >= slide.from || calls > FUTILE.calls) {
      this.#slide = { from: rate, cuts: 0, calls: 0, failures: 0 };
      return undefined;
    }
    slide.calls += calls;
    slide.failures += failures;
    const share = slide.failures / slide.calls;
    if (++slide.cuts < FUTILE.cuts || rate > slide.from * FUTILE.share || share > MOST_NOISE) return undefined;
    slide.from = 0;
    this.share = Math.min(0.5, share);
    return slide.from;
  }
}
