import type { Observable, Subscriber, Subscription } from 'rxjs';
import type { AttemptSettings } from '../admission/Attempt';
import { Call } from '../admission/Call';
import type { Ceilings } from '../admission/Ceilings';
import type { Gate } from '../admission/Gate';
import { SeatedAttempt } from '../admission/SeatedAttempt';
import type { History } from './blame/History';
import type { Lane } from './Lane';
import type { Flight, Lanes } from './Lanes';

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
  succeed(call: PacedCall, flight: Flight, value?: unknown): void;
  fail(call: PacedCall, flight: Flight, error: unknown): void;
  abandon(call: PacedCall, flight: Flight): void;
}

/** One subscription to `steady`, over all its attempts. */
export class PacedCall extends Call {
  /** Absent until it has failed. */
  history: History | undefined;
  retries = 0;
  /** The timer of its own backoff. */
  timer: Subscription | undefined;
  #isReleased = false;

  constructor(
    override readonly gate: CallHolder,
    readonly route: Lane,
    readonly source: Observable<unknown>,
    subscriber: Subscriber<unknown>,
    readonly settings: PacedCallSettings<unknown>,
  ) {
    super(gate, subscriber, settings.priority);
  }

  /** It has succeeded, failed for good or been cancelled, and is no longer one of its lanes' calls. */
  release(now: number): void {
    this.leaveQueue();
    if (!this.#isReleased) this.gate.lanes.leave(this.route, now);
    this.#isReleased = true;
  }

  override leaveQueue(): void {
    super.leaveQueue();
    this.timer?.unsubscribe();
  }

  override unsubscribe(): void {
    if (this.#isReleased) return;
    this.release(this.gate.now());
    this.gate.updateSoon();
  }
}

/** Tells the pacer how an attempt went. After a value that counts, the rest is no concern of the pacer's. */
export class PacedAttempt extends SeatedAttempt<unknown> {
  constructor(
    private readonly call: PacedCall,
    private readonly flight: Flight,
  ) {
    super(call.gate, call.subscriber, call.settings);
  }

  protected override onValue(value: unknown): void {
    this.call.gate.succeed(this.call, this.flight, value);
  }

  protected override afterComplete(): void {
    if (!this.hasValue) this.call.gate.succeed(this.call, this.flight);
    super.afterComplete();
  }

  protected override afterError(error: unknown): void {
    if (this.hasValue) super.afterError(error);
    else this.call.gate.fail(this.call, this.flight, error);
  }

  protected override onLeave(): void {
    if (!this.hasValue) this.call.gate.abandon(this.call, this.flight);
    super.onLeave();
  }
}
