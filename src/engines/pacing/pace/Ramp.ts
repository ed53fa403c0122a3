import type { Send, Traffic } from '../Traffic';

/** The seats that each success adds. With its own, that triples the calls in flight with each round trip. */
const SEATS_A_SUCCESS = 2;
/** The share of a round trip over which the seats are filled. A server that allows no burst would refuse two at once. */
const SPREAD = 0.5;
/** A call that is late by this many ms, as timers are, does not put off the next. */
const LATENESS = 1;

/** After a pause, it lets more calls go with each success, so that the server is not met with a flood. */
export class Ramp {
  readonly #traffic: Traffic;
  readonly #firstSerial: number;
  #inFlight = 0;
  #nextAt: number;

  constructor(
    traffic: Traffic,
    public seats: number,
    startsAt = -Infinity,
  ) {
    this.#traffic = traffic;
    this.#firstSerial = traffic.sent;
    this.#nextAt = startsAt;
  }

  /** Calls that hang hold it up no longer than they do `Seats`. */
  opensAt(): number {
    const { lastSentAt, lapse } = this.#traffic;
    return this.#inFlight < this.seats ? this.#nextAt : lastSentAt + lapse;
  }

  onSend(now: number): void {
    this.#inFlight++;
    this.#nextAt = Math.max(this.#nextAt, now - LATENESS) + (this.#traffic.latency / this.seats) * SPREAD;
  }

  /** Calls that were sent before it began have no seat in it. */
  onEnd(send: Send, hasSucceeded: boolean): void {
    if (send.serial < this.#firstSerial) return;
    this.#inFlight--;
    if (hasSucceeded) this.seats += SEATS_A_SUCCESS;
  }
}
