import type { Setback } from '../Setback';
import type { Send, Traffic } from '../Traffic';
import { Curve } from './Curve';
import { Noise } from './Noise';
import { Window } from './Window';

/** What has been learnt is forgotten when it has not been needed for this many ms, and this many round trips. */
const MEMORY = { ms: 60_000, trips: 20 };
/** The calls in flight are capped at this share of those that the rate keeps in flight on average. */
const CAP_SHARE = 0.9;
/** A rate is dropped when it is this many times what all the calls at hand could use. */
const UNUSED = 2;
/** Timers are no finer than this many ms, so a call that is late by as much does not put off the next. */
const TIMER_GRAIN = 2;
/** A pause of bare 503s that is this many times the usual one is an outage. The usual one follows as many pauses. */
const OUTAGE_FACTOR = 4;
/** The failures of a cycle are rare if they are fewer than this share of its successes. */
const RARE_SHARE = 1 / 3;
/** A cycle ended early if it had no more than this many successes beyond its refusals, or in a doubling, only one. */
const EARLY_SUCCESSES = 2;
/** A stated wait slows the curve as if it were at most this many ms, or one long wait would make an app crawl. */
const LONGEST_STATED = 15_000;

/** The time from a refusal until a call that was sent after it succeeds. Only then is it known what the refusal cost. */
interface Recovery {
  readonly refusedAt: number;
  readonly firstSerial: number;
  /** Whether it began with a bare 503 or a cut connection, which does not plainly say "too fast". */
  readonly isVague: boolean;
  readonly isStated: boolean;
}

/** How fast a lane's calls go while they are not paused: evenly spaced at one rate, with a cap on those in flight. */
export class Pace {
  readonly #traffic: Traffic;
  readonly #noise = new Noise();
  readonly #window = new Window();
  #curve: Curve | undefined;
  #nextAt = -Infinity;
  #neededAt: number | undefined;
  #usualPause = 0;
  #lastGap = 0;
  /** The most plainly that the server has said "too fast". A failure that says it less plainly seldom means that. */
  #plainest = 0;
  /** The calls in flight that are taken to hang, such as long polls. They are on top of the rate's cap. */
  #hanging = 0;
  #recovery: Recovery | undefined;
  /** The goodput at the last cut. */
  #lastGoodput = 0;
  /** A cycle runs from the end of one recovery to the end of the next. Its goodput is its successes a ms. */
  #cycle = { at: 0, serial: 0, successes: 0, refusals: 0 };

  constructor(traffic: Traffic, now: number) {
    this.#traffic = traffic;
    this.#startCycle(now);
  }

  /** Until its lane has met trouble, `onSend` and `onSuccess` have nothing to do. */
  get hasMetTrouble(): boolean {
    return this.#neededAt !== undefined;
  }

