/** Failures up to this share of calls are not worth slowing down for. */
const HARMLESS_SHARE = 0.04;

/** Tells the failures that come at any pace from those that a limit adds to them. It is a CUSUM test. */
export class Noise {
  /** The share of calls that is known to fail whatever the pace. */
  share = 0;
  #excess = 0;

  onSuccess(): void {
    this.#excess = Math.max(0, this.#excess - HARMLESS_SHARE - 2 * this.share);
    this.share = this.share > 0.005 ? this.share * 0.9998 : 0;
  }

  /** Counts a failure, and tells whether there are now more than noise explains. */
  isExceeded(): boolean {
    if (++this.#excess < 4 + 30 * this.share) return false;
    this.#excess = 0;
    this.share *= 0.7;
    return true;
  }
}
