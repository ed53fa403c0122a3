import { Observable, Subscription, type Observer, type Subscriber, type TeardownLogic } from 'rxjs';
import { answerOf } from '../../util/callbacks';
import { subscribeTo } from '../../util/subscribeTo';
import { createSubscriber, runDetached } from '../../util/subscribers';
import type { Link } from '../link/chain';

/** What an attempt needs to know of its operator. */
export interface AttemptSettings<T> {
  readonly fn: string;
  readonly idempotent?: boolean | undefined;
  readonly isSuccess?: ((value: T) => boolean) | undefined;
}

/**
 * One subscription to the source of a call that was let in. It passes values on, and tells its subclass of the first
 * value that counts and of the end, exactly once.
 *
 * A subscription of its own would be a third of its cost, so it makes one only when the source has a teardown. RxJS
 * takes any observer with `closed`, `add`, `remove` and `unsubscribe` for a subscriber. Its members are `private`,
 * since `#` fields add a tenth to the cost of a call through a closed breaker.
 */
export abstract class Attempt<T> implements Observer<T> {
  /** Whether a value has come that counts: any, or one that passes `isSuccess`. */
  protected hasValue = false;
  private teardowns: Subscription | undefined;
  private isLinked = false;
  private isOver = false;

  constructor(
    protected readonly subscriber: Subscriber<T>,
    protected readonly settings: AttemptSettings<T>,
  ) {}

  /** The first value that counts has come, and the subscriber has yet to hear of it. */
  protected abstract onValue(value: T): void;
  /** It must complete the subscriber. */
  protected abstract onComplete(): void;
  /** It must fail the subscriber, or see to another attempt. */
  protected abstract onError(error: unknown): void;
  /** The subscriber has left, or is about to be failed by a callback that threw. */
  protected abstract onLeave(): void;

  /** An attempt that ends during `subscribe` never needs to hear of the subscriber's leaving. */
  start(source: Observable<T>): void {
    if (!this.closed) {
      if (source instanceof Observable) source.subscribe(this);
      else this.subscribeToForeign(source);
    }
    if (!this.isOver) this.link();
  }

  next(value: T): void {
    if (this.closed) return;
    try {
      if (!this.hasValue && this.counts(value)) {
        this.hasValue = true;
        this.onValue(value);
      }
    } catch (thrown) {
      this.isOver = true;
      this.onLeave();
      return this.subscriber.error(thrown);
    }
    this.subscriber.next(value);
  }

  error(error: unknown): void {
    if (this.closed) return;
    this.isOver = true;
    this.onError(error);
  }

  complete(): void {
    if (this.closed) return;
    this.isOver = true;
    this.onComplete();
  }

  get closed(): boolean {
    return this.isOver || this.subscriber.closed;
  }

  /** It continues the chain by which a request finds the operators around it. */
  get destination(): object {
    return this.subscriber;
  }

  add(teardown: TeardownLogic): void {
    if (!teardown || teardown === this) return;
    (this.teardowns ??= new Subscription()).add(teardown);
    this.link();
  }

  remove(teardown: Exclude<TeardownLogic, void>): void {
    this.teardowns?.remove(teardown);
  }

  /** Also the teardown that is added to the subscriber. */
  unsubscribe(): void {
    const wasRunning = !this.isOver;
    this.isOver = true;
    try {
      if (wasRunning) this.subscriber.unsubscribe();
      this.teardowns?.unsubscribe();
    } finally {
      if (wasRunning) this.onLeave();
    }
  }

  /** From now on it hears at once when the subscriber leaves. */
  protected link(): void {
    if (this.isLinked) return;
    this.isLinked = true;
    this.subscriber.add(this);
  }

  /** Lets go of a source that has ended, without waiting for the subscriber to end too. */
  protected tearDown(): void {
    const teardowns = this.teardowns;
    if (this.isLinked) this.subscriber.remove(this);
    this.isLinked = true;
    this.teardowns = Subscription.EMPTY;
    if (teardowns) runDetached(() => teardowns.unsubscribe());
  }

  private counts(value: T): boolean {
    const { fn, isSuccess } = this.settings;
    return !isSuccess || answerOf(fn, 'isSuccess', isSuccess(value));
  }

  /** RxJS 6 calls an observer's methods on a copy of it, whose state would part from this one's. */
  private subscribeToForeign(source: Observable<T>): void {
    const observer: Observer<T> & Link = {
      next: (value) => this.next(value),
      error: (error) => this.error(error),
      complete: () => this.complete(),
      destination: this,
    };
    const bridge = createSubscriber(observer);
    this.add(bridge);
    subscribeTo(source, bridge);
  }
}
