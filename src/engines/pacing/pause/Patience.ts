export interface PatienceSettings {
  readonly patience: number;
  /** If it is `undefined`, stated waits use up `patience` like any other. */
  readonly maxWait: number | undefined;
}

/** A deadline that is found this many ms in the past was slept through. */
const OVERSLEPT = 2000;
/** After sleep, the ms that the network has to come back. */
const WAKING_GRACE = 10_000;
/** The ms that the probe after a stated wait has for its answer. */
const PROBE_GRACE = 1000;

/** Whether a wait that the server states is too long to sit out. */
export function isTooLong(wait: number, { patience, maxWait = patience }: PatienceSettings): boolean {
  return wait > maxWait || wait === Infinity;
}

/** How much longer calls may wait. It lasts from a failure until the next success. */
export class Patience {
  deadline: number;
  readonly #settings: PatienceSettings;
  /** The ms of stated waits so far. */
  #waited = 0;
  #hasSlept = false;
  #wasStretched = false;

  constructor(settings: PatienceSettings, since: number) {
    this.#settings = settings;
    this.deadline = since + settings.patience;
  }

  /** Idle time uses none of it up, and an idle time as long as itself makes it whole. */
  skip(ms: number, now: number): void {
    const { patience } = this.#settings;
    this.deadline = ms < patience ? this.deadline + ms : now + patience;
  }

  /** Makes room for a stated wait that ends at `end`, of which `ms` are new. It gives false if that is too long. */
  allow(ms: number, end: number): boolean {
    if (this.#settings.maxWait !== undefined) {
      if (isTooLong((this.#waited += ms), this.#settings)) return false;
      this.deadline += ms;
    }
    if (end <= this.deadline && end > this.deadline - PROBE_GRACE && !this.#wasStretched) {
      this.#wasStretched = true;
      this.deadline = end + PROBE_GRACE;
    }
    return true;
  }

  /** @param answersDue - A time before which it is not spent, since a probe may yet succeed. */
  isSpent(now: number, answersDue = -Infinity): boolean {
    // Only once, since a background tab's timers are late every time.
    if (now > Math.max(this.deadline, answersDue) + OVERSLEPT && !this.#hasSlept) {
      this.#hasSlept = true;
      this.deadline = now + Math.min(this.#settings.patience, WAKING_GRACE);
    }
    return now >= Math.max(this.deadline, answersDue);
  }
}
