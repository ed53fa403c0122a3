import { CircuitOpenError } from '../../errors/CircuitOpenError';
import { isTooLong, Patience, type PatienceSettings } from './Patience';
import { describe, type Setback } from './Setback';
import type { Send, Traffic } from './Traffic';

/** The gap between probes, as a share of the time paused so far. It bounds how late the server's return is seen. */
const GAP_SHARE = 0.35;
/** In ms. A probe may prolong a block, so where the pause may be one, the gaps grow until a block can run out. */
const GAP = { shortest: 20, longest: 3000, longestInBlock: 30_000 };
/** Bare 503s are far more often an outage than a block, until they have lasted this many ms. */
const BLOCK_AFTER = 65_000;
/** The gaps begin at half a latency, and double up to this many ms. */
const FIRST_GAPS = 250;
/** Chance takes up to this share off a gap, to spread the probes of many clients. */
const JITTER = 0.2;
/** While down, the ms between probes. */
export const DOWN_GAP = 1000;
/**
 * The calls that waited may all have been bad inputs, which must not take the rest of a batch with them. So after them
 * comes a last round, in which this many new calls are each tried once, within this many ms.
 */
const LAST_ROUND = { calls: 120, ms: 9000 };

/**
 * A time in which a lane sends only probes, one at a time, until one succeeds. When patience runs out the lane is
 * down: its calls fail, and new ones are probes or fail at once.
 */
export class Pause {
  /** The last failure. There is none in a wait for a quota. */
  #setback: Setback | undefined;
  /** When it went down, the serial of the next attempt then, and the status of the last failure. */
  #down: { at: number; serial: number; status: number | undefined } | undefined;
  #lastRoundUntil = -Infinity;
  /** The probe that has no answer yet. */
  #probe: Send | undefined;
  #nextProbeAt: number;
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

  get isDown(): boolean {
    return !!this.#down;
  }

  get isForQuota(): boolean {
    return !this.#setback;
  }

  get cause(): unknown {
    return this.#setback?.error;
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
   * @param last - The call's last failure. It is sent again only in the last round, if it failed there in a new way.
   * @param permitAt - When the limits that the user gave allow the call.
   */
  turnsAwayAt(last: { sentAt: number; status: number | undefined } | undefined, permitAt: number, now: number): number {
    const down = this.#down!;
    if (last && (last.sentAt < down.at || last.status === down.status || now > this.#lastRoundUntil)) return now;
    const opensAt = this.opensAt();
    const waitsUntil = Math.max(now, this.#lastRoundUntil, this.#probe ? opensAt : now);
    if (Math.max(opensAt, permitAt) <= waitsUntil) return Infinity;
    return opensAt > waitsUntil ? now : waitsUntil;
  }

  /** While down, a probe that was taken to hang still counts, or a batch of calls that time out would be sent one by one. */
  isProbe(send: Send): boolean {
    return send === this.#probe || (!!this.#down && send.serial >= this.#down.serial);
  }

  /** @param gap - The ms between calls at the learnt rate, which the last round keeps to. */
  onSend(send: Send, gap: number): void {
    if (this.#down && send.serial >= this.#down.serial + LAST_ROUND.calls) this.#lastRoundUntil = -Infinity;
    if (send.at > this.#lastRoundUntil) this.#probe = send;
    else this.#nextProbeAt = send.at + Math.min(gap, DOWN_GAP);
  }

  /** It was cancelled, and so tells nothing. If it was the probe, another may go. */
  onAbandon(send: Send): void {
    if (send !== this.#probe) return;
    this.#probe = undefined;
    this.#nextProbeAt = send.at;
  }

  /** Gives whether the pause is over. A success that was sent before the failures shows nothing, but renews patience. */
  onSuccess(send: Send, isAfterFailures: boolean, now: number): boolean {
    this.onAbandon(send); // If it was the probe and the pause goes on, another may go.
    const isUp = isAfterFailures || send.serial >= this.#firstSerial;
    if (isUp && now >= this.#statedUntil) return true;
    // It is down no more, and only a stated wait is left.
    if (isUp && !this.#isWaitTooLong) [this.#down, this.#lastRoundUntil] = [undefined, -Infinity];
    this.#patience = new Patience(this.#settings, now);
    if (this.#statedUntil > now) this.#patience.allow(this.#statedUntil - now, this.#statedUntil);
    return false;
  }

  /** The first failure, and each of a probe, sets the time of the next probe. */
  onFailure(setback: Setback, plansProbe: boolean, now: number): void {
    this.#setback = setback;
    if (!plansProbe || now <= this.#lastRoundUntil) return;
    const due = (this.#probe?.at ?? now) + DOWN_GAP;
    this.#probe = undefined;
    this.#nextProbeAt = this.isDown ? (due > now ? due : now + DOWN_GAP) : now + this.#gapAfter(setback, now);
  }

  /**
   * No call goes before a wait that the server has stated is over.
   * @param hadCompany - Whether other calls were answered beside the one that was told to wait.
   */
  keepWait(ms: number, now: number, hadCompany = false): void {
    const end = now + ms;
    const isBeyondUs = isTooLong(ms, this.#settings);
    if (isBeyondUs && hadCompany && !this.#hasSetWaitAside && !this.isDown) {
      // To give up would lose every call, so the calls in flight have their say first, and then one probe.
      this.#hasSetWaitAside = true;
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
   * @param serverOpensAt - When the server's lane allows it.
   */
  giveUp(permitAt: number, serverOpensAt: number, now: number): boolean {
    if (this.isDown || !(this.#isWaitTooLong || this.#patience.isSpent(now))) return false;
    const { sent, successes, latency, lastSentAt } = this.#traffic;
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
    this.#down = { at: now, serial: sent, status: this.#setback?.status };
    this.#probe = undefined;
    this.#nextProbeAt = now;
    // Timeouts are too slow to try by the hundred, and a server that has only ever said 503 means it for all.
    const kind = this.#setback?.kind ?? 'timeout';
    if (!this.#isWaitTooLong && kind !== 'timeout' && (successes || kind !== 'unavailable')) {
      const from = Math.max(now, successes ? this.#statedUntil : now);
      this.#lastRoundUntil = from + Math.max(LAST_ROUND.ms - latency, LAST_ROUND.ms / 2);
    }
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
    return new CircuitOpenError(wait, this.cause, `The server ${state}: ${describe(this.#setback)}`);
  }

  #gapAfter({ kind, chance }: Setback, now: number): number {
    const { latency, hangsAfter } = this.#traffic;
    const [paused, left] = [now - this.#startedAt, this.deadline - now];
    const mayBeBlock = kind === 'refusal' || (kind === 'unavailable' && paused > BLOCK_AFTER);
    const wanted = Math.max(paused * GAP_SHARE, Math.min(FIRST_GAPS, Math.max(paused, latency / 2)));
    // The last probe must have its answer before patience runs out.
    const gap = Math.min(wanted, mayBeBlock ? GAP.longestInBlock : GAP.longest, Math.max(left / 2, left - hangsAfter));
    return Math.max(GAP.shortest, gap * (1 - chance * JITTER));
  }
}
