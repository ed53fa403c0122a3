import type { Traffic } from '../Traffic';
import type { Limit } from './Limit';

/** Keeps a number of calls in flight. It suits a limit on concurrency, where an even rate leaves seats empty. */
export class Seats implements Limit {
  readonly #traffic: Traffic;

  constructor(
    readonly seats: number,
    traffic: Traffic,
  ) {
    this.#traffic = traffic;
  }

  /** When all seats are taken, and have been for so long that the calls seem to hang, one more may go. */
  opensAt(): number {
    const { inFlight, lastSentAt, lapse } = this.#traffic;
    return inFlight < this.seats ? -Infinity : lastSentAt + lapse;
  }
}
