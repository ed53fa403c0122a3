import type { Lesson, Pause } from '../Pause';
import type { Send, Traffic } from '../Traffic';
import { Cycles } from './Cycles';
import { EvenRate } from './EvenRate';
import { Learner } from './Learner';
import type { Limit } from './Limit';
import { NoiseTest } from './NoiseTest';
import { Quota } from './Quota';
import { Ramp } from './Ramp';

/** What has been learnt is forgotten this many ms after the last refusal, pause or call that was held back. */
const MEMORY = 60_000;
/** Bare 503s that are more than this share of the calls need no test to show that they are not noise. */
const TOO_DENSE_FOR_NOISE = 0.4;
/** A pause that brings the goodput under this share of the next rate would spoil later measures too. */
const SPOILT = 0.9;
/** The calls that follow a probe together. The probe has shown that one gets through. */
const FIRST_SEATS = 2;

/** How fast calls go while they are not paused: a limit that has been learnt, and a ramp after a pause. */
export class Pace {
  /** When all that it has learnt is stale. Its owner then starts a new one. */
  expiresAt = Infinity;
  readonly #traffic: Traffic;
  readonly #cycles: Cycles;
  readonly #learner: Learner;
  #limit: Limit | undefined;
  #ramp: Ramp | undefined;

  constructor(traffic: Traffic, now: number) {
    this.#traffic = traffic;
    this.#cycles = new Cycles(traffic, now);
    this.#learner = new Learner(traffic, this.#cycles);
  }

  get isLimited(): boolean {
    return !!(this.#limit ?? this.#ramp);
  }

  /** In calls a ms. */
  get rate(): number | undefined {
    return this.#limit?.rate;
  }

  get seats(): number | undefined {
    return this.#limit?.seats ?? this.#ramp?.seats;
  }

  /** Whether a single bare 503 is to be taken for a refusal. */
  get isWary(): boolean {
    return this.#limit instanceof NoiseTest || (!!this.#limit && !this.#learner.noise.share);
  }

  /** It is never after the expiry, since a rate that was measured over a long pause may be one call in hours. */
  opensAt(): number {
    const turn = Math.max(this.#limit?.opensAt() ?? -Infinity, this.#ramp?.opensAt() ?? -Infinity);
    return Math.min(turn, this.expiresAt);
  }

  /** Whether it was sent since the last change of pace. The answer to an older one says nothing new. */
  isFresh(send: Send): boolean {
    return this.#cycles.current.placeOf(send) >= 0;
  }

  /** Leaves idle time out of every measure. */
  skip(ms: number): void {
    this.#cycles.skip(ms);
  }

  /** @param queued - The calls that still wait. */
  onSend(now: number, queued: number): void {
    const limit = this.#limit;
    this.#ramp?.onSend(now);
    if (!limit) return;
    limit.onSend?.(now);
    if (queued) this.expiresAt = Math.max(now, limit.opensAt()) + MEMORY;
    const cycle = this.#cycles.current;
    if (limit instanceof Quota && cycle.accepted % limit.size === 0) {
      // The next call is expected to be refused, so it goes alone.
      this.#ramp = new Ramp(this.#traffic, 1, limit.overrunAt(cycle, now, this.#traffic.latency));
    }
    const next = this.#learner.afterSend(limit, now, this.#traffic.inFlight + queued);
    // A quota that is outgrown starts no new cycle, so that the next is measured from the start of this window.
    if (limit instanceof Quota) this.#limit = next;
    else this.#holdTo(next, now);
  }

  /** @param demand - The calls that are running or waiting. */
  onSuccess(send: Send, demand: number): void {
    this.#ramp?.onEnd(send, true);
    if (this.#ramp && this.#ramp.seats > demand) this.#ramp = undefined;
    const cycle = this.#cycles.current;
    if (this.#limit && this.isFresh(send)) cycle.mostBeside = Math.max(cycle.mostBeside, send.beside);
  }

  /** It failed, or was cancelled. */
  onEnd(send: Send): void {
    this.#ramp?.onEnd(send, false);
  }

  /** The server did not accept it. */
  onRefusal(send: Send): void {
    this.#cycles.onRefusal(send);
    this.#learner.onRefusal(this.#limit);
  }

  /** Counts a bare 503 that came while other calls succeeded, and gives what it is taken for. */
  weighNoise(send: Send, now: number): 'noise' | 'doubt' | 'limit' {
    const share = this.#learner.noise.add(send.serial);
    if (!share) return 'noise';
    if (share >= TOO_DENSE_FOR_NOISE) return 'limit';
    this.#holdTo(new NoiseTest(this.#traffic, this.rate, now), now);
    this.expiresAt = now + MEMORY;
    return 'doubt';
  }

  /**
   * Gives false if only a pause will do.
   * @param isVague - Whether it is a bare 503, and so may be noise.
   */
  slowDown(refused: Send, now: number, isVague: boolean): boolean {
    this.expiresAt = now + MEMORY;
    const next = this.#learner.afterRefusal(this.#limit, refused, now, isVague);
    if (next !== 'pause') this.#holdTo(next, now);
    return next !== 'pause';
  }

  /** Puts a probe off, or brings it forward, by what is known of the limit that caused the pause. */
  adviseProbe(pause: Pause, now: number, isFirst: boolean): void {
    const limit = this.#limit;
    if (limit instanceof EvenRate) pause.keepGap(now, 1 / limit.rate);
    if (limit instanceof Quota) pause.expectEnd(now, limit.firstProbeAt(this.#cycles.current), limit.probeGap, isFirst);
  }

  /** Goes on after a pause. An outage has no lesson, and leaves the limit as it was, unless it has gone stale. */
  resume(probe: Send, lesson: Lesson | undefined, now: number, demand: number): void {
    const limit = lesson || now < this.expiresAt ? this.#limit : undefined;
    const cycles = this.#cycles;
    // Even after an outage it must not expire at once, or the ramp would go with it.
    this.expiresAt = now + MEMORY;
    if (!(lesson && limit instanceof Quota && this.#learner.windows.forgives(limit, lesson))) {
      const goodput = cycles.goodput(probe.at);
      const next = lesson ? this.#learner.afterPause(limit, lesson, goodput) : limit;
      this.#limit = next;
      cycles.resume(probe);
      if (!lesson || !(next instanceof EvenRate) || goodput < next.rate * SPOILT) cycles.forgetEarlier();
    }
    this.#ramp = demand > 1 && !(this.#limit instanceof EvenRate) ? new Ramp(this.#traffic, FIRST_SEATS) : undefined;
  }

  #holdTo(limit: Limit | undefined, now: number): void {
    if (limit === this.#limit) return;
    this.#limit = limit;
    this.#ramp = undefined;
    this.#cycles.start(now);
  }
}
