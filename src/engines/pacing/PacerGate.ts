import type { Observable, Subscriber } from 'rxjs';
import { CircuitOpenError } from '../../errors/CircuitOpenError';
import { readFailure } from '../../failures/readFailure';
import { ignoreResult } from '../../util/callbacks';
import { wait } from '../../util/wait';
import { CallQueue } from '../admission/CallQueue';
import { Ceilings, type CeilingSettings } from '../admission/Ceilings';
import { WatchedGate } from '../admission/WatchedGate';
import { Governor, type PacerState } from './Governor';
import { PacedAttempt, PacedCall, type PacedCallSettings } from './PacedCall';
import { readSetback, type Setback, type SetbackSettings } from './Setback';
import type { Send } from './Traffic';

export interface PacerSettings extends SetbackSettings {
  readonly ceilings: CeilingSettings;
  readonly patience: number;
}

/** A refusal is no fault of the call's, so it stays the probe for this many before another is tried. */
const REFUSED_PROBES = 3;

/** Holds a pacer's calls, and sends them when the governor and the ceilings both allow. */
export class PacerGate extends WatchedGate<PacerState> {
  readonly ceilings: Ceilings;
  readonly governor: Governor;
  readonly #settings: PacerSettings;
  /** Calls that go as soon as they may. */
  readonly #ready = new CallQueue<PacedCall>();
  /** Calls that failed as probes. They stand back while the pause lasts, in case the fault was theirs. */
  readonly #benched: PacedCall[] = [];
  /** Calls that have failed, and wait for others' answers to show whose fault it was. */
  readonly #unjudged = new CallQueue<PacedCall>();
  /** Calls that sit out a backoff, or are benched. */
  readonly #resting = new CallQueue<PacedCall>();
  /** Calls that were waiting when the pacer went down, and have yet to be told. */
  readonly #dismissed = new CallQueue<PacedCall>();
  /** The server's last error. */
  #cause: unknown;

  constructor(settings: PacerSettings) {
    super(settings.scheduler);
    this.#settings = settings;
    this.ceilings = new Ceilings(settings.ceilings, this.now);
    this.governor = new Governor(settings.patience);
  }

  get queued(): number {
    return this.#ready.size + this.#unjudged.size + this.#resting.size + this.#dismissed.size;
  }

  get isIdle(): boolean {
    return !this.governor.traffic.inFlight && !this.queued;
  }

  state(): PacerState {
    return this.governor.state(this.now(), this.isIdle);
  }

  retryAfter(): number {
    return this.governor.pause ? Math.max(0, Math.ceil(this.governor.opensAt() - this.now())) : 0;
  }

