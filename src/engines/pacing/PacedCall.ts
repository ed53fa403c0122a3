import type { Observable, Subscriber, Subscription } from 'rxjs';
import type { AttemptSettings } from '../admission/Attempt';
import { Call } from '../admission/Call';
import { SeatedAttempt } from '../admission/SeatedAttempt';
import type { History } from './blame/History';
import type { PacerGate } from './PacerGate';
import type { Send } from './Traffic';

export interface PacedCallSettings<T> extends AttemptSettings<T> {
  readonly cost: number;
  readonly priority: number;
  readonly maxRetries: number;
  readonly idempotent: boolean | undefined;
  readonly onRetry: ((event: { readonly error: unknown; readonly retry: number }) => void) | undefined;
}

/** One subscription to `steady`, over all its attempts. */
export class PacedCall extends Call {
  /** Absent until it has failed. */
  history: History | undefined;
  lastError: unknown;
  retries = 0;
  failedProbes = 0;
  /** The timer of its own backoff. */
  backoff: Subscription | undefined;

  constructor(
    override readonly gate: PacerGate,
    readonly source: Observable<unknown>,
    subscriber: Subscriber<unknown>,
    readonly settings: PacedCallSettings<unknown>,
  ) {
    super(gate, subscriber, settings.priority);
  }

  override leaveQueue(): void {
    super.leaveQueue();
    this.backoff?.unsubscribe();
  }

  override unsubscribe(): void {
    this.gate.noteActivity();
    super.unsubscribe();
  }
}

/** Tells the pacer how an attempt went. After a value that counts, the rest is no concern of the pacer's. */
export class PacedAttempt extends SeatedAttempt<unknown> {
  constructor(
    private readonly call: PacedCall,
    private readonly send: Send,
  ) {
    super(call.gate, call.subscriber, call.settings);
  }

  protected override onValue(): void {
    this.call.gate.succeed(this.send);
  }

  protected override afterComplete(): void {
    if (!this.hasValue) this.call.gate.succeed(this.send);
    super.afterComplete();
  }

  protected override afterError(error: unknown): void {
    if (this.hasValue) super.afterError(error);
    else this.call.gate.fail(this.call, this.send, error);
  }

  protected override onLeave(): void {
    if (!this.hasValue) this.call.gate.abandon(this.send);
    super.onLeave();
  }
}
