import { growth, type Limit } from './Limit';

/** Sends a window's quota at full speed, and then waits for the next window. An even pace would lose up to a window. */
export class Quota implements Limit {
  readonly seats = undefined;
  readonly #ceiling: number;
  #progress: number;
  #startedAt: number;
  /** It begins with the probe that found the window open. */
  #used = 1;

  constructor(
    readonly size: number,
    ceiling: number,
    startedAt: number,
  ) {
    this.#ceiling = ceiling;
    this.#startedAt = startedAt;
    this.#progress = Math.min(1, size / 100);
  }

  get rate(): number {
    return this.#ceiling * growth(this.#progress);
  }

  get used(): number {
    return this.#used;
  }

  opensAt(): number {
    return this.#used < this.size ? -Infinity : this.#startedAt + this.size / this.rate;
  }

  onSend(now: number): void {
    if (this.#used++ < this.size) return;
    this.#used = 1;
    this.#startedAt = now;
    this.#progress += Math.min(0.5, this.size / 60);
  }
}
