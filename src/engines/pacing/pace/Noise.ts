/** Failures up to this share of calls are not worth slowing down for. */
const HARMLESS_SHARE = 0.04;
/** The failures beyond that which raise the alarm. */
const ALARM = 3.5;
/** Known noise adds so many times its share to the harmless share, and to the alarm. */
const WIDENING = { share: 2, alarm: 30 };
/** A share is measured on few failures, and so is kept within these. */
const BELIEVABLE = { least: 0.06, most: 0.15 };
/** So many cuts, each within so many calls, that have brought the rate down to this share, suggest that none helps. */
const FUTILE = { cuts: 7, calls: 50, share: 0.5 };

/** Tells bare 503s that come at any pace from those that a limit adds to them. */
export class Noise {
  /** The share of calls that is known to fail whatever the pace. */
  share = 0;
  /** The share of failures at the last alarm. */
  #suspected = 0;
  /** The failures beyond what noise explains. The next three are of the run of calls in which they built up. */
  #excess = 0;
  #failures = 0;
  #firstSerial = 0;
  #lastSerial = 0;
  /** The cuts in a row that have not helped, and the rate after the first of them. */
  #futileCuts = 0;
  #futileFrom = 0;

  /** Counts a failure in a CUSUM test. If there are now more than noise explains, it gives their share of the calls. */
  add(serial: number): number | undefined {
    const explained = Math.max(0, serial - this.#lastSerial) * (HARMLESS_SHARE + WIDENING.share * this.share);
    if (explained >= this.#excess) [this.#failures, this.#firstSerial] = [0, serial];
    this.#excess = Math.max(0, this.#excess - explained) + 1;
    this.#failures++;
    this.#firstSerial = Math.min(this.#firstSerial, serial);
    this.#lastSerial = Math.max(this.#lastSerial, serial);
    if (this.#excess < ALARM + WIDENING.alarm * this.share) return undefined;
    this.#excess = 0;
    return (this.#suspected = this.#failures / (this.#lastSerial - this.#firstSerial + 1));
  }

  /** Counts a cut to this rate, which came after so many calls, and gives whether it is time for a test. */
  isFutile(rate: number, calls: number): boolean {
    if (calls >= FUTILE.calls || rate > this.#futileFrom) [this.#futileCuts, this.#futileFrom] = [0, rate];
    if (++this.#futileCuts < FUTILE.cuts || rate > this.#futileFrom * FUTILE.share) return false;
    this.#futileFrom = 0;
    return true;
  }

  forget(): void {
    this.share = 0;
  }

  /** Takes the failures that raised the last alarm for noise. */
  confirm(): void {
    this.share = Math.max(BELIEVABLE.least, Math.min(this.#suspected, BELIEVABLE.most));
  }
}
