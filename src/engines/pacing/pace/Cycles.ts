import type { Send, Traffic } from '../Traffic';

/** A goodput is measured over at least this many calls and a round trip, and so over earlier cycles if the last was short. */
const SAMPLE = 8;
/** Cycles that accepted nothing could otherwise pile up. */
const MOST_KEPT = 16;

/** The calls that were sent from some moment on, those of later cycles included. */
export class Cycle {
  /** A refusal counts only in the cycle that sent the call. */
  refused = 0;
  /** The most calls that were in flight beside one that succeeded. */
  mostBeside = 0;
  readonly #traffic: Traffic;
  readonly #firstSerial: number;

  constructor(
    traffic: Traffic,
    public startedAt: number,
    firstSerial = traffic.sent,
  ) {
    this.#traffic = traffic;
    this.#firstSerial = firstSerial;
  }

  /** Refusals come back soonest, so a call with no answer yet counts as accepted. */
  get accepted(): number {
    return this.#traffic.sent - this.#firstSerial - this.refused;
  }

  /** How many of its calls were sent before this one. It is negative for a call of an earlier cycle. */
  placeOf(send: Send): number {
    return send.serial - this.#firstSerial;
  }
}

/** The time between one change of pace and the next is a cycle. These are the last few. */
export class Cycles {
  /** Since calls last resumed after a pause. If the server counts in windows, that is when one began. */
  sinceResuming: Cycle;
  readonly #traffic: Traffic;
  /** Newest first. */
  #recent: Cycle[];

  constructor(traffic: Traffic, now: number) {
    this.#traffic = traffic;
    this.sinceResuming = new Cycle(traffic, now);
    this.#recent = [new Cycle(traffic, now)];
  }

  get current(): Cycle {
    return this.#recent[0]!;
  }

  start(now: number, firstSerial?: number): void {
    this.#recent = [new Cycle(this.#traffic, now, firstSerial), ...this.#recent.slice(0, MOST_KEPT - 1)];
  }

  /** The probe that succeeded is the first call of the new cycle. */
  resume(probe: Send): void {
    this.start(probe.at, probe.serial);
    this.sinceResuming = new Cycle(this.#traffic, probe.at, probe.serial);
  }

  forgetEarlier(): void {
    this.#recent = [this.current];
  }

  /** Leaves idle time out of every measure. */
  skip(ms: number): void {
    for (const cycle of [this.sinceResuming, ...this.#recent]) cycle.startedAt += ms;
  }

  onRefusal(send: Send): void {
    const cycle = this.#recent.find((each) => each.placeOf(send) >= 0);
    if (cycle) cycle.refused++;
    if (this.sinceResuming.placeOf(send) >= 0) this.sinceResuming.refused++;
  }

  /** The calls a ms that the server has accepted of late, pauses included. It is never 0. */
  goodput(until: number): number {
    let [accepted, refused, duration] = [0, 0, 0];
    for (const cycle of this.#recent) {
      accepted = cycle.accepted - refused;
      refused += cycle.refused;
      duration = until - cycle.startedAt;
      if (accepted >= SAMPLE && duration > this.#traffic.latency) break;
    }
    return Math.max(1, accepted) / Math.max(1, duration);
  }
}
