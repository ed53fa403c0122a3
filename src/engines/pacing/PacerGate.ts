import type { Observable, Subscriber } from 'rxjs';
import { CircuitOpenError } from '../../errors/CircuitOpenError';
import { readFailure } from '../../failures/readFailure';
import { ignoreResult } from '../../util/callbacks';
import { wait } from '../../util/wait';
import { Ceilings, type CeilingSettings } from '../admission/Ceilings';
import { WatchedGate } from '../admission/WatchedGate';
import { Jury } from './blame/Jury';
import { Governor, type PacerState } from './Governor';
import { PacedAttempt, PacedCall, type PacedCallSettings } from './PacedCall';
import type { Pause } from './Pause';
import { readSetback, type Setback, type SetbackSettings } from './Setback';
import type { Send } from './Traffic';
import { WaitingRoom } from './WaitingRoom';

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
  readonly waiting = new WaitingRoom();
  readonly #jury: Jury;
  readonly #settings: PacerSettings;
  /** The server's last error. */
  #cause: unknown;

  constructor(settings: PacerSettings) {
    super(settings.scheduler);
    this.#settings = settings;
    this.ceilings = new Ceilings(settings.ceilings, this.now);
    this.governor = new Governor(settings.patience);
    this.#jury = new Jury(this.governor);
  }

  state(): PacerState {
    return this.governor.state(this.now(), this.#isIdle);
  }

  retryAfter(): number {
    return Math.max(0, Math.ceil(this.governor.retryAt() - this.now()));
  }

  enter(source: Observable<unknown>, subscriber: Subscriber<unknown>, settings: PacedCallSettings<unknown>): void {
    const { governor, waiting } = this;
    if (this.#hasWork) this.update();
    if (subscriber.closed) return;
    const now = this.now();
    if (this.#isIdle) governor.wake(now);

    const call = new PacedCall(this, source, subscriber, settings);
    if (waiting.ready.wouldLead(call) && this.#opensAt(call) <= now && !this.#isVerdictDue(now)) {
      this.#send(call, now);
    } else {
      const isTurnedAway = governor.pause?.isDown && !governor.pause.probe && !waiting.ready.size;
      const error = isTurnedAway ? this.#openError() : this.ceilings.overflowAt(waiting.size);
      if (error) return subscriber.error(error);
      call.waitIn(waiting.ready);
    }
    this.update();
  }

  succeed(send: Send): void {
    this.governor.succeed(send, this.now(), this.waiting.size);
    this.updateSoon();
  }

  abandon(send: Send): void {
    this.governor.abandon(send, this.now());
    this.updateSoon();
  }

  fail(call: PacedCall, send: Send, error: unknown): void {
    let setback: Setback | undefined;
    try {
      setback = readSetback(error, call.settings.idempotent, this.#settings);
    } catch (thrown) {
      this.abandon(send);
      return call.subscriber.error(thrown);
    }
    if (setback) return this.#meetSetback(call, send, error, setback);
    // A caller's abort says nothing of the server. Any other error shows that it is up.
    if (readFailure(error, 0).kind === 'cancel') this.abandon(send);
    else this.succeed(send);
    call.subscriber.error(error);
  }

  /** A call that waited is leaving. The time until now was not idle. */
  noteActivity(): void {
    if (this.waiting.size) this.governor.lastActiveAt = this.now();
  }

  reset(): void {
    this.governor.reset(this.now());
    this.update();
  }

  /** While all is well, it does not so much as read the clock. */
  override update(): void {
    if (this.#hasWork) super.update();
    else this.updateSoon();
  }

  protected step(): boolean {
    const { governor, waiting } = this;
    const { pause } = governor;
    const now = this.now();
    if (this.isWatched) this.announce(this.state());
    if (this.notify()) return true;

    if (pause && !this.#isIdle && governor.patience.isSpent(now)) {
      this.#runOutOfPatience(pause, now);
    } else if (waiting.dismissed.head) {
      const call = waiting.dismissed.head;
      call.resume(() => call.subscriber.error(call.history ? call.lastError : this.#openError()));
    } else if (this.#isVerdictDue(now)) {
      const call = waiting.unjudged.head!;
      call.resume(() => this.#judge(call, now));
    } else if (this.#recallAt() <= now) {
      waiting.recall(pause ? 1 : Infinity);
    } else if (this.#headsTurnAt() <= now) {
      const call = waiting.ready.head!;
      if (this.#opensAt(call) <= now) call.resume(() => this.#send(call, now));
      else waiting.dismissAll();
    } else {
      return false;
    }
    return true;
  }

  protected nextStepAt(): number {
    if (!this.#hasWork) return Infinity;
    const { governor } = this;
    const now = this.now();
    if (this.isWatched && this.announced !== this.state()) return now;
    return Math.min(
      this.isWatched ? governor.changesAt(now, this.#isIdle) : Infinity,
      governor.pause && !this.#isIdle ? governor.patience.deadline : Infinity,
      this.#verdictDueAt(),
      this.#recallAt(),
      this.#headsTurnAt(),
    );
  }

  get #isIdle(): boolean {
    return !this.governor.traffic.inFlight && !this.waiting.size;
  }

  get #hasWork(): boolean {
    return this.waiting.size > 0 || this.isWatched || !!this.governor.pause;
  }

  #opensAt(call: PacedCall): number {
    return Math.max(this.governor.opensAt(), this.ceilings.opensAt(call.settings.cost));
  }

  /** While down, calls wait for a probe that hangs but not for its seat. If a ceiling holds them, they are dismissed. */
  #headsTurnAt(): number {
    const call = this.waiting.ready.head;
    if (!call) return Infinity;
    return this.governor.pause?.isDown ? this.governor.opensAt() : this.#opensAt(call);
  }

  /** Benched calls come back when the pause is over, or one at a time when there is no other call to probe with. */
  #recallAt(): number {
    const { governor, waiting } = this;
    if (!waiting.hasBenched) return Infinity;
    if (!governor.pause) return -Infinity;
    return waiting.ready.size ? Infinity : governor.opensAt();
  }

  #verdictDueAt(): number {
    const { unjudged } = this.waiting;
    return unjudged.size ? this.#jury.verdictDueAt(unjudged.head!.history!) : Infinity;
  }

  #isVerdictDue(now: number): boolean {
    return this.#verdictDueAt() <= now;
  }

  #send(call: PacedCall, now: number): void {
    this.ceilings.start(call.settings.cost);
    const attempt = new PacedAttempt(call, this.governor.send(now, this.waiting.size));
    attempt.start(call.source);
    if (!attempt.closed) call.prepareToWait();
  }

  #meetSetback(call: PacedCall, send: Send, error: unknown, setback: Setback): void {
    const { governor } = this;
    const now = this.now();
    const wasProbe = governor.isProbe(send);
    const history = (call.history = this.#jury.hear(call.history, send, setback, now));
    this.#cause = call.lastError = error;
    if (wasProbe) call.failedProbes++;

    if (governor.pause?.isDown) {
      if (wasProbe) this.waiting.dismissAll();
    } else if (setback.isSafeToRepeat) {
      return call.waitIn(this.waiting.unjudged);
    } else if (this.#jury.verdictDueAt(history) <= now) {
      this.#jury.judge(history, now); // It is not sent again, but the next calls should know of an outage.
    }
    call.subscriber.error(error);
  }

  #judge(call: PacedCall, now: number): void {
    const { subscriber, lastError: error, settings } = call;
    const { waiting } = this;
    const history = call.history!;
    const { isCharged, delay } = this.#jury.judge(history, now);
    if (isCharged && history.ownFailures > settings.maxRetries) return subscriber.error(error);

    if (delay) {
      call.waitIn(waiting.resting);
      call.backoff = wait(this.#settings.scheduler, delay, () => {
        call.waitIn(waiting.ready);
        this.update();
      });
    } else if (this.governor.pause && call.failedProbes >= (history.kind === 'refusal' ? REFUSED_PROBES : 1)) {
      call.failedProbes = 0;
      waiting.bench(call);
    } else {
      call.waitIn(waiting.ready);
    }
    try {
      call.retries++;
      ignoreResult(settings.onRetry?.({ error, retry: call.retries }));
    } catch (thrown) {
      subscriber.error(thrown);
    }
  }

  /** A known rate may have kept every probe back. The server has then had no chance, and patience begins with one. */
  #runOutOfPatience(pause: Pause, now: number): void {
    const { governor, waiting } = this;
    const call = waiting.ready.head;
    const permitAt = call && !pause.hasProbed ? this.ceilings.opensAt(call.settings.cost) : now;
    if (permitAt > Math.max(now, governor.opensAt()) && permitAt < Infinity)
      return governor.patience.postpone(permitAt);
    waiting.dismissAll();
    governor.giveUp(pause, now);
  }

  #openError(): CircuitOpenError {
    return new CircuitOpenError(this.retryAfter(), this.#cause);
  }
}
