import type { Lesson } from '../Pause';
import type { Send, Traffic } from '../Traffic';
import type { Cycles } from './Cycles';
import { EvenRate } from './EvenRate';
import type { Limit } from './Limit';
import { Noise } from './Noise';
import { NoiseTest } from './NoiseTest';
import { Quota } from './Quota';
import { RateSearch } from './RateSearch';
import { Seats } from './Seats';
import { SeatTrials } from './SeatTrials';
import { Windows } from './Windows';

/** A quota is gone when so many times its size have been accepted in one go. */
const QUOTA_OUTGROWN = 2;
/** An even rate is dropped when it has grown so many times, and has room in flight for so many times the demand. */
const RATE_OUTGROWN = { growth: 2, demand: 4 };
/** In calls a ms. At or under it a noise test would take many seconds, in which a shared limit may well be set free. */
const SLOWEST_TESTED = 0.05;
/** While no more than this share of calls fail, a bare 503 to a call that was alone in flight is taken for noise. */
const RARE = 0.15;
/** A limit that a noise test has found lies between its rate and twice that. */
const AFTER_TEST = 1.5;
/** After so many calls at an even rate, a long spell of bare 503s is likelier an outage than the end of a window. */
const SETTLED_CALLS = 300;
/** A rate has held for a while if it did for this share of the pause that followed. */
const HELD = 0.5;
/** Fewer calls than this between two pauses are too few to measure a rate by. */
const FEW_CALLS = 8;
/** A short pause may have been a limit on concurrency, which this share of the calls in flight would clear. */
const SAFE_SHARE = 0.5;
/**
 * A server that is gone again after a few calls is taken to be flapping, so many times, if it has answered so many
 * before, or gave bare 503s for so many ms.
 */
const FLAPPING = { times: 3, answered: 50, ms: 5000 };

/**
 * Decides which limit to hold to next. `undefined` is none.
 *
 * ```text
 * none ── a pause that ends a window ──▶ Quota ── small windows, or no window ──▶ EvenRate ◀─▶ Seats
 *   ├───── any other pause ─────────────────────────────────────────────────────▶    ▲
 *   └───── scattered 503s ──▶ NoiseTest ── they stop ────────────────────────────────┘
 * ```
 */
export class Learner {
  readonly noise = new Noise();
  readonly windows = new Windows();
  readonly #traffic: Traffic;
  readonly #cycles: Cycles;
  readonly #rates: RateSearch;
  readonly #seatTrials: SeatTrials;
  #hasPaused = false;
  #flaps = 0;

  constructor(traffic: Traffic, cycles: Cycles) {
    this.#traffic = traffic;
    this.#cycles = cycles;
    this.#rates = new RateSearch(traffic);
    this.#seatTrials = new SeatTrials(traffic);
  }

  /** Every refusal is paid for, even one that says nothing new. */
  onRefusal(limit: Limit | undefined): void {
    if (limit instanceof EvenRate) this.#rates.credit.spend(1);
  }

  /** @param demand - The calls that are running or waiting. */
  afterSend(limit: Limit, now: number, demand: number): Limit | undefined {
    const cycle = this.#cycles.current;
    if (limit instanceof NoiseTest) return this.#afterTest(limit, now);
    if (limit instanceof Quota) return cycle.accepted > QUOTA_OUTGROWN * limit.size ? undefined : limit;
    if (limit instanceof Seats) {
      const challenge = this.#seatTrials.challenge(limit, cycle);
      return challenge ? this.#rates.guess(challenge, now) : limit;
    }
    const { rate, firstRate } = limit as EvenRate;
    const isOutgrown =
      rate > RATE_OUTGROWN.growth * firstRate && rate * this.#traffic.latency > RATE_OUTGROWN.demand * demand;
    return isOutgrown ? undefined : limit;
  }

