import type { Subscriber } from 'rxjs';
import { onRejection } from '../../util/promises';
import { reportUnhandled, runDetached } from '../../util/subscribers';
import type { OrderingOptions } from './types';

/** An error, and the index of the input that it belongs to. */
export type Failure = [error: unknown, index: number];

/** The way out of a run, and its ending. The subscriber gets one failure at most, and `onSuppressed` all the others. */
export class Outlet {
  isClosed = false;
  /** True while the subscriber's code runs. */
  isEmitting = false;
  readonly #subscriber: Subscriber<unknown>;
  readonly #onSuppressed: OrderingOptions['onSuppressed'];
  readonly #stopWork: () => void;
  /** The failure that ended the stream. It can be met again during teardown, and is not a suppressed one. */
  #finalFailure: Failure | undefined;

  constructor(subscriber: Subscriber<unknown>, onSuppressed: OrderingOptions['onSuppressed'], stopWork: () => void) {
    this.#subscriber = subscriber;
    this.#onSuppressed = onSuppressed;
    this.#stopWork = stopWork;
  }

  emit(value: unknown): void {
    if (this.isClosed) return;
    this.isEmitting = true;
    try {
      this.#subscriber.next(value);
    } catch (error) {
      reportUnhandled(error); // From a teardown further down. It must not reject the promise that called us.
    }
    this.isEmitting = false;
  }

  fail(error: unknown, index: number): void {
    if (this.isClosed) this.suppress(error, index);
    else this.end([error, index]);
  }

  suppress(error: unknown, index: number): void {
    if (this.#finalFailure?.[1] === index && Object.is(this.#finalFailure[0], error)) return;
    this.#tell(error, index);
  }

  /** Stops all work first, so that a subscriber who starts again at once never shares slots with this run. */
  end(failure: Failure | undefined): void {
    this.#finalFailure = failure;
    this.close();
    runDetached(() => {
      if (!failure) this.#subscriber.complete();
      else if (this.#subscriber.closed) this.#tell(...failure);
      else this.#subscriber.error(failure[0]);
    });
  }

  close(): void {
    this.isClosed = true;
    this.#stopWork();
  }

  #tell(error: unknown, index: number): void {
    const onSuppressed = this.#onSuppressed; // So that its `this` is not the outlet.
    const onThrown = (thrown: unknown): void => (this.isClosed ? reportUnhandled(thrown) : this.end([thrown, index]));
    try {
      onRejection(onSuppressed?.(error, index), onThrown);
    } catch (thrown) {
      onThrown(thrown);
    }
  }
}
