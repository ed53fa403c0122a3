import type { Observable, Observer, Subscriber } from 'rxjs';
import { CircuitOpenError } from '../../errors/CircuitOpenError';
import { createSubscriber } from '../subscribers';
import type { Permit } from './Circuit';
import type { Gate, Waiter } from './Gate';

/** One subscription to `circuitBreak`. It gets a permit, observes the source, and gives the verdict. */
export class Call<T> implements Observer<T> {
  readonly #gate: Gate;
  readonly #source: Observable<T>;
  readonly #subscriber: Subscriber<T>;
  readonly #isSuccess: ((value: T) => boolean) | undefined;
  /** Absent before admission and after the end. */
  #permit: Permit | undefined;
  /** Whether it is a success if it ends now without an error. */
  #isGood = false;
  #hasMatched = false;

  constructor(gate: Gate, source: Observable<T>, subscriber: Subscriber<T>, isSuccess?: (value: T) => boolean) {
    this.#gate = gate;
    this.#source = source;
    this.#subscriber = subscriber;
    this.#isSuccess = isSuccess;
  }

  run(canWait: boolean): void {
    const { circuit } = this.#gate;
    const permit = this.#gate.acquire(canWait);
    if (permit) this.#start(permit);
    else if (canWait) this.#wait();
    else this.#subscriber.error(new CircuitOpenError(circuit.retryAfter, circuit.cause));
  }

  next(value: T): void {
    const isSuccess = this.#isSuccess;
    if (!isSuccess) {
      this.#isGood = true;
    } else if (!this.#hasMatched) {
      try {
        this.#hasMatched = isSuccess(value);
      } catch (thrown) {
        this.#end();
        return this.#subscriber.error(thrown);
      }
      if (this.#hasMatched && this.#permit) {
        this.#permit = this.#gate.circuit.succeed(this.#permit);
        this.#gate.update();
      }
    }
    this.#subscriber.next(value);
  }

  error(error: unknown): void {
    this.#isGood = false;
    try {
      this.#gate.judge(this.#permit!, error);
    } catch (thrown) {
      error = thrown;
    }
    this.#end();
    this.#subscriber.error(error);
  }

  complete(): void {
    this.#isGood = !this.#isSuccess;
    this.#end();
    this.#subscriber.complete();
  }

  #wait(): void {
    const gate = this.#gate;
    let isWaiting = true;
    const waiter: Waiter = {
      previous: undefined,
      next: undefined,
      admit: (permit) => {
        isWaiting = false;
        this.#start(permit);
      },
    };
    gate.waiters.push(waiter);
    this.#subscriber.add(() => {
      if (isWaiting) gate.waiters.remove(waiter);
      gate.setTimer();
    });
    gate.update();
  }

  /** The source is torn down before the permit goes back, so that the next probe never overlaps this one. */
  #start(permit: Permit): void {
    this.#permit = permit;
    const observer = createSubscriber(this);
    this.#subscriber.add(observer);
    this.#subscriber.add(() => this.#end());
    if (!observer.closed) this.#source.subscribe(observer);
  }

  #end(): void {
    const permit = this.#permit;
    if (!permit) return;
    this.#permit = undefined;
    const gate = this.#gate;
    if (this.#isGood) gate.circuit.succeed(permit);
    else gate.circuit.release(permit);
    if (this.#isGood || !this.#subscriber.closed) gate.update();
    else gate.setTimer();
  }
}
