import type { Observable, Observer, Subscriber, TeardownLogic } from 'rxjs';
import { CircuitOpenError } from '../../errors/CircuitOpenError';
import type { Permit } from './circuit';
import type { Gate } from './gate';

/**
 * One subscription to `circuitBreak`. It gets a permit, observes the source, and gives the verdict.
 *
 * It lives exactly as long as its subscriber, so it needs no subscription of its own, which would be a third of its
 * cost. It lends the subscriber's instead: RxJS takes any observer with these four members for a subscriber.
 */
export class Call<T> implements Observer<T> {
  readonly #gate: Gate;
  readonly #subscriber: Subscriber<T>;
  readonly #isSuccess: ((value: T) => boolean) | undefined;
  /** Absent before admission and after the end. */
  #permit: Permit | undefined;
  /** Whether a value has come that counts. With `isSuccess`, its success has then been recorded. */
  #hasValue = false;

  constructor(gate: Gate, subscriber: Subscriber<T>, isSuccess: ((value: T) => boolean) | undefined) {
    this.#gate = gate;
    this.#subscriber = subscriber;
    this.#isSuccess = isSuccess;
  }

  run(source: Observable<T>, canWait: boolean): void {
    const gate = this.#gate;
    const permit = gate.acquire(canWait);
    if (permit) this.#start(source, permit);
    else if (canWait) gate.enqueue(this.#subscriber, (granted) => this.#start(source, granted));
    else this.#subscriber.error(new CircuitOpenError(gate.circuit.retryAfter(), gate.circuit.cause()));
  }

  next(value: T): void {
    if (this.#isOver()) return;
    const isSuccess = this.#isSuccess;
    try {
      if (!isSuccess) this.#hasValue = true;
      else if (!this.#hasValue && isSuccess(value)) this.#onMatch();
    } catch (thrown) {
      this.#end(false);
      return this.#subscriber.error(thrown);
    }
    this.#subscriber.next(value);
  }

  error(error: unknown): void {
    if (this.#isOver()) return;
    try {
      this.#gate.judge(this.#permit!, error);
    } catch (thrown) {
      error = thrown;
    }
    this.#end(false);
    this.#subscriber.error(error);
  }

  complete(): void {
    if (this.#isOver()) return;
    this.#end(true);
    this.#subscriber.complete();
  }

  get closed(): boolean {
    return this.#subscriber.closed;
  }

  add(teardown: TeardownLogic): void {
    if (teardown !== this) this.#subscriber.add(teardown);
  }

  remove(teardown: Exclude<TeardownLogic, void>): void {
    this.#subscriber.remove(teardown);
  }

  /** Also the teardown that is added to the subscriber. */
  unsubscribe(): void {
    this.#subscriber.unsubscribe();
    this.#end(this.#hasValue);
  }

  /** A call that ends during `subscribe` needs no teardown. A probe must have one first, since others wait on it. */
  #start(source: Observable<T>, permit: Permit): void {
    const isProbe = this.#gate.circuit.state() !== 'closed';
    this.#permit = permit;
    if (isProbe) this.#subscriber.add(this);
    if (!this.closed) source.subscribe(this);
    if (!isProbe && this.#permit) this.#subscriber.add(this);
  }

  /** A verdict sets off watchers and waiters, who may make the source speak again before its end is passed on. */
  #isOver(): boolean {
    return !this.#permit || this.closed;
  }

  #onMatch(): void {
    this.#hasValue = true;
    this.#permit &&= this.#gate.circuit.succeed(this.#permit);
    this.#gate.update();
  }

  #end(endedWell: boolean): void {
    const gate = this.#gate;
    const permit = this.#permit;
    if (!permit) return;
    this.#permit = undefined;
    // With `isSuccess`, only the match is a success.
    const hasSucceeded = endedWell && !this.#isSuccess;
    if (hasSucceeded) gate.circuit.succeed(permit);
    else gate.circuit.release(permit);
    if (hasSucceeded || !this.closed) gate.update();
    else gate.setTimer();
  }
}
