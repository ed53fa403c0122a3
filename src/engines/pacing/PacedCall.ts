import type { Observable, Subscriber, Subscription } from 'rxjs';
import type { ResponseHead } from '../../failures/responseOf';
import type { AttemptSettings } from '../admission/Attempt';
import { Call } from '../admission/Call';
import type { Ceilings } from '../admission/Ceilings';
import type { Gate } from '../admission/Gate';
import { ReadingAttempt } from '../admission/ReadingAttempt';
import { responseBehind, type Outcome } from '../link/Outcome';
import type { History } from './blame/History';
import type { Lane } from './Lane';
import type { Lanes } from './Lanes';
import type { Setback } from './Setback';
import type { Send } from './Traffic';

export interface PacedCallSettings<T> extends AttemptSettings<T> {
  readonly cost: number;
  readonly priority: number;
  readonly maxRetries: number;
  readonly idempotent: boolean | undefined;
  readonly route: string | undefined;
  readonly onRetry: ((event: { readonly error: unknown; readonly retry: number }) => void) | undefined;
}

/** What a call tells the gate that holds it. */
export interface CallHolder extends Gate {
  readonly ceilings: Ceilings;
  readonly lanes: Lanes;
  readonly wallClock: () => number;
  setbackOf(call: PacedCall, outcome: Outcome): Setback | undefined;
  succeed(call: PacedCall, send: Send, response: ResponseHead | undefined): void;
  fail(call: PacedCall, send: Send, outcome: Outcome, setback: Setback | undefined): void;
  abandon(call: PacedCall, send: Send): void;
}

/** One subscription to `steady`, over all its attempts. */
export class PacedCall extends Call {
  declare readonly gate: CallHolder;
  /** Absent until it has failed. */
  history: History | undefined;
  /** How its last attempt failed, until it is sent again or ends. */
  outcome: Outcome | undefined;
  retries = 0;
  /** The timer of its own backoff. */
  timer: Subscription | undefined;
  private isReleased = false;

  constructor(
    gate: CallHolder,
    readonly route: Lane,
    source: Observable<unknown>,
    subscriber: Subscriber<unknown>,
    readonly settings: PacedCallSettings<unknown>,
  ) {
    super(gate, source, subscriber, settings.priority);
  }

  /** It has succeeded, failed for good or been cancelled, and is no longer one of its lanes' calls. */
  release(now: number): void {
    this.leaveQueue();
    if (!this.isReleased) this.gate.lanes.leave(this.route, now);
    this.isReleased = true;
  }

  /** Gives the outcome that it holds, to be delivered or discarded. */
  takeOutcome(): Outcome | undefined {
    const { outcome } = this;
    this.outcome = undefined;
    return outcome;
  }

  override leaveQueue(): void {
    super.leaveQueue();
    this.timer?.unsubscribe();
  }

  override unsubscribe(): void {
    this.takeOutcome()?.discard?.();
    if (this.isReleased) return;
    this.release(this.gate.now());
    this.gate.updateSoon();
  }
}

/** Tells the pacer how an attempt went. After a value that counts, the rest is no concern of the pacer's. */
export class PacedAttempt extends ReadingAttempt {
  private setback: Setback | undefined;

  constructor(
    private readonly call: PacedCall,
    private readonly send: Send,
  ) {
    super(call.gate, call.subscriber, call.settings);
  }

  get steadySignals(): readonly AbortSignal[] | undefined {
    return this.requests?.last ? undefined : this.call.signals;
  }

  protected get wallClock(): () => number {
    return this.call.gate.wallClock;
  }

  protected rejects(answer: Outcome): boolean {
    const setback = this.call.gate.setbackOf(this.call, answer);
    if (setback?.isSafeToRepeat) this.setback = setback;
    return !!this.setback;
  }

  protected override onValue(value: unknown): void {
    this.call.gate.succeed(this.call, this.send, responseBehind(value, this.requests));
  }

  protected override afterComplete(): void {
    if (!this.hasValue) this.call.gate.succeed(this.call, this.send, this.requests?.last?.response);
    super.afterComplete();
  }

  protected onFailure(outcome: Outcome): void {
    this.call.signals = this.requests?.liveSignals() ?? this.call.signals;
    this.call.gate.fail(this.call, this.send, outcome, this.setback);
  }

  protected override onLeave(): void {
    if (!this.hasValue) this.call.gate.abandon(this.call, this.send);
    super.onLeave();
  }
}
