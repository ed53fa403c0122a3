import type { Limit } from './Limit';

/** Timers are no finer than this many ms, so a call that is late by as much does not put off the next. */
const TIMER_GRAIN = 2;

/** Spaces calls evenly. Any limit on rate allows that, even one with no room for a burst. */
export class EvenRate implements Limit {
  readonly firstRate: number;
  readonly #grow: (rate: number) => number;
  #nextAt: number;

  /**
   * @param rate - In calls a ms.
   * @param grow - Gives the rate after a call that went in its turn, or less than a gap later.
   */
  constructor(
    public rate: number,
    lastSentAt: number,
    grow: (rate: number) => number,
  ) {
    this.firstRate = rate;
    this.#grow = grow;
    this.#nextAt = lastSentAt + 1 / rate;
  }

  opensAt(): number {
    return this.#nextAt;
  }

  onSend(now: number): void {
    const gap = 1 / this.rate;
    // A rate that goes unused proves nothing.
    if (now < this.#nextAt + gap + TIMER_GRAIN) this.rate = this.#grow(this.rate);
    this.#nextAt = Math.max(this.#nextAt, now - TIMER_GRAIN) + gap;
  }
}
