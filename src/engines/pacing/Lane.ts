import type { AnnouncedQuota } from '../../failures/waits/readQuotas';
import { FailureRun, OUTAGE_WEIGHT } from './blame/FailureRun';
import type { PacerEvent, PacerState } from './events';
import { Pace } from './pace/Pace';
import type { PatienceSettings } from './pause/Patience';
import { Pause } from './pause/Pause';
import { Quota } from './quota/Quota';
import type { Setback } from './Setback';
import { Traffic, type Send } from './Traffic';

export interface LaneSettings extends PatienceSettings {
  readonly tell: (event: PacerEvent) => void;
}

/**
 * Calls that meet trouble together: those of one route, or all of a pacer's. A call goes when both of its lanes are
 * open. It is plain code that is told the time, and knows nothing of RxJS or of queues.
 */
export class Lane {
  readonly traffic: Traffic;
  readonly run = new FailureRun();
  /** By name. */
  #quotas: Map<string, Quota> | undefined;
  #calls = 0;
  #pace: Pace;
  #pause: Pause | undefined;
  #lastActiveAt: number;
  /** The serial of the first attempt after the last pause. */
  #resumedSerial = 0;
  readonly #settings: LaneSettings;

  constructor(
    readonly name: string | undefined,
    settings: LaneSettings,
    latency: number,
    now: number,
  ) {
    this.#settings = settings;
    this.traffic = new Traffic(latency);
    this.#pace = new Pace(this.traffic, now);
    this.#lastActiveAt = now;
  }

  /** The calls that run or wait, and have had no success. */
  get calls(): number {
    return this.#calls;
  }

  get hasWaiting(): boolean {
    return this.#calls > this.traffic.inFlight;
  }

  get pause(): Pause | undefined {
    return this.#pause;
  }

  /** Whether it knows of nothing that could hold a call back. */
  get isWell(): boolean {
    return !this.#pause && !this.#pace.isLimited && !this.#quotas?.size;
  }

  /** Whether its limit turns calls away with bare 503s. */
  get hasVagueLimit(): boolean {
    return this.#pace.isVague;
  }

