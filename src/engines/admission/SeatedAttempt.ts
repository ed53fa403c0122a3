import type { Subscriber } from 'rxjs';
import { Attempt, type AttemptSettings } from './Attempt';
import type { Ceilings } from './Ceilings';
import type { Gate } from './Gate';

/**
 * An attempt that holds a seat under a gate's ceilings. The seat is free before its subscriber hears of the end, but
 * is given to no one until after, since the subscriber may cancel those that wait for it.
 */
export class SeatedAttempt<T> extends Attempt<T> {
  private isDelivering = false;

  constructor(
    private readonly gate: Gate & { readonly ceilings: Ceilings },
    subscriber: Subscriber<T>,
    settings: AttemptSettings<T>,
  ) {
    super(subscriber, settings);
  }

  /** If the subscriber leaves on hearing a value, the seat goes on as soon as all else that this cancels has left too. */
  override next(value: T): void {
    if (this.closed) return;
    this.isDelivering = true;
    try {
      super.next(value);
    } finally {
      this.isDelivering = false;
      if (this.subscriber.closed) {
        this.unsubscribe();
        this.gate.update();
      }
    }
  }

  protected onValue(value: T): void;
  protected onValue(): void {}

  protected onComplete(): void {
    this.vacate(() => this.afterComplete());
  }

  protected onError(error: unknown): void {
    this.vacate(() => this.afterError(error));
  }

  protected onLeave(): void {
    this.gate.ceilings.end();
    if (!this.isDelivering) this.gate.updateSoon();
  }

  protected afterComplete(): void {
    this.subscriber.complete();
  }

  protected afterError(error: unknown): void {
    this.subscriber.error(error);
  }

  private vacate(notify: () => void): void {
    this.tearDown();
    this.gate.ceilings.end();
    try {
      notify();
    } finally {
      this.gate.update();
    }
  }
}
