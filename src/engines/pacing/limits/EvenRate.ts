import { growth, type Limit } from './Limit';

/** Timers are no finer than this many ms, so a call that is late by as much does not put off the next. */
const TIMER_GRAIN = 2;

/** Spaces calls evenly, and ever closer. It suits a bucket, and any limit whose kind is not known. */
export class EvenRate implements Limit {
  readonly seats = undefined;
  readonly #ceiling: number;
  readonly #horizon: number;
  #progress: number;
  #nextAt: number;

  /** @param horizon - The calls that make a progress of 1. */
  constructor(ceiling: number, horizon: number, progress: number, lastSentAt: number) {
    this.#ceiling = ceiling;
    this.#horizon = horizon;
    this.#progress = progress;
    this.#nextAt = lastSentAt + 1 / this.rate;
  }

  get rate(): number {
    return this.#ceiling * growth(this.#progress);
  }

  get isUnderCeiling(): boolean {
    return this.#progress < 1;
  }

  opensAt(): number {
    return this.#nextAt;
  }

  onSend(now: number): void {
    const gap = 1 / this.rate;
    // A pace that goes unused proves nothing.
    if (now < this.#nextAt + gap + TIMER_GRAIN) this.#progress += 1 / this.#horizon;
    this.#nextAt = Math.max(this.#nextAt, now - TIMER_GRAIN) + gap;
  }
}