  /** With no calls, a pause lapses when a probe is due. */
  state(now: number): PacerState {
    if (this.#pause?.down) return 'down';
    if (this.#pause && (this.#calls || now < this.#pause.opensAt())) return 'paused';
    return this.#pace.isLimited && now < this.#pace.expiresAt ? 'paced' : 'flowing';
  }

  /** When time alone will change the state, short of giving up. */
  changesAt(now: number): number {
    const state = this.state(now);
    if (state === 'paused' && !this.#calls) return this.opensAt();
    return state === 'paced' ? this.#pace.expiresAt : Infinity;
  }

  /** The learnt pace, as users see it. */
  limits(): { perSecond: number | null; concurrency: number | null } {
    const { rate, cap } = this.#pace;
    return { perSecond: rate < Infinity ? rate * 1000 : null, concurrency: cap < Infinity ? cap : null };
  }

  opensAt(): number {
    if (this.#pause) return this.#pause.opensAt();
    let time = this.#pace.opensAt();
    if (this.#quotas) for (const quota of this.#quotas.values()) time = Math.max(time, quota.opensAt(this.traffic));
    return time;
  }

  /** When it will next give up, or pause for a quota. */
  deadline(now: number): number {
    if (!this.#pause) return this.#isQuotaAwaited(now) ? now : Infinity;
    return this.#calls ? this.#pause.deadline : Infinity;
  }

  /** Whether the lane is paused, or has been since an attempt was sent. */
  hasPausedFor(send: Send): boolean {
    return !!this.#pause || send.serial < this.#resumedSerial;
  }

  enter(now: number): void {
    const idle = now - this.#lastActiveAt;
    if (this.#calls++ || !idle) return;
    this.#pause?.skip(idle, now);
    if (this.#pause && !this.#pause.down && now >= this.#pause.opensAt()) this.#resume();
  }

  leave(now: number): void {
    this.#calls--;
    this.#lastActiveAt = now;
  }

  send(now: number): Send {
    if (!this.#pause) this.#pace.skipIdleTime(now);
    const send = this.traffic.send(now);
    if (this.#pause) this.#pause.onSend(send, 1 / this.#pace.rate);
    else if (this.#pace.hasMetTrouble) this.#advancePace(now);
    return send;
  }

  succeed(send: Send, now: number): void {
    const pace = this.#pace;
    this.traffic.succeed(send, now);
    const isAfterFailures = this.run.onSuccess(send);
    if (pace.hasMetTrouble && pace.onSuccess(send, now, this.#calls - 1)) this.#tellPace();
    const pause = this.#pause;
    if (!pause?.onSuccess(send, isAfterFailures, now)) return;
    this.#resume();
    if (pause.setback) pace.onResume(pause.gapOfLimit, this.#calls - 1, now);
  }

  /** It was cancelled, and so tells nothing. */
  abandon(send: Send): void {
    this.traffic.abandon();
    this.#pause?.onAbandon(send);
  }

  fail(send: Send, setback: Setback, now: number): void {
    this.traffic.fail(send, now);
    this.#pause?.onAnswer(send, now);
    this.#pause?.onFailure(setback, this.#pause.isProbe(send), this.#pace.lastGap, now);
  }

  /** Hears of a failure that may mean "too fast", and gives whether it is put down to the rate. */
  slowDown(send: Send, setback: Setback, now: number): boolean {
    const { isLimited } = this.#pace;
    const isPaced = this.#pace.onFailure(send, setback, now);
    if (!isLimited && this.#pace.isLimited && !this.#pause) this.#tellPace();
    return isPaced;
  }

  /**
   * Pauses the lane, unless it is paused, and keeps any wait that the server has stated.
   * @param hadCompany - Whether other calls were answered beside the one that failed.
   */
  hold(setback: Setback, hadCompany: boolean, now: number): void {
    const isNew = !this.#pause;
    // Patience counts from the first failure, but not the gaps that our own pace put before the failures that showed it.
    const since = Math.min(now, this.run.since + OUTAGE_WEIGHT / this.#pace.rate);
    const pause = (this.#pause ??= new Pause(this.traffic, this.#settings, since, now));
    if (isNew) pause.onFailure(setback, true, this.#pace.lastGap, now);
    if (setback.statedWait) pause.keepWait(setback.statedWait, now, hadCompany);
    if (isNew) this.#tellPause(now, { error: setback.error });
  }

  hearQuota(name: string, announced: AnnouncedQuota, send: Send, now: number): void {
    const quota = this.#quotas?.get(name) ?? new Quota();
    (this.#quotas ??= new Map()).set(name, quota);
    quota.hear(announced, send, this.traffic, now);
  }

  isAnotherCounter(announced: AnnouncedQuota, now: number): boolean {
    return !!this.#quotas?.get(announced.name)?.isAnotherCounter(announced, now);
  }

  dropQuota(name: string): void {
    this.#quotas?.delete(name);
  }

  /** Pauses the lane if a call is waiting and a quota is spent. It gives whether it did. */
  holdForQuota(now: number): boolean {
    if (this.#pause || !this.#isQuotaAwaited(now)) return false;
    this.#pause = new Pause(this.traffic, this.#settings, now, now);
    for (const quota of this.#quotas!.values()) this.#pause.keepWait(quota.spentUntil(this.traffic) - now, now);
    this.#tellPause(now);
    return true;
  }

  /**
   * Goes down if patience has run out, and gives whether it did.
   * @param permitAt - When the limits that the user gave allow the next call.
   */
  giveUp(permitAt: number, server: Lane, now: number): boolean {
    const pause = this.#pause;
    if (!this.#calls || !pause?.giveUp(permitAt, server.opensAt(), now)) return false;
    this.#pace.onDown();
    this.#settings.tell({
      type: 'down',
      error: pause.setback ? pause.setback.error : pause.toError(now),
      route: this.name,
    });
    return true;
  }

  reset(now: number): void {
    this.#quotas = undefined;
    this.#forgetPace(now);
    if (this.#pause) this.#resume();
  }

  #isQuotaAwaited(now: number): boolean {
    if (!this.#quotas || !this.hasWaiting) return false;
    return [...this.#quotas.values()].some((quota) => quota.spentUntil(this.traffic) > now);
  }

  #resume(): void {
    this.#pause = undefined;
    this.#resumedSerial = this.traffic.sent;
    this.run.clear();
    this.#settings.tell({ type: 'resume', route: this.name });
  }

  #advancePace(now: number): void {
    if (now >= this.#pace.expiresAt) this.#forgetPace(now);
    else if (this.#pace.onSend(now, this.#calls)) this.#tellPace();
  }

  #forgetPace(now: number): void {
    const { isLimited } = this.#pace;
    this.#pace = new Pace(this.traffic, now);
    if (isLimited) this.#tellPace();
  }

  #tellPace(): void {
    this.#settings.tell({ type: 'pace', ...this.limits() });
  }

  #tellPause(now: number, cause?: { error: unknown }): void {
    this.#settings.tell({ type: 'pause', ...cause, route: this.name, retryAfter: Math.ceil(this.opensAt() - now) });
  }
}
