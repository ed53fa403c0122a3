import { shortDelay, stretchedDelay } from './backoff';
import { History } from './History';
import { Pace } from './Pace';
import { Patience } from './Patience';
import { Pause } from './Pause';
import type { Setback } from './Setback';
import { Traffic, type Send } from './Traffic';
import { Witnesses } from './Witnesses';

/**
 * - `'flowing'`: calls go as they come.
 * - `'paced'`: calls go at a pace that has been learnt.
 * - `'paused'`: calls wait for the server, and one at a time goes as a probe.
 * - `'down'`: patience has run out, and calls fail at once.
 */
export type PacerState = 'flowing' | 'paced' | 'paused' | 'down';

/** Whose fault a failure was. */
export type Verdict = 'server' | 'own';

export class Governor {
  readonly traffic = new Traffic();
  pace = new Pace(this.traffic, 0);
  pause: Pause | undefined;
  readonly patience: Patience;
  readonly #patienceMs: number;
  readonly #witnesses = new Witnesses(this.traffic);
  #statedUntil = -Infinity;
  #resumedSerial = 0;
  #refusesPlainly = false;
  #isWary = false;
  lastActiveAt = 0;

  constructor(patience: number) {
    this.#patienceMs = patience;
    this.patience = new Patience(patience);
  }

  state(now: number, isIdle: boolean): PacerState {
    if (this.pause?.isDown) return 'down';
    if (this.pause && !(isIdle && now >= this.opensAt())) return 'paused';
    return this.pace.isLimited && now < this.pace.expiresAt ? 'paced' : 'flowing';
  }

  changesAt(now: number, isIdle: boolean): number {
    const state = this.state(now, isIdle);
    if (state === 'paused' && isIdle) return this.opensAt();
    return state === 'paced' ? this.pace.expiresAt : Infinity;
  }

  wake(now: number): void {
    const idle = now - this.lastActiveAt;
    this.lastActiveAt = now;
    if (!idle) return;
    this.patience.skip(idle, now);
    this.pace.skip(idle);
    if (idle > this.traffic.lapse) this.#witnesses.clear();
    if (this.pause) this.pause.startedAt += idle;
    if (this.pause && this.state(now, true) !== 'down' && now >= this.opensAt()) this.pause = undefined;
  }

