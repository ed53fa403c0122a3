/** A deadline that is found this many ms in the past was slept through. */
const OVERSLEPT = 2000;
/** After sleep, the ms that the network has to come back. */
const WAKING_GRACE = 10_000;
/** The ms that the probe after a stated wait has for its answer. */
const PROBE_GRACE = 1000;

/** How much longer calls may wait with no success. */
export class Patience {
  /** `Infinity` while all is well. */
  deadline = Infinity;
  #isRunning = false;
  #hasSlept = false;
  #wasStretched = false;

  constructor(readonly ms: number) {}

  /** Starts it, unless it is running. */
  start(now: number): void {
    if (!this.#isRunning) this.deadline = now + this.ms;
    this.#isRunning = true;
  }

  stop(): void {
    this.deadline = Infinity;
    this.#isRunning = this.#hasSlept = this.#wasStretched = false;
  }

  /** Idle time uses none of it up, and an idle time as long as itself makes it whole. */
  skip(ms: number, now: number): void {
    if (this.#isRunning) this.deadline = ms < this.ms ? this.deadline + ms : now + this.ms;
  }

  /** A stated wait that is longer than all of it ends it at once. One that just fits is given time for an answer. */
  meetWait(statedWait: number, now: number): void {
    const end = now + statedWait;
    if (statedWait > this.ms || statedWait === Infinity) {
      this.deadline = now;
    } else if (end <= this.deadline && end > this.deadline - PROBE_GRACE && !this.#wasStretched) {
      this.#wasStretched = true;
      this.deadline = end + PROBE_GRACE;
    }
  }

  /** It has not begun before this time. */
  postpone(time: number): void {
    this.deadline = time + this.ms;
  }

  isSpent(now: number): boolean {
    // Only once, since a background tab's timers are late every time.
    if (now > this.deadline + OVERSLEPT && !this.#hasSlept) {
      this.#hasSlept = true;
      this.deadline = now + Math.min(this.ms, WAKING_GRACE);
    }
    return now >= this.deadline;
  }
}
