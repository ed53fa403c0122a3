import type { Send, Traffic } from '../Traffic';
import type { Cycle } from './Cycles';
import { Seats } from './Seats';

/** A refusal takes away this share of the seats, and at least one. */
const CUT = 0.05;
/** A trial has failed when so many refusals in a row have each come before the seats were filled so many times. */
const STRIKES = { most: 2, fillings: 2 };
/** Seats that have held for so many calls, and round trips, are challenged. The limit may have risen, or be a rate. */
const TERM = { calls: 40, roundTrips: 15 };
/** The challenge is an even rate this much faster than the seats allow. */
const CHALLENGE = 1.1;
/** The seats win if it is refused within so many calls, and round trips, with about this share of them taken. */
const DEFENCE = { calls: 10, roundTrips: 5, share: 0.8 };

/** Finds out whether a limit is on the calls in flight, by trying that whenever a refusal looks like it. */
export class SeatTrials {
  /** The even rate to go back to. */
  fallback = 0;
  readonly #traffic: Traffic;
  #strikes = 0;
  #failedTrials = 0;
  /** The chances to let pass before the next trial. They double with each that fails. */
  #skips = 0;
  /** The seats that an even rate is trying to beat. */
  #challenged = 0;

  constructor(traffic: Traffic) {
    this.#traffic = traffic;
  }

  /** Gives seats to try after a refusal at an even rate, if they beat the rate that is left, or its challenge. */
  begin(refused: Send, cycle: Cycle, rate: number): Seats | undefined {
    const { beside } = refused;
    const challenged = this.#challenged;
    this.#challenged = this.#strikes = 0;
    const isSoon = cycle.placeOf(refused) < DEFENCE.calls + DEFENCE.roundTrips * beside;
    if (challenged && isSoon && beside >= DEFENCE.share * challenged) {
      return new Seats(Math.min(beside, challenged + 1), this.#traffic);
    }
    if (beside < cycle.mostBeside || this.#rateOf(beside) < rate || this.#skips-- > 0) return undefined;
    this.fallback = rate;
    return new Seats(beside, this.#traffic);
  }

  /** Gives fewer seats after a refusal, or `undefined` if the trial has failed. */
  cut({ seats }: Seats, refused: Send, cycle: Cycle): Seats | undefined {
    const fewer = Math.min(refused.beside, Math.ceil(seats * (1 - CUT)) - 1);
    this.#strikes = cycle.placeOf(refused) < STRIKES.fillings * seats ? this.#strikes + 1 : 0;
    if (this.#rateOf(fewer) >= this.fallback && this.#strikes < STRIKES.most) return new Seats(fewer, this.#traffic);
    this.#skips = 2 ** this.#failedTrials++;
    return undefined;
  }

  /** Gives the rate that challenges the seats, once their term is over. */
  challenge({ seats }: Seats, cycle: Cycle): number | undefined {
    if (cycle.accepted <= TERM.calls + TERM.roundTrips * seats) return undefined;
    this.#challenged = seats;
    this.#failedTrials = 0;
    return CHALLENGE * this.#rateOf(seats);
  }

  #rateOf(seats: number): number {
    return seats / this.#traffic.latency;
  }
}
