import type { History } from './blame/History';
import { Witnesses } from './blame/Witnesses';
import { Pace } from './pace/Pace';
import { Patience } from './Patience';
import { DOWN_GAP, Pause } from './Pause';
import { Traffic, type Send } from './Traffic';

/**
 * - `'flowing'`: calls go as they come.
 * - `'paced'`: calls go at a pace that has been learnt.
 * - `'paused'`: calls wait for the server, and one at a time goes as a probe.
 * - `'down'`: patience has run out, and calls fail at once.
 */
export type PacerState = 'flowing' | 'paced' | 'paused' | 'down';

/**
 * Decides when the next call may go. It is plain code that is told the time, and knows nothing of RxJS or of the calls
 * that wait. It hears of successes itself, and of failures from the `Jury`.
 */
export class Governor {
  readonly traffic = new Traffic();
  readonly witnesses = new Witnesses(this.traffic);
  readonly patience: Patience;
  pace = new Pace(this.traffic, 0);
  pause: Pause | undefined;
  /** When a call last ended or left. */
  lastActiveAt = 0;
  /** Whether the server has a plain way to say "too fast". Its bare 503s then mean something else. */
  refusesPlainly = false;
  #statedUntil = -Infinity;
  #resumedSerial = 0;
  #downSerial = 0;

  constructor(patience: number) {
    this.patience = new Patience(patience);
  }

  /** @param isIdle - Whether no call runs or waits. A pause then lapses when a probe is due. */
  state(now: number, isIdle: boolean): PacerState {
    if (this.pause?.isDown) return 'down';
    if (this.pause && !(isIdle && now >= this.opensAt())) return 'paused';
    return this.pace.isLimited && now < this.pace.expiresAt ? 'paced' : 'flowing';
  }

  /** When time alone will change the state, short of giving up. */
  changesAt(now: number, isIdle: boolean): number {
    const state = this.state(now, isIdle);
    if (state === 'paused' && isIdle) return this.opensAt();
    return state === 'paced' ? this.pace.expiresAt : Infinity;
  }

  opensAt(): number {
    const { pause } = this;
    if (!pause) return this.pace.opensAt();
    // A probe that hangs must leave time for another.
    const lapse = Math.min(this.traffic.lapse, Math.max(DOWN_GAP, this.patience.ms / 2));
    return Math.max(this.#statedUntil, pause.probe ? pause.probe.at + lapse : pause.nextProbeAt);
  }

  /** When the server will next be asked, for users to show. It is past while calls flow, or a probe is asking. */
  retryAt(): number {
    const { pause } = this;
    return pause && !pause.probe ? this.opensAt() : this.#statedUntil;
  }

  /** While down, a probe that was taken to hang still counts, or a batch of calls that time out would be sent one by one. */
  isProbe(send: Send): boolean {
    return this.pause?.isDown ? send.serial >= this.#downSerial : send === this.pause?.probe;
  }

  /** Whether it was sent before the last pause ended, so that its failure is already answered for. */
  isOldNews(send: Send): boolean {
    return send.serial < this.#resumedSerial;
  }

  /** Whether a failure of this kind may mean "too fast". */
  mayBeLimit({ kind }: History): boolean {
    return kind === 'refusal' || (kind === 'unavailable' && !this.refusesPlainly);
  }

  /** A call has come after a time with none, which counts for nothing. */
  wake(now: number): void {
    const idle = now - this.lastActiveAt;
    this.lastActiveAt = now;
    if (!idle) return;
    this.patience.skip(idle, now);
    this.pace.skip(idle);
    if (idle > this.traffic.lapse) this.witnesses.clear();
    if (!this.pause) return;
    this.pause.startedAt += idle;
    if (!this.pause.isDown && now >= this.opensAt()) this.pause = undefined;
  }

  send(now: number, queued: number): Send {
    const send = this.traffic.send(now);
    if (this.pause) {
      this.pause.probe = send;
      if (this.pause.isDown) this.pause.nextProbeAt = now + DOWN_GAP;
    } else {
      if (now >= this.pace.expiresAt) this.#forgetPace(now);
      this.pace.onSend(now, queued);
    }
    return send;
  }

  succeed(send: Send, now: number, queued: number): void {
    const { traffic, pause, pace } = this;
    traffic.succeed(send, now);
    const demand = queued + traffic.inFlight;
    this.lastActiveAt = now;
    this.witnesses.onSuccess(send);
    this.patience.stop();
    pace.onSuccess(send, demand);
    if (!pause) return;

    if (send === pause.probe) pause.probe = undefined;
    if (pause.isEndedBy(send) && now >= this.#statedUntil) {
      this.#resume();
      pace.resume(send, pause.lessonOf(send), now, demand);
    } else if (!pause.isDown) {
      this.patience.start(now);
    }
  }

  /** It failed, or was cancelled. */
  end(send: Send, now: number): void {
    this.traffic.end();
    this.lastActiveAt = now;
    this.pace.onEnd(send);
  }

  /** It was cancelled, and so tells nothing. If it was the probe, another may go. */
  abandon(send: Send, now: number): void {
    this.end(send, now);
    if (send === this.pause?.probe) this.pause.probe = undefined;
  }

  slowDown(call: History, now: number): void {
    const { pace } = this;
    if (pace.isFresh(call.last) && !pace.slowDown(call.last, now, call.kind !== 'refusal')) this.beginPause(call, now);
  }

  beginPause(call: History, now: number): void {
    const isLimit = this.mayBeLimit(call) && this.pace.isFresh(call.last);
    this.pause = new Pause(this.traffic, now, call.last, call.kind, isLimit);
    this.patience.start(call.failedAt);
    this.planProbe(this.pause, now, call.chance);
  }

  planProbe(pause: Pause, now: number, chance: number): void {
    const isFirst = !pause.probe;
    pause.planProbe(now, this.patience.deadline - now, chance);
    if (pause.isLimit && !pause.isDown) this.pace.adviseProbe(pause, now, isFirst);
  }

  /** No call goes before a wait that the server has stated is over. */
  keepWait(pause: Pause, ms: number, now: number): void {
    // The server's word goes before any guess at when the pause will end.
    if (!pause.isStated && !pause.isDown) pause.nextProbeAt = Math.min(pause.nextProbeAt, now + ms);
    pause.isStated = true;
    this.#statedUntil = Math.max(this.#statedUntil, now + ms);
    if (!pause.isDown) this.patience.meetWait(ms, now);
  }

  /** The next call is a probe at once: those that waited may all be doomed, and must not take the rest of a batch with them. */
  giveUp(pause: Pause, now: number): void {
    pause.isDown = true;
    pause.probe = undefined;
    pause.nextProbeAt = now;
    this.#downSerial = this.traffic.sent;
    this.patience.stop();
  }

  reset(now: number): void {
    this.#forgetPace(now);
    this.#resume();
    this.patience.stop();
    this.#statedUntil = -Infinity;
  }

  #resume(): void {
    this.pause = undefined;
    this.#resumedSerial = this.traffic.sent;
    this.witnesses.clear();
  }

  #forgetPace(now: number): void {
    this.pace = new Pace(this.traffic, now);
    this.refusesPlainly = false;
  }
}