  /**
   * Gives `'pause'` if slowing down will not do.
   * @param isVague - Whether it is a bare 503, and so may be noise.
   */
  afterRefusal(limit: Limit | undefined, refused: Send, now: number, isVague: boolean): Limit | undefined | 'pause' {
    const cycle = this.#cycles.current;
    const place = cycle.placeOf(refused);
    if (limit instanceof NoiseTest) {
      limit.onFailure(place);
      return !isVague || limit.finding === 'a lower limit' ? 'pause' : this.#afterTest(limit, now);
    }
    if (limit instanceof Seats) {
      return this.#seatTrials.cut(limit, refused, cycle) ?? this.#rates.holdTo(this.#seatTrials.fallback, now);
    }
    // The first call after a cut would get through if the rate had only been a little too high.
    if (!(limit instanceof EvenRate) || place === 0) return 'pause';

    this.noise.forget();
    const rate = this.#rates.cut(limit.rate, this.#cycles.goodput(now), place);
    const isInDoubt = isVague && this.noise.isFutile(rate, place);
    if (isInDoubt && rate > SLOWEST_TESTED) return new NoiseTest(this.#traffic, limit.rate, now);
    const seats = this.windows.areCertain ? undefined : this.#seatTrials.begin(refused, cycle, rate);
    return seats ?? this.#rates.holdTo(rate, now);
  }

  /** @param goodput - In calls a ms, with the pause included. */
  afterPause(limit: Limit | undefined, lesson: Lesson, goodput: number): Limit | undefined {
    const { probe, isLong, isVague } = lesson;
    const { sinceResuming } = this.#cycles;
    const rates = this.#rates;
    if (!limit && isVague && !lesson.cause.beside && this.#traffic.failureShare <= RARE) return undefined;
    const isFirst = !this.#hasPaused && !limit;
    const isEven = limit instanceof EvenRate && !(limit instanceof NoiseTest);
    this.#hasPaused = true;

    const quota = this.windows.learn(lesson, sinceResuming);
    // The first calls went in one burst, which tells little. They may also have met an outage.
    if (isFirst) return isVague ? undefined : quota;
    const mayBeOutage = isEven && isVague && !this.windows.areCertain && sinceResuming.accepted > SETTLED_CALLS;
    if (quota && !mayBeOutage) return quota;
    if (limit instanceof Seats) return rates.holdTo(this.#seatTrials.fallback, probe.at);
    if (isEven) return rates.holdTo(this.#cutAfterPause(limit, lesson, goodput), probe.at);
    const wereFew = sinceResuming.accepted < FEW_CALLS;
    if ((isLong || isVague) && wereFew && this.#isFlapping(lesson)) return limit instanceof Quota ? limit : undefined;
    this.noise.forget();
    if (isLong) return wereFew ? rates.guess(goodput, probe.at) : rates.startUnder(goodput, probe.at);
    return rates.guess(Math.max(goodput, (lesson.cause.beside * SAFE_SHARE) / this.#traffic.latency), probe.at);
  }

  #cutAfterPause({ rate }: EvenRate, { probe, length, isLong, isStated }: Lesson, goodput: number): number {
    const { startedAt, accepted } = this.#cycles.current;
    const pausedAt = probe.at - length;
    // A stated wait is often longer than it need be, so a rate that held for a while before it is judged without it.
    const hasHeld = isStated && pausedAt - startedAt > length * HELD;
    const next = this.#rates.cut(rate, hasHeld ? this.#cycles.goodput(pausedAt) : goodput, accepted);
    if (isLong) this.#rates.payForPause(length * goodput, hasHeld);
    return next;
  }

  /** To take so few calls for the limit would make the rate so slow that it could hardly grow again. */
  #isFlapping({ isVague, length }: Lesson): boolean {
    const isSuspect = this.#traffic.successes > FLAPPING.answered || (isVague && length > FLAPPING.ms);
    return isSuspect && this.#flaps++ < FLAPPING.times;
  }

  #afterTest(test: NoiseTest, now: number): Limit | undefined {
    if (test.finding === 'noise') {
      this.noise.confirm();
      return undefined;
    }
    if (test.finding !== 'limit') return test;
    this.noise.forget();
    return this.#rates.guess(test.rate * AFTER_TEST, now);
  }
}
