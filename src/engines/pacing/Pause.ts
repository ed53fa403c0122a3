import { CircuitOpenError } from '../../errors/CircuitOpenError';
import { isTooLong, Patience, type PatienceSettings } from './Patience';
import { describe, type Setback } from './Setback';
import type { Send, Traffic } from './Traffic';

/** The gap between probes, as a share of the time paused so far. It bounds how late the server's return is seen. */
const GAP_SHARE = 0.25;
/** In ms. A probe may prolong a block, so where the pause may be one, the gaps grow until a block can run out. */
const GAP = { shortest: 20, longest: 3000, longestInBlock: 30_000 };
/** Bare 503s are far more often an outage than a block, until they have lasted this many ms. */
const BLOCK_AFTER = 65_000;
/** The first gap is half a latency, and at most this many ms. */
const FIRST_GAP = 250;
/** Chance takes up to this share off a gap, to spread the probes of many clients. */
const JITTER = 0.2;
/** While down, the ms between probes. */
const DOWN_GAP = 1000;
/** The last round is over after this many calls, or this many ms. */
const LAST_ROUND = { calls: 120, ms: 9000 };

/**
 * A time in which a lane sends only probes, one at a time, until one succeeds. When patience runs out the lane is
 * down: its calls fail, and new ones are probes or fail at once.
 */
export class Pause {
  /** The last failure, or `undefined` if it is a wait for a quota. */
  setback: Setback | undefined;
  /** Once it is down, the serial of the next attempt at that time. */
  #downSerial = Infinity;
  #lastRoundUntil = -Infinity;
  #downStatus: number | undefined;
  /** The probe that has no answer yet. */
  #probe: Send | undefined;
  #nextProbeAt: number;
  #statedUntil = -Infinity;
  /** The end of a wait that is too long to sit out, while it may yet prove to be one call's alone. */
  #doubtedUntil = -Infinity;
  #isWaitTooLong = false;
  #patience: Patience;
  #startedAt: number;
  readonly #firstSerial: number;
  readonly #traffic: Traffic;
  readonly #settings: PatienceSettings;

  /** @param since - When calls began to fail. */
  constructor(traffic: Traffic, settings: PatienceSettings, since: number, now: number) {
    this.#traffic = traffic;
    this.#settings = settings;
    this.#patience = new Patience(settings, since);
    this.#startedAt = this.#nextProbeAt = now;
    this.#firstSerial = traffic.sent;
  }

  get isDown(): boolean {
    return this.#downSerial < Infinity;
  }

  /** When patience runs out. */
  get deadline(): number {
    return this.isDown ? Infinity : this.#isWaitTooLong ? -Infinity : this.#patience.deadline;
  }

