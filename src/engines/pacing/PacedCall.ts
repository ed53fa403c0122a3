import type { Observable, Subscriber, Subscription } from 'rxjs';
import { Attempt, type AttemptSettings } from '../admission/Attempt';
import { Call } from '../admission/Call';
import type { History } from './History';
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

/** Tells the pacer how an attempt went. Its seat is free before its subscriber hears of the end. */
export class PacedAttempt extends Attempt<unknown> {
  readonly #call: PacedCall;
  readonly #send: Send;

  constructor(call: PacedCall, send: Send) {
    super(call.subscriber, call.settings);
    this.#call = call;
    this.#send = send;
  }

  protected onValue(): void {
    this.#call.gate.succeed(this.#send);
  }

  protected onComplete(): void {
    const { gate } = this.#call;
    this.tearDown();
    gate.ceilings.end();
    if (!this.hasValue) gate.succeed(this.#send);
    try {
      this.subscriber.complete();
    } finally {
      gate.update();
    }
  }

  protected onError(error: unknown): void {
    const { gate } = this.#call;
    this.tearDown();
    gate.ceilings.end();
    try {
      if (this.hasValue) this.subscriber.error(error);
      else gate.fail(this.#call, this.#send, error);
    } finally {
      gate.update();
    }
  }

  protected onLeave(): void {
    const { gate } = this.#call;
    gate.ceilings.end();
    if (this.hasValue) gate.update();
    else gate.abandon(this.#send);
  }
}