  opensAt(): number {
    const { pause } = this;
    if (!pause) return this.pace.opensAt();
    const lapse = Math.min(this.traffic.lapse, Math.max(1000, this.#patienceMs / 2));
    return Math.max(this.#statedUntil, pause.probe ? pause.probe.at + lapse : pause.nextProbeAt);
  }

  send(now: number): Send {
    const send = this.traffic.send(now);
    if (this.pause) {
      this.pause.probe = send;
      if (this.pause.isDown) this.pause.nextProbeAt = now + 1000;
    } else {
      if (now >= this.pace.expiresAt) this.#forget(now);
      this.pace.onSend(now);
    }
    return send;
  }

  #forget(now: number): void {
    this.pace = new Pace(this.traffic, now);
    this.#isWary = this.#refusesPlainly = false;
  }

  succeed(send: Send, now: number, queued: number): void {
    const { traffic, pause, pace } = this;
    traffic.succeed(send, now);
    this.lastActiveAt = now;
    this.#witnesses.onSuccess(send);
    this.patience.stop();
    const demand = queued + traffic.inFlight;
    pace.onEnd(send, true, demand);
    if (!pause) return;
    if (send === pause.probe) pause.probe = undefined;
    const isProof = send.serial >= pause.firstSerial || (!pause.isLimit && send.at >= pause.cause.at);
    if (!isProof || now < this.#statedUntil) {
      if (!pause.isDown) this.patience.start(now);
      return;
    }
    this.pause = undefined;
    this.#resumedSerial = traffic.sent;
    this.#witnesses.clear();
    this.#isWary = pause.isLimit;
    pace.resume(send, now, send.at - pause.startedAt, pause.isLimit && !pause.isDown, pause.kind !== 'refusal', demand);
  }

  abandon(send: Send, now: number): void {
    this.traffic.end();
    this.lastActiveAt = now;
    this.pace.onEnd(send, false, 0);
    if (send === this.pause?.probe) this.pause.probe = undefined;
  }

  fail(history: History | undefined, send: Send, setback: Setback, now: number): History {
    const { traffic, pause, pace } = this;
    const { kind, statedWait, chance } = setback;
    history?.add(send, kind, now, traffic);
    const call = history ?? new History(send, kind, now, traffic);
    call.chance = chance;
    call.verdict = 'server';
    traffic.end();
    this.lastActiveAt = now;
    pace.onEnd(send, false, 0);
    if (kind === 'refusal') this.#refusesPlainly = true;
    if (pause || this.#mayBeLimit(call) || statedWait) pace.onRefusal(send);

    if (pause) {
      if (send === pause.probe) pause.planProbe(now, this.patience.deadline - now, chance);
    } else if (statedWait) {
      this.#pause(call, now);
    } else if (send.serial < this.#resumedSerial) {
      // It is old news.
    } else if (kind === 'refusal' && call.isStubborn && call.isOutrun) {
      call.verdict = 'later';
    } else if (
      kind === 'refusal' ||
      (this.#isWary && this.#mayBeLimit(call) && !pace.noise.share && !call.isStubborn)
    ) {
      const isNoisy = pace.noise.share > 0 && traffic.provenAt > send.at - 3 * traffic.latency - 3 / (pace.rate ?? 1);
      if (!isNoisy || pace.noise.isExceeded()) this.#slowDown(call, now, isNoisy);
    } else {
      call.verdict = undefined;
      this.#witnesses.add(call);
      if (this.#witnesses.isCrowd) this.#pause(call, now);
    }
    if (statedWait) {
      this.#statedUntil = Math.max(this.#statedUntil, now + statedWait);
      if (!this.patience.allows(statedWait, now) && !this.pause!.isDown) this.patience.deadline = now;
    }
    return call;
  }

  verdictDueAt(call: History): number {
    const { traffic } = this;
    if (call.verdict || this.pause || !traffic.inFlight || this.#isCleared(call)) return -Infinity;
    return call.failedAt + (traffic.successes ? Math.max(50, 3 * traffic.latency) : 500);
  }

  #isCleared(call: History): boolean {
    return this.traffic.provenAt >= call.last.at && this.traffic.lastSuccessAt >= call.failedAt;
  }

  /** Gives the ms to back off, and whether it is charged. */
  judge(call: History, now: number): { isCharged: boolean; delay: number } {
    const { traffic, pace } = this;
    if (call.verdict === 'later') return { isCharged: false, delay: shortDelay(++call.refusals, call.chance) };
    const free = { isCharged: false, delay: 0 };
    if (call.verdict || this.pause || call.last.serial < this.#resumedSerial) return free;
    const isCleared = this.#isCleared(call);
    if (!isCleared && this.#witnesses.areEnough) {
      this.#pause(call, now);
      return free;
    }
    if (isCleared && this.#mayBeLimit(call) && !call.isSuspect) {
      if (this.#isWary && !pace.noise.share && !call.isStubborn) return free;
      if (pace.noise.isExceeded()) {
        this.#slowDown(call, now, true);
        return free;
      }
    }
    call.ownFailures++;
    if (isCleared) call.isSuspect = true;
    let delay = shortDelay(call.ownFailures, call.chance);
    if (call.kind !== this.#witnesses.doomedKind) {
      if (call.isInBatch && traffic.lastSuccessAt <= call.first.at)
        delay = stretchedDelay(call, this.#patienceMs, call.chance);
      else if (call.kind !== 'error' && !call.isOutrun)
        delay = stretchedDelay(call, Math.min(this.#patienceMs, 30_000), call.chance);
    }
    return { isCharged: true, delay: Math.max(0, Math.ceil(delay - (now - call.failedAt))) };
  }

  giveUp(now: number): void {
    const pause = this.pause!;
    pause.isDown = true;
    pause.probe = undefined;
    pause.nextProbeAt = now + 1000;
    this.patience.stop();
  }

  reset(now: number): void {
    this.#forget(now);
    this.pause = undefined;
    this.patience.stop();
    this.#witnesses.clear();
    this.#statedUntil = -Infinity;
    this.#resumedSerial = this.traffic.sent;
  }

  #mayBeLimit({ kind }: History): boolean {
    return kind === 'refusal' || (kind === 'unavailable' && !this.#refusesPlainly);
  }

  #slowDown(call: History, now: number, isSparse: boolean): void {
    if (!this.pace.isFresh(call.last)) return;
    this.#isWary = true;
    if (!this.pace.slowDown(call.last, now, isSparse)) this.#pause(call, now);
  }

  #pause(call: History, now: number): void {
    const isLimit = this.#mayBeLimit(call) && this.pace.isFresh(call.last);
    this.pause = new Pause(this.traffic, now, call.last, call.kind, isLimit);
    this.patience.start(call.failedAt);
    this.pause.planProbe(now, this.patience.deadline - now, call.chance);
    if (isLimit && this.pace.rate)
      this.pause.nextProbeAt = Math.max(
        this.pause.nextProbeAt,
        Math.min(now + 3000, call.last.at + 1 / this.pace.rate),
      );
  }
}