  enter(source: Observable<unknown>, subscriber: Subscriber<unknown>, settings: PacedCallSettings<unknown>): void {
    const { governor, ceilings } = this;
    if (this.queued) this.update();
    if (subscriber.closed) return;
    const now = this.now();
    if (this.isIdle) governor.wake(now);
    const call = new PacedCall(this, source, subscriber, settings);
    if (
      this.#ready.wouldLead(call) &&
      this.#opensAt(call) <= now &&
      !(this.#unjudged.size && this.#isVerdictDue(now))
    ) {
      this.#send(call, now);
      return this.update();
    }
    const isTurnedAway = governor.pause?.isDown && !governor.pause.probe && !this.#ready.size;
    const error = isTurnedAway ? this.#openError() : ceilings.overflowAt(this.queued);
    if (error) return subscriber.error(error);
    call.waitIn(this.#ready);
    this.update();
  }

  succeed(send: Send): void {
    this.governor.succeed(send, this.now(), this.queued);
    if (!this.governor.pause) this.#cause = undefined;
    if (this.queued || this.isWatched) this.updateSoon();
  }

  abandon(send: Send): void {
    this.governor.abandon(send, this.now());
    this.updateSoon();
  }

  fail(call: PacedCall, send: Send, error: unknown): void {
    const { governor } = this;
    let setback: Setback | undefined;
    try {
      setback = readSetback(error, call.settings.idempotent, this.#settings);
    } catch (thrown) {
      this.abandon(send);
      return call.subscriber.error(thrown);
    }
    if (!setback) {
      // A caller's abort says nothing of the server. Any other error shows that it is up.
      if (readFailure(error, 0).kind === 'cancel') this.abandon(send);
      else this.succeed(send);
      return call.subscriber.error(error);
    }

    const now = this.now();
    const wasProbe = send === governor.pause?.probe;
    call.history = governor.fail(call.history, send, setback, now);
    this.#cause = call.lastError = error;
    if (wasProbe) call.failedProbes++;
    if (governor.pause?.isDown) {
      if (wasProbe) this.#dismissAll();
      call.subscriber.error(error);
    } else if (setback.isSafeToRepeat) {
      call.waitIn(this.#unjudged);
    } else {
      if (governor.verdictDueAt(call.history) <= now) governor.judge(call.history, now);
      call.subscriber.error(error);
    }
  }

  noteActivity(): void {
    if (this.queued) this.governor.lastActiveAt = this.now();
  }

  reset(): void {
    this.governor.reset(this.now());
    this.#cause = undefined;
    this.update();
  }

  override update(): void {
    if (this.queued || this.isWatched) super.update();
    else this.updateSoon();
  }

  protected step(): boolean {
    const { governor } = this;
    const now = this.now();
    if (this.isWatched) this.announce(this.state());
    if (this.notify()) return true;
    if (governor.pause && !this.isIdle && governor.patience.isSpent(now)) {
      governor.giveUp(now);
      this.#dismissAll();
      return true;
    }
    const dismissed = this.#dismissed.head;
    if (dismissed) {
      dismissed.resume(() => dismissed.subscriber.error(dismissed.history ? dismissed.lastError : this.#openError()));
      return true;
    }
    if (this.#isVerdictDue(now)) {
      const call = this.#unjudged.head!;
      call.resume(() => this.#judge(call, now));
      return true;
    }
    if (this.#benched.length && (!governor.pause || (!this.#ready.size && governor.opensAt() <= now))) {
      for (const call of this.#benched.splice(0, governor.pause ? 1 : Infinity)) call.waitIn(this.#ready);
      return true;
    }
    const call = this.#ready.head;
    if (!call) return false;
    if (this.#opensAt(call) <= now) {
      call.resume(() => this.#send(call, now));
      return true;
    }
    if (!governor.pause?.isDown || governor.opensAt() > now) return false;
    this.#dismissAll(); // A probe hangs, and holds the last seat.
    return true;
  }

  protected nextStepAt(): number {
    const { governor } = this;
    const { pause } = governor;
    if (!this.queued && !this.isWatched) {
      if (this.#benched.length) this.#benched.length = 0;
      return Infinity;
    }
    const now = this.now();
    if (this.isWatched && this.announced !== this.state()) return now;
    const call = this.#ready.head;
    const unjudged = this.#unjudged.head;
    return Math.min(
      this.isWatched ? governor.changesAt(now, this.isIdle) : Infinity,
      pause && !this.isIdle ? governor.patience.deadline : Infinity,
      unjudged ? governor.verdictDueAt(unjudged.history!) : Infinity,
      this.#benched.length && !(pause && call) ? (pause ? governor.opensAt() : now) : Infinity,
      call ? (pause?.isDown ? governor.opensAt() : this.#opensAt(call)) : Infinity,
    );
  }

  #opensAt(call: PacedCall): number {
    return Math.max(this.governor.opensAt(), this.ceilings.opensAt(call.settings.cost));
  }

  #isVerdictDue(now: number): boolean {
    const call = this.#unjudged.head;
    return !!call && this.governor.verdictDueAt(call.history!) <= now;
  }

  #send(call: PacedCall, now: number): void {
    this.ceilings.start(call.settings.cost);
    const attempt = new PacedAttempt(call, this.governor.send(now));
    attempt.start(call.source);
    if (!attempt.closed) call.prepareToWait();
  }

  #judge(call: PacedCall, now: number): void {
    const { subscriber, lastError: error, settings } = call;
    const history = call.history!;
    const { isCharged, delay } = this.governor.judge(history, now);
    if (isCharged && history.ownFailures > settings.maxRetries) return subscriber.error(error);

    if (delay) {
      call.waitIn(this.#resting);
      call.backoff = wait(this.#settings.scheduler, delay, () => {
        call.waitIn(this.#ready);
        this.update();
      });
    } else if (this.governor.pause && call.failedProbes >= (history.kind === 'refusal' ? REFUSED_PROBES : 1)) {
      call.failedProbes = 0;
      call.waitIn(this.#resting);
      this.#benched.push(call);
    } else {
      call.waitIn(this.#ready);
    }
    try {
      call.retries++;
      ignoreResult(settings.onRetry?.({ error, retry: call.retries }));
    } catch (thrown) {
      subscriber.error(thrown);
    }
  }

  #dismissAll(): void {
    this.#benched.length = 0;
    for (const queue of [this.#ready, this.#unjudged, this.#resting]) {
      while (queue.head) queue.head.waitIn(this.#dismissed);
    }
  }

  #openError(): CircuitOpenError {
    return new CircuitOpenError(this.retryAfter(), this.#cause);
  }
}