  get isLimited(): boolean {
    return this.hasMetTrouble && (!!this.#curve || this.#window.cap < Infinity);
  }

  /** Whether it keeps to a rate that it has learnt from nothing plainer than bare 503s. */
  get isVague(): boolean {
    return !!this.#curve && !this.#plainest;
  }

  /** When all that it has learnt is stale. Its lane then starts a new one. */
  get expiresAt(): number {
    return (this.#neededAt ?? Infinity) + Math.max(MEMORY.ms, MEMORY.trips * this.#traffic.latency);
  }

  /** The ms before the probe that ended the last pause, if a limit may have caused that. */
  get lastGap(): number {
    return this.#lastGap;
  }

  /** In calls a ms. */
  get rate(): number {
    return this.#curve?.rate ?? Infinity;
  }

  /** Most calls in flight. Calls that are so far apart that they seldom overlap need no cap. */
  get cap(): number {
    const usual = CAP_SHARE * this.rate * this.#traffic.latency;
    return Math.min(this.#window.cap, usual > 0.5 ? Math.ceil(usual) + this.#hanging : Infinity);
  }

  opensAt(): number {
    if (!this.isLimited) return -Infinity;
    const { inFlight, lastSentAt, hangsAfter } = this.#traffic;
    return Math.max(this.#curve ? this.#nextAt : -Infinity, inFlight < this.cap ? -Infinity : lastSentAt + hangsAfter);
  }

  /**
   * A call has been sent, and was no probe. It gives whether the rate has been dropped.
   * @param demand - The calls that are running or waiting.
   */
  onSend(now: number, demand: number): boolean {
    const { inFlight, latency } = this.#traffic;
    const curve = this.#curve;
    if (!curve) return false;
    const gap = 1 / curve.rate;
    this.#hanging = inFlight > this.cap ? inFlight - 1 : Math.min(this.#hanging, inFlight - 1);
    // A rate that goes unused proves nothing, and so does not grow.
    if (now < this.#nextAt + gap + TIMER_GRAIN || inFlight >= this.cap) {
      this.#neededAt = now + gap;
      if (!this.#recovery) curve.advance(latency);
      if (curve.rate * latency > UNUSED * demand) this.#curve = undefined;
    }
    this.#nextAt = Math.max(this.#nextAt, now - TIMER_GRAIN) + gap;
    return !this.#curve;
  }

  /** Hears of a failure that may mean "too fast", and gives whether it is put down to the rate. */
  onFailure(send: Send, { kind, status = 0, statedWait }: Setback, now: number): boolean {
    this.#neededAt = now + statedWait;
    if (kind === 'timeout') {
      this.#window.onTimeout(now - send.at, this.#traffic.inFlight);
      return false;
    }
    // It was sent at the pace from before the last cut, and so tells nothing of this one.
    if (send.serial < this.#cycle.serial) return true;
    this.#cycle.refusals++;
    const isVague = kind !== 'refusal';
    const isExceeded = this.#noise.isExceeded(send.serial);
    // A 529 says that the server is busy, whatever our pace.
    const isBusy = !isVague && status >= 500;
    // A stated wait is plainer than a bare 429, and that is plainer than a bare 503 or a cut connection.
    const plainness = statedWait ? 2 : Number(!isVague && !isBusy);
    this.#plainest = Math.max(this.#plainest, plainness);
    // With no rate in force, even a 429 may be a stray one. The other calls in flight will show whether it is.
    const mayBeStray = !this.#curve && (isVague || this.#traffic.inFlight > 0);
    const meansLimit = plainness === this.#plainest && !isBusy && !mayBeStray;
    const mayBeNoise = this.#noise.isKnown || (!statedWait && !meansLimit);
    if (!this.#recovery && mayBeNoise && !isExceeded) return false;
    this.#recovery ??= {
      refusedAt: send.at,
      firstSerial: this.#traffic.sent,
      isVague,
      isStated: statedWait > 0,
    };
    return true;
  }

  /** Gives whether it has slowed down. */
  onSuccess(send: Send, now: number, demand: number): boolean {
    if (this.#window.onSuccess(now - send.at, this.#traffic.quickest, demand)) this.#neededAt = now;
    const recovery = this.#recovery;
    if (!recovery || send.serial < recovery.firstSerial) return false;
    const pause = send.at - recovery.refusedAt;
    const usual = Math.max(this.#usualPause, this.#traffic.latency, 1 / this.rate);
    const isOutage = recovery.isVague && (pause > OUTAGE_FACTOR * usual || this.#isRareOnPlainServer());
    if (!isOutage) this.#cut(recovery, pause, now);
    this.#usualPause += (pause - this.#usualPause) / (OUTAGE_FACTOR + 1);
    this.#recovery = undefined;
    this.#neededAt = now + pause;
    this.#startCycle(now);
    return !isOutage;
  }

  /** A call is about to go. A time in which it could have gone, and none was at the server, is no part of a cycle. */
  skipIdleTime(now: number): void {
    const { inFlight, lastAnswerAt } = this.#traffic;
    if (inFlight || this.#recovery || now === lastAnswerAt) return;
    this.#cycle.at += Math.max(0, now - Math.max(lastAnswerAt, this.#nextAt, this.#cycle.at));
  }

  /** A pause that has outlasted patience was no limit's doing, and teaches nothing. */
  onDown(): void {
    this.#recovery = undefined;
  }

  /**
   * A pause is over. With no rate to keep to, the calls that have waited must not all go at once.
   * @param gap - What is to be `lastGap`.
   */
  onResume(gap: number, demand: number, now: number): void {
    this.#lastGap = gap;
    this.#startCycle(now);
    this.#neededAt = Math.max(now, this.#neededAt ?? now);
    if (!this.#curve && demand > 1) this.#window.restart();
  }

  get #cycleSuccesses(): number {
    return this.#traffic.successes - this.#cycle.successes;
  }

  #cut(recovery: Recovery, pause: number, now: number): void {
    const { sent, lastSentAt, latency } = this.#traffic;
    const { at, serial, refusals } = this.#cycle;
    const successes = this.#cycleSuccesses;
    const goodput = successes / Math.max(1, now - at);
    // A rate that was dropped has met the limit again. What was refused is the rate of the calls before the pause.
    const burst = Math.max(goodput, successes / Math.max(latency, recovery.refusedAt - at));
    const refused = this.#curve?.rate ?? (this.#lastGoodput ? burst : undefined);
    const cost = recovery.isStated ? Math.min(pause, LONGEST_STATED) : pause;
    const isEarly = successes <= (this.#curve?.hasPlateau ? refusals + EARLY_SUCCESSES : 1);
    const curve = refused
      ? Curve.after(refused, goodput, cost, isEarly ? this.#curve : undefined)
      : Curve.doubling(goodput, cost);
    // With no rate in force, the goodput may be that of a burst which the server had saved up.
    const restored = this.#curve && this.#noise.afterCut(goodput, sent - serial, refusals);
    this.#curve = restored ? Curve.doubling(restored / 2, 0) : curve;
    this.#nextAt = lastSentAt + 1 / this.#curve.rate;
    // If going slower has halved the goodput, and long pauses of bare 503s still come, the server is flapping.
    const isFlapping = recovery.isVague && pause > OUTAGE_FACTOR / curve.rate && goodput < this.#lastGoodput / 2;
    if (isFlapping) [this.#curve, this.#usualPause] = [undefined, 0];
    this.#lastGoodput = isFlapping ? 0 : goodput;
  }

  /** A server that says 429 or states waits has no reason to say 503 for a limit, so its 503s set a first rate only if they are many. */
  #isRareOnPlainServer(): boolean {
    return this.#plainest > 0 && !this.#curve && this.#cycle.refusals < RARE_SHARE * this.#cycleSuccesses;
  }

  #startCycle(now: number): void {
    this.#cycle = { at: now, serial: this.#traffic.sent, successes: this.#traffic.successes, refusals: 0 };
  }
}
