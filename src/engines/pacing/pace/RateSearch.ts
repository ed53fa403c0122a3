import type { Traffic } from '../Traffic';
import { Credit } from './Credit';
import { EvenRate } from './EvenRate';
import { FairShare } from './FairShare';
import { Slide } from './Slide';
import { Streak } from './Streak';

/** The share by which a rate is cut, beyond what the goodput calls for. */
const CUT = 0.08;
/** The goodput brings a rate down to no less than this share in one cut, since a pause may have been an outage. */
const DEEPEST_CUT = 0.5;
/** The limit lies between the goodput, at 0, and the rate that was refused, at 1. Credit makes the guess bolder. */
const GUESS = { inDebt: 0.1, inCredit: 0.4 };
/** A rate grows by a factor of e in no fewer than so many calls, and round trips, so that refusals can catch it up. */
const FASTEST = { calls: 6, roundTrips: 7 };
/** The same, for a rate on a telling streak. It is the faster only where few calls are in flight. */
const ON_A_STREAK = { calls: 3, roundTrips: 28 };
/** The streak to expect of a rate that is near the limit. */
const SETTLED_STREAK = 50;
/** The refusals that a pause counts for, for each call that could have gone in it. */
const PAUSE_PRICE = 0.15;

/** Finds the fastest even rate that a server takes, and follows it as it changes. */
export class RateSearch {
  readonly credit = new Credit();
  readonly #fairShare = new FairShare();
  readonly #slide = new Slide();
  readonly #streak = new Streak();
  readonly #traffic: Traffic;

  constructor(traffic: Traffic) {
    this.#traffic = traffic;
  }

  /** Starts from a rate that is only a guess. */
  guess(rate: number, now: number): EvenRate {
    this.credit.renew();
    return this.holdTo(rate, now);
  }

  /** Starts just under a goodput that has been measured over a whole window. */
  startUnder(goodput: number, now: number): EvenRate {
    this.credit.clear();
    this.#streak.expect(SETTLED_STREAK);
    return this.holdTo(goodput * (1 - CUT), now);
  }

  /** Goes on at this rate, with the credit as it is. */
  holdTo(rate: number, now: number): EvenRate {
    const weight = this.#fairShare.weightAt(rate / (1 - CUT));
    return new EvenRate(rate, now, (current) => this.#grow(current, weight));
  }

  /** The rate to go on with after a refusal, when so many calls have been accepted at this goodput. */
  cut(rate: number, goodput: number, calls: number): number {
    const { standing } = this.credit;
    this.#streak.end();
    const sustained = Math.min(rate, goodput);
    this.#fairShare.onCut(rate, sustained, calls, standing);
    const restored = this.#slide.add(rate, calls);
    if (restored) {
      this.credit.renew();
      return restored;
    }
    const boldness = GUESS.inDebt + (GUESS.inCredit - GUESS.inDebt) * standing;
    return rate * Math.max(DEEPEST_CUT, (sustained / rate) ** (1 - boldness)) * (1 - CUT);
  }

  /**
   * A pause is dearer than its refusals, since the calls that could have gone in it may be lost time.
   * @param isRateSure - Whether the rate is near enough to the limit to be left as it is for long.
   */
  payForPause(calls: number, isRateSure: boolean): void {
    this.credit.spend(calls * PAUSE_PRICE, isRateSure);
    if (isRateSure) this.#streak.expect(calls * PAUSE_PRICE * SETTLED_STREAK);
  }

  #grow(rate: number, weight: number): number {
    const inFlight = rate * this.#traffic.latency;
    const growthAt = ({ calls, roundTrips }: typeof FASTEST): number => 1 / (calls + roundTrips * inFlight);
    this.credit.earn(weight);
    this.#streak.extend();
    const earned = Math.min(weight * this.credit.growth, growthAt(FASTEST));
    return rate * (1 + (this.#streak.isTelling ? Math.max(earned, growthAt(ON_A_STREAK)) : earned));
  }
}
