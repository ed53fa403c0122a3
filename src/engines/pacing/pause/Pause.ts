import { CircuitOpenError } from '../../../errors/CircuitOpenError';
import { describe, type Setback } from '../Setback';
import type { Send, Traffic } from '../Traffic';
import { Down, DOWN_GAP } from './Down';
import { isTooLong, Patience, type PatienceSettings } from './Patience';
import { probeGap } from './probeGap';

/**
 * A time in which a lane sends only probes, one at a time, until one succeeds. When patience runs out the lane is
 * down: its calls fail, and new ones are probes or fail at once.
 */
export class Pause {
  #setback: Setback | undefined;
  #down: Down | undefined;
  /** The probe that has no answer yet. */
  #probe: Send | undefined;
  #nextProbeAt: number;
  /** The probes from before the end of patience, and the calls of the last round, that have no answer yet. */
  readonly #awaited = new Set<Send>();
  #answersDue = -Infinity;
  #gap = 0;
  #statedUntil = -Infinity;
  /** Whether a wait that is too long to sit out has been set aside, in case it was meant for one call alone. */
  #hasSetWaitAside = false;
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

  get down(): Down | undefined {
    return this.#down;
  }

  /** The last failure. There is none in a wait for a quota. */
  get setback(): Setback | undefined {
    return this.#setback;
  }

  /** The ms before its last probe, if a limit that states no wait may have caused it. */
  get gapOfLimit(): number {
    return this.#statedUntil === -Infinity && this.#setback!.mayBeLimit ? this.#gap : 0;
  }

  /** When the awaited attempts should all have their answers. A success takes longer than a failure, and saves all. */
  get answersDue(): number {
    return this.#answersDue;
  }

