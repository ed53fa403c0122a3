import type { Setback } from '../Setback';
import type { Send, Traffic } from '../Traffic';
import { Curve, CUT } from './Curve';
import { Noise } from './Noise';
import { Window } from './Window';

/** What has been learnt is forgotten this many ms after it last held a call back. */
const MEMORY = 60_000;
/** The calls in flight are capped at this share of those that the rate keeps in flight on average. */
const CAP_SHARE = 0.9;
/** A growing rate is dropped when it is this many times what all the calls at hand could use. */
const USUAL_CALLS = 300;
const FLOOR = 0.3;
const UNUSED = 2;
/** Timers are no finer than this many ms, so a call that is late by as much does not put off the next. */
const TIMER_GRAIN = 2;
/** A pause of bare 503s is taken for an outage if it is this many times the usual one, which follows this many. */
const OUTAGE = { factor: 3, samples: 4 };

/** The time from a refusal until a call that was sent after it succeeds. Only then is its cost known. */
interface Recovery {
  readonly refusedAt: number;
  readonly firstSerial: number;
  /** Whether the server did not plainly say "too fast". */
  readonly isVague: boolean;
  /** The curve that was in force. */
  readonly before: Curve | undefined;
  /** The call that was refused, unless others were too. */
  call: object | undefined;
}

/** How fast a lane's calls go while they are not paused: evenly spaced at one rate, with a cap on those in flight. */
export class Pace {
  /** It is `Infinity` until there is something to forget. */
  expiresAt = Infinity;
  readonly #traffic: Traffic;
  readonly #noise = new Noise();
  readonly #window = new Window();
  #curve: Curve | undefined;
  #nextAt = -Infinity;
  #usualPause = 0;
  #usual = { successes: 0, ms: 0 };
  #recovery: Recovery | undefined;
  #lastRecovery: Recovery | undefined;
  /** A cycle runs from one recovery to the next. Its goodput is the rate at which the server took calls. */
  #cycle = { at: 0, serial: 0, successes: 0, refusals: 0 };

  constructor(traffic: Traffic, now: number) {
    this.#traffic = traffic;
    this.#startCycle(now);
  }

  get isLimited(): boolean {
    return !!this.#curve || this.#window.cap < Infinity;
  }

  /** In calls a ms. */
  get rate(): number {
    return this.#curve?.rate ?? Infinity;
  }

  /** Most calls in flight. Calls that are so far apart that they seldom overlap need no cap. */
  get cap(): number {
    const usual = CAP_SHARE * this.rate * this.#traffic.latency;
    return Math.min(this.#window.cap, usual > 0.5 ? Math.ceil(usual) : Infinity);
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
    const curve = this.#curve;
    if (!curve) return false;
    const { inFlight, latency } = this.#traffic;
    const gap = 1 / curve.rate;
    // A rate that goes unused proves nothing.
    if (now < this.#nextAt + gap + TIMER_GRAIN || inFlight >= this.cap) {
      this.#remember(now + gap);
      if (!this.#recovery) curve.advance(latency, this.#usual.successes / this.#usual.ms);
      if (curve.isSearching && curve.rate * latency > UNUSED * demand) this.#curve = undefined;
    }
    this.#nextAt = Math.max(this.#nextAt, now - TIMER_GRAIN) + gap;
    return !this.#curve;
  }

  onTimeout(send: Send, now: number): void {
    this.#window.onTimeout(now - send.at, this.#traffic.inFlight);
    this.#remember(now);
  }

  /**
   * Hears of a refusal or a bare 503, and gives whether it is put down to the pace.
   * @param isRepeat - Whether the call has just failed before, and so adds no evidence of a limit.
   */
  onRefusal(call: object, send: Send, { kind, statedWait }: Setback, isRepeat: boolean, now: number): boolean {
    if (send.serial < this.#cycle.serial) return !!this.#curve;
    this.#cycle.refusals++;
    this.#remember(now);
    const recovery = this.#recovery;
    const isVague = kind !== 'refusal';
    const isExceeded = !(isVague && isRepeat && !this.#noise.share) && this.#noise.isExceeded(send.serial);
    if (recovery) {
      if (call !== recovery.call) recovery.call = undefined;
      return true;
    }
    if (!isExceeded && !statedWait && (this.#noise.share || (isVague && !this.#curve))) return false;
    this.#recovery = { refusedAt: send.at, firstSerial: this.#traffic.sent, isVague, before: this.#curve, call };
    return true;
  }

  /** Gives whether it has slowed down. */
  onSuccess(send: Send, now: number, demand: number): boolean {
    if (this.#window.onSuccess(now - send.at, demand)) this.#remember(now);
    const recovery = this.#recovery;
    if (!recovery || send.serial < recovery.firstSerial) return false;
    this.#recovery = undefined;
    const { sent, lastSentAt, latency } = this.#traffic;
    const { refusedAt, before, isVague } = recovery;
    const { at, serial, refusals } = this.#cycle;
    const successes = this.#traffic.successes - this.#cycle.successes;
    const pause = send.at - refusedAt;
    const isOutage =
      isVague && pause > OUTAGE.factor * Math.max(this.#usualPause, latency, before ? 1 / before.rate : 0);
    this.#usualPause += (pause - this.#usualPause) / OUTAGE.samples;
    this.#startCycle(now);
    this.#remember(now + pause);
    if (isOutage) {
      return false;
    }

    const calls = sent - serial;
    const goodput = successes / Math.max(1, now - at - (serial ? 0 : now - send.at));
    const kept = Math.exp(-successes / USUAL_CALLS);
    this.#usual = { successes: this.#usual.successes * kept + successes, ms: this.#usual.ms * kept + now - at + 1 };
    let rate = Math.max(goodput, before ? FLOOR * before.rate : 0);
    rate = Math.min(rate, CUT * this.rate);
    const refused =
      before?.rate ?? (this.#lastRecovery && Math.max(rate / CUT, successes / Math.max(latency, refusedAt - at)));
    const restored = this.#noise.afterCut(rate, calls, refusals);
    this.#curve = restored ? new Curve(rate * 2, undefined, 0) : new Curve(rate, refused, pause);
    this.#nextAt = lastSentAt + 1 / this.#curve.rate;
    this.#lastRecovery = recovery;
    return true;
  }

  /** A call has proved to fail for a reason of its own. If it alone was refused, the cut that it caused is undone. */
  acquit(call: object): void {
    if (this.#recovery?.call === call) this.#recovery = undefined;
    if (this.#lastRecovery?.call !== call) return;
    this.#curve = this.#lastRecovery.before;
    this.#nextAt = -Infinity;
    this.#lastRecovery = undefined;
  }

  onDown(): void {
    this.#recovery = undefined;
  }

  /** A pause is over. With no rate to keep to, the calls that have waited must not all go at once. */
  onResume(now: number, demand: number): void {
    this.#startCycle(now);
    this.#remember(now);
    if (!this.#curve && demand > 1) this.#window.restart();
  }

  /** A time with no calls is no part of a cycle. */
  skip(ms: number): void {
    this.#cycle.at += ms;
  }

  #remember(from: number): void {
    this.expiresAt = Math.max(this.expiresAt < Infinity ? this.expiresAt : 0, from + MEMORY);
  }

  #startCycle(now: number): void {
    this.#cycle = { at: now, serial: this.#traffic.sent, successes: this.#traffic.successes, refusals: 0 };
  }
}
