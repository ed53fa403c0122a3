/** A streak is telling at so many times the usual one, and so many calls more. By chance about one in 12 gets there. */
const TELLING = { times: 2, calls: 5 };
/** The usual streak follows about this many of the last. */
const MEMORY = 4;

/**
 * The calls that have gone since the last refusal. Far more than usual show that the limit has risen, or that others
 * have stopped sharing it. A slow rate has too few calls to earn the credit for finding that out in time.
 */
export class Streak {
  #calls = 0;
  /** With no refusal to go by, any streak is telling, so a first guess grows at once. */
  #usual: number | undefined;

  get isTelling(): boolean {
    return this.#usual === undefined || this.#calls > TELLING.times * this.#usual + TELLING.calls;
  }

  extend(): void {
    this.#calls++;
  }

  end(): void {
    const usual = this.#usual ?? 0;
    this.#usual = usual + (this.#calls - usual) / MEMORY;
    this.#calls = 0;
  }

  /** Starts afresh, with streaks of this length taken as usual. */
  expect(calls: number): void {
    this.#usual = calls;
    this.#calls = 0;
  }
}
