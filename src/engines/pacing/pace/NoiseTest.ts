import type { Traffic } from '../Traffic';
import { EvenRate } from './EvenRate';

/** The share of the pace that a test keeps: far enough under any limit that only some calls met. */
const SLOWING = 0.5;
/** A test ends with the call after so many. */
const CALLS = 80;
/** So many failures end it early. If they come within so many calls, they are too dense for noise. */
const ENOUGH = { failures: 3, denseCalls: 9 };

/** Halves the pace, to see whether bare 503s go away. Those of a limit do, and noise does not. */
export class NoiseTest extends EvenRate {
  #calls = 0;
  #failures = 0;
  #lastPlace = 0;

  /** @param rate - The rate that met the failures, if there was one. */
  constructor(traffic: Traffic, rate: number | undefined, now: number) {
    // It is kept as calls in flight, because the first answers are the quickest, and so mislead about the latency.
    const inFlight = Math.min((rate ?? Infinity) * traffic.latency, traffic.inFlight + 1) * SLOWING;
    super(inFlight / traffic.latency, now, () => inFlight / traffic.latency);
  }

  /** What it has shown, if anything yet. The first calls may fail of the pace before it, so they alone show nothing. */
  get finding(): 'noise' | 'limit' | 'a lower limit' | undefined {
    const isPastTheStart = this.#lastPlace >= ENOUGH.denseCalls;
    // This comes first, so that a test still ends if its dense failures proved to be an outage.
    if (this.#calls > CALLS) return isPastTheStart ? 'noise' : 'limit';
    if (this.#failures >= ENOUGH.failures) return isPastTheStart ? 'noise' : 'a lower limit';
    return undefined;
  }

  override onSend(now: number): void {
    this.#calls++;
    super.onSend(now);
  }

  /** @param place - How many of the test's calls were sent before the one that failed. */
  onFailure(place: number): void {
    this.#failures++;
    this.#lastPlace = Math.max(this.#lastPlace, place);
  }
}