  /** When the next probe may go. One that hangs must leave time for another. */
  opensAt(): number {
    const probe = this.#probe;
    const hangsAfter = Math.min(this.#traffic.hangsAfter, Math.max(DOWN_GAP, this.#settings.patience / 2));
    return Math.max(this.#statedUntil, probe ? probe.at + hangsAfter : this.#nextProbeAt);
  }

  /** When the server will next be asked, for users to show. It is past while a probe is asking. */
  retryAt(): number {
    return this.#probe ? this.#statedUntil : this.opensAt();
  }

  /**
   * The time from which a call that waits fails without being sent. While down, calls wait only for the outcome of a
   * probe, or for their turn in the last round.
   * @param permitAt - When the limits that the user gave allow the call.
   */
  turnsAwayAt(last: Setback | undefined, permitAt: number, now: number): number {
    if (last && (last.status === this.#downStatus || now > this.#lastRoundUntil)) return now;
    const opensAt = this.opensAt();
    const waitsUntil = Math.max(now, this.#lastRoundUntil, this.#probe ? opensAt : now);
    if (Math.max(opensAt, permitAt) <= waitsUntil) return Infinity;
    return opensAt > waitsUntil ? now : waitsUntil;
  }

  /** While down, a probe that was taken to hang still counts, or a batch of calls that time out would be sent one by one. */
  isProbe(send: Send): boolean {
    return send === this.#probe || send.serial >= this.#downSerial;
  }

  onSend(send: Send, leastGap: number): void {
    if (this.#isInLastRound(send.at)) return void (this.#nextProbeAt = send.at + leastGap);
    this.#probe = send;
    if (this.isDown) this.#nextProbeAt = send.at + DOWN_GAP;
  }

  /** It was cancelled, and so tells nothing. If it was the probe, another may go. */
  onAbandon(send: Send): void {
    if (send !== this.#probe) return;
    this.#probe = undefined;
    this.#nextProbeAt = send.at;
  }

  /** Gives whether the pause is over. A success that was sent before the failures shows nothing, but renews patience. */
  onSuccess(send: Send, isAfterFailures: boolean, now: number): boolean {
    this.onAbandon(send);
    if ((isAfterFailures || send.serial >= this.#firstSerial) && now >= this.#statedUntil) return true;
    this.#patience = new Patience(this.#settings, now);
    if (this.#statedUntil > now) this.#patience.allow(this.#statedUntil - now, this.#statedUntil);
    return false;
  }

  /** Sets the time of the next probe, at the start or when one has failed. */
  planProbe({ kind, chance }: Setback, now: number): void {
    const sentAt = this.#probe?.at ?? now;
    this.#probe = undefined;
    if (this.isDown) {
      if (!this.#isInLastRound(now)) this.#nextProbeAt = (sentAt + DOWN_GAP > now ? sentAt : now) + DOWN_GAP;
      return;
    }
    const [paused, left] = [now - this.#startedAt, this.deadline - now];
    const mayBeBlock = kind === 'refusal' || (kind === 'unavailable' && paused > BLOCK_AFTER);
    const wanted = Math.max(paused * GAP_SHARE, Math.min(FIRST_GAP, Math.max(paused, this.#traffic.latency / 2)));
    // Half of the patience that is left leaves time for another probe.
    const gap = Math.min(
      wanted,
      mayBeBlock ? GAP.longestInBlock : GAP.longest,
      Math.max(left / 2, left - this.#traffic.hangsAfter),
    );
    this.#nextProbeAt = now + Math.max(GAP.shortest, gap * (1 - chance * JITTER));
  }

  /**
   * No call goes before a wait that the server has stated is over.
   * @param isDoubted - Whether other calls were answered beside the one that was told to wait.
   */
  keepWait(ms: number, now: number, isDoubted = false): void {
    const end = now + ms;
    const isBeyondUs = isTooLong(ms, this.#settings);
    if (isBeyondUs && isDoubted && this.#doubtedUntil < now && !this.isDown) {
      // To give up would lose every call, so the calls in flight have their say first, and then one probe.
      this.#doubtedUntil = end;
      this.#nextProbeAt = now + this.#traffic.latency * 2;
      return;
    }
    const added = end - Math.max(now, this.#statedUntil);
    // The server's word goes before any guess at when the pause will end.
    if (!this.isDown) this.#nextProbeAt = Math.min(this.#nextProbeAt, end);
    if (added <= 0) return;
    this.#statedUntil = end;
    this.#isWaitTooLong = isBeyondUs || !this.#patience.allow(added, end);
  }

  /** A time with no calls counts for nothing. */
  skip(ms: number, now: number): void {
    this.#startedAt += ms;
    this.#patience.skip(ms, now);
  }

  /**
   * Goes down if patience has run out, and gives whether it did.
   * @param permitAt - When the limits that the user gave allow the next call.
   */
  giveUp(permitAt: number, now: number): boolean {
    if (this.isDown || !(this.#isWaitTooLong || this.#patience.isSpent(now))) return false;
    const { sent, successes } = this.#traffic;
    // A known rate has kept every probe back. The server has had no chance, so patience begins with its first.
    if (sent === this.#firstSerial && permitAt > Math.max(now, this.opensAt()) && permitAt < Infinity) {
      this.#patience = new Patience(this.#settings, permitAt);
      this.#isWaitTooLong = false;
      return false;
    }
    this.#downSerial = sent;
    this.#downStatus = this.setback?.status;
    this.#probe = undefined;
    this.#nextProbeAt = now;
    // The calls that waited may all have been bad inputs, which must not take the rest of a batch with them.
    const { setback } = this;
    if (
      setback &&
      !this.#isWaitTooLong &&
      setback.kind !== 'timeout' &&
      (successes || setback.kind !== 'unavailable')
    ) {
      this.#lastRoundUntil =
        Math.max(now, successes ? this.#statedUntil : now) +
        LAST_ROUND.ms -
        Math.min(this.#traffic.latency, LAST_ROUND.ms / 2);
    }
    return true;
  }

  /** The error for a call that is never sent. */
  toError(now: number): CircuitOpenError {
    const { patience, maxWait = patience } = this.#settings;
    const wait = Math.max(0, Math.ceil(this.retryAt() - now));
    const state = this.#isWaitTooLong
      ? `asks for a wait of ${wait} ms, which is beyond maxWait (${maxWait})`
      : 'is down';
    return new CircuitOpenError(wait, this.setback?.error, `The server ${state}: ${describe(this.setback)}`);
  }

  #isInLastRound(now: number): boolean {
    if (this.#traffic.sent >= this.#downSerial + LAST_ROUND.calls) this.#lastRoundUntil = -Infinity;
    return now <= this.#lastRoundUntil;
  }
}