  /** When it goes down: once patience has run out, and the awaited answers have come or are overdue. */
  get deadline(): number {
    if (this.#down) return Infinity;
    return this.#isWaitTooLong ? -Infinity : Math.max(this.#patience.deadline, this.#answersDue);
  }

  /** When the next probe may go. One that hangs must leave time for another. */
  opensAt(): number {
    const hangsAfter = Math.min(this.#traffic.hangsAfter, Math.max(DOWN_GAP, this.#settings.patience / 2));
    return Math.max(this.#statedUntil, this.#probe ? this.#probe.at + hangsAfter : this.#nextProbeAt);
  }

  /** When the server will next be asked, for users to show. It is past while a probe is asking. */
  retryAt(): number {
    return this.#probe ? this.#statedUntil : this.opensAt();
  }

  /**
   * While down, the time from which a call fails without being sent. It waits only for the outcome of a probe or of
   * the last round, or for its turn in that round.
   * @param permitAt - When the limits that the user gave allow the call.
   */
  turnsAwayAt(permitAt: number, now: number): number {
    const opensAt = this.opensAt();
    const waitsUntil = Math.max(now, this.#down!.roundEndsAt, this.#answersDue, this.#probe ? opensAt : now);
    if (Math.max(opensAt, permitAt) <= waitsUntil) return Infinity;
    return opensAt > waitsUntil ? now : waitsUntil;
  }

  /** A probe that was taken to hang still counts, or the gaps would never grow on a server that fails slowly. */
  isProbe(send: Send): boolean {
    return this.#down ? this.#down.includes(send) : send.serial >= this.#firstSerial;
  }

  /** @param spacing - The ms between calls at the learnt rate, which the last round keeps to. */
  onSend(send: Send, spacing: number): void {
    this.#down?.onSend(send);
    const isInLastRound = this.#isInLastRound(send.at);
    const isAwaited = isInLastRound || (!this.#down && send.at < this.#patience.deadline);
    // With no success so far, nothing says how long one takes.
    if (isAwaited && this.#traffic.successes) {
      this.#awaited.add(send);
      this.#answersDue = send.at + this.#traffic.answersWithin;
    }
    if (isInLastRound) this.#nextProbeAt = send.at + Math.min(spacing, this.#down!.longestGap);
    else this.#probe = send;
  }

  /** It was cancelled, and so tells nothing. If it was the probe, another may go. */
  onAbandon(send: Send): void {
    this.#awaited.delete(send);
    if (send === this.#probe) this.#planProbe(send.at);
  }

  /** Gives whether the pause is over. A success that was sent before the failures shows nothing, but renews patience. */
  onSuccess(send: Send, isAfterFailures: boolean, now: number): boolean {
    this.onAbandon(send); // If it was the probe and the pause goes on, another may go.
    const isUp = isAfterFailures || send.serial >= this.#firstSerial;
    if (isUp && now >= this.#statedUntil) return true;
    if (isUp && !this.#isWaitTooLong) this.#down = undefined; // Only a stated wait is left.
    this.#patience = new Patience(this.#settings, now);
    if (this.#statedUntil > now) this.#patience.allow(this.#statedUntil - now, this.#statedUntil);
    return false;
  }

  /** An attempt has failed, and is no longer awaited. */
  onAnswer(send: Send, now: number): void {
    this.#awaited.delete(send);
    const lastSentAt = [...this.#awaited].at(-1)?.at ?? -Infinity;
    this.#answersDue = Math.min(this.#answersDue, Math.max(now, lastSentAt + this.#traffic.answersWithin));
  }

  /**
   * @param plansProbe - Whether it is the first failure or a probe's, which set the time of the next probe.
   * @param lastGap - The `gapOfLimit` of the lane's last pause.
   */
  onFailure(setback: Setback, plansProbe: boolean, lastGap: number, now: number): void {
    this.#setback = setback;
    if (!plansProbe || this.#isInLastRound(now)) return;
    if (this.#down) {
      const due = (this.#probe?.at ?? now) + DOWN_GAP;
      return this.#planProbe(due > now ? due : now + DOWN_GAP);
    }
    this.#gap = probeGap(
      setback,
      { paused: now - this.#startedAt, left: this.#patience.deadline - now, lastGap },
      this.#traffic,
    );
    this.#planProbe(now + this.#gap);
  }

  /**
   * No call goes before a wait that the server has stated is over.
   * @param hadCompany - Whether other calls were answered beside the one that was told to wait.
   */
  keepWait(ms: number, now: number, hadCompany = false): void {
    const end = now + ms;
    const isBeyondUs = isTooLong(ms, this.#settings);
    if (isBeyondUs && hadCompany && !this.#hasSetWaitAside && !this.#down) {
      // To give up would lose every call, so the calls in flight have their say first, and then one probe.
      this.#hasSetWaitAside = true;
      this.#nextProbeAt = now + this.#traffic.answersWithin;
      return;
    }
    const added = end - Math.max(now, this.#statedUntil);
    // The server's word goes before any guess at when the pause will end.
    if (!this.#down) this.#nextProbeAt = Math.min(this.#nextProbeAt, end);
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
   * @param serverOpensAt - When the server's lane allows it.
   */
  giveUp(permitAt: number, serverOpensAt: number, now: number): boolean {
    if (this.#down || !(this.#isWaitTooLong || this.#patience.isSpent(now, this.#answersDue))) return false;
    const { sent, lastSentAt } = this.#traffic;
    // Patience starts again if the server has had no chance: a known rate has kept the first probe back, or the pace of
    // all calls has let this route send nothing for half of it.
    const heldUntil = Math.max(
      sent === this.#firstSerial && permitAt < Infinity ? permitAt : now,
      now - lastSentAt > this.#settings.patience / 2 ? serverOpensAt : now,
    );
    if (!this.#probe && heldUntil > Math.max(now, this.opensAt())) {
      this.#patience = new Patience(this.#settings, heldUntil);
      this.#isWaitTooLong = false;
      return false;
    }
    const setback = this.#isWaitTooLong ? undefined : this.#setback;
    // The wait for the last probe's answer comes out of the last round, so that a dead server gets no more time.
    const since = now - Math.max(0, Math.min(now, this.#answersDue) - this.#patience.deadline);
    this.#down = new Down(this.#traffic, setback, this.#statedUntil, this.#settings.patience, since);
    this.#planProbe(now);
    return true;
  }

  /** The error for a call that is never sent. */
  toError(now: number): CircuitOpenError {
    const { patience, maxWait = patience } = this.#settings;
    const wait = Math.max(0, Math.ceil(this.retryAt() - now));
    const state =
      this.#isWaitTooLong && this.#statedUntil > now
        ? `asks for a wait of ${wait} ms, which is beyond maxWait (${maxWait})`
        : 'is down';
    return new CircuitOpenError(wait, this.#setback?.error, `The server ${state}: ${describe(this.#setback)}`);
  }

  #isInLastRound(now: number): boolean {
    return !!this.#down && now <= this.#down.roundEndsAt;
  }

  #planProbe(at: number): void {
    this.#probe = undefined;
    this.#nextProbeAt = at;
  }
}
