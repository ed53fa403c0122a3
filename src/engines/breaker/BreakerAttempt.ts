import type { Observable, Subscriber } from 'rxjs';
import { Attempt, type AttemptSettings } from '../admission/Attempt';
import type { BreakerGate } from './BreakerGate';
import type { Permit } from './circuit';

/** A call that a breaker has let in. It gives its verdict before its subscriber hears of it. */
export class BreakerAttempt<T> extends Attempt<T> {
  /** With `isSuccess`, the match is the success, and nothing else is. */
  private readonly needsMatch: boolean;

  constructor(
    private readonly gate: BreakerGate,
    private permit: Permit,
    subscriber: Subscriber<T>,
    settings: AttemptSettings<T>,
  ) {
    super(subscriber, settings);
    this.needsMatch = !!settings.isSuccess;
  }

  override start(source: Observable<T>): void {
    if (this.gate.state() !== 'closed') this.link(); // Others wait on a probe.
    super.start(source);
  }

  protected onValue(): void {
    if (!this.needsMatch) return;
    this.permit = this.gate.circuit.succeed(this.permit);
    this.gate.update();
  }

  protected onComplete(): void {
    this.end(true);
    this.subscriber.complete();
  }

  protected onError(error: unknown): void {
    try {
      this.gate.judge(this.permit, error);
    } catch (thrown) {
      error = thrown;
    }
    this.end(false);
    this.subscriber.error(error);
  }

  protected onLeave(): void {
    this.end(this.hasValue);
  }

  private end(endedWell: boolean): void {
    const { gate } = this;
    const hasSucceeded = endedWell && !this.needsMatch;
    if (hasSucceeded) gate.circuit.succeed(this.permit);
    else gate.circuit.release(this.permit);
    if (hasSucceeded || !this.subscriber.closed) gate.update();
    else gate.updateSoon();
  }
}
