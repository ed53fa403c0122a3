import type { Send, Traffic } from '../Traffic';

/** After a pause, it doubles the calls in flight with each round trip, so that the server is not met with a flood. */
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

  opensAt(): number {
    const { lastSentAt, lapse } = this.#traffic;
    return this.#inFlight < this.seats ? this.#nextAt : lastSentAt + lapse;
  }

  /** Calls are spread over half a round trip, since a server that allows no burst would refuse two at once. */
  onSend(now: number): void {
    this.#inFlight++;
    this.#nextAt = Math.max(this.#nextAt, now - 1) + this.#traffic.latency / this.seats / 2;
  }

  onEnd(send: Send, hasSucceeded: boolean): void {
    if (send.serial < this.#firstSerial) return;
    this.#inFlight--;
    if (hasSucceeded) this.seats += 2;
  }
}
