import {
  from,
  noop,
  Subject,
  type Observable,
  type ObservableInput,
  type SchedulerLike,
  type Subscriber,
  type Subscription,
} from 'rxjs';
import { Queue } from '../../../util/Queue';
import { createSubscriber, runDetached } from '../../../util/subscribers';
import { wait } from '../../../util/wait';
import type { Limits } from '../Settings';
import { settleAsTheyEnd } from '../settleAsTheyEnd';
import type { Settled } from '../Settled';
import type { Project } from '../types';
import { BatchLedger } from './BatchLedger';
import type { BatchState, Pending } from './BatchState';

export interface BatchSettings<R, T> {
  readonly load: Project<T, ObservableInput<R>>;
  readonly limits: Limits;
  readonly auditTime: number;
  readonly retry: Observable<unknown>;
  readonly scheduler: SchedulerLike;
}

/** One subscription to `trackBatch`. First attempts and retries go through one queue, and so share one limit. */
export class BatchRun<R, T> {
  readonly #subscriber: Subscriber<BatchState<R, T>>;
  readonly #settings: BatchSettings<R, T>;
  /** The items that the engine is yet to be given. A retry that comes while it is being given them goes behind. */
  readonly #due = new Queue<Pending<T>>();
  readonly #attempts = new Subject<Pending<T>>();
  readonly #ledger: BatchLedger<R, T>;
  /** What the subscriber is being told, and then what it caused meanwhile, so that states never overtake each other. */
  readonly #notices: (() => void)[] = [];
  /** Present while a change has not been shown. */
  #audit: Subscription | undefined;
  #mayRetry = true;

  constructor(subscriber: Subscriber<BatchState<R, T>>, inputs: readonly T[], settings: BatchSettings<R, T>) {
    this.#subscriber = subscriber;
    this.#settings = settings;
    this.#ledger = new BatchLedger(inputs);
  }

  open(): void {
    const { load, limits, retry } = this.#settings;
    const start: Project<Pending<T>, ObservableInput<R>> = ({ input, index }, _, context) =>
      load(input, index, context);
    this.#show();
    this.#listen(retry, this.#retry, this.#endRetries);
    this.#listen(settleAsTheyEnd('trackBatch', this.#attempts, start, limits), this.#settle, noop);
    this.#enqueue(this.#ledger.pending());
    this.#handOver();
  }

  #listen<V>(source: Observable<V>, next: (value: V) => void, complete: () => void): void {
    if (this.#subscriber.closed) return;
    const listener = createSubscriber({ next, error: this.#fail, complete });
    this.#subscriber.add(listener);
    from(source).subscribe(listener);
  }

  #enqueue(items: readonly Pending<T>[]): void {
    for (const item of items) this.#due.push(item);
  }

  #handOver(): void {
    while (this.#due.size) this.#attempts.next(this.#due.shift());
  }

  readonly #settle = (record: Settled<R, Pending<T>>): void => {
    // The engine counts attempts, whereas the batch counts inputs.
    const { index, input } = record.input;
    this.#ledger.settle(
      record.status === 'fulfilled'
        ? { status: 'fulfilled', value: record.value, index, input }
        : { status: 'rejected', reason: record.reason, index, input },
    );
    if (this.#ledger.isDone) this.#show();
    else this.#showSoon();
    this.#completeIfOver();
  };

  readonly #retry = (): void => {
    const wasDone = this.#ledger.isDone;
    const items = this.#ledger.reopenRejected();
    if (!items.length) return;
    this.#enqueue(items);
    // A batch that was done begins anew, so that even a quick retry is seen to happen.
    if (wasDone) this.#show();
    else this.#showSoon();
    this.#handOver();
  };

  readonly #endRetries = (): void => {
    this.#mayRetry = false;
    this.#completeIfOver();
  };

  #completeIfOver(): void {
    if (this.#ledger.isDone && !this.#mayRetry) this.#notify(() => this.#subscriber.complete());
  }

  readonly #fail = (error: unknown): void => {
    if (this.#audit) this.#show();
    this.#notify(() => this.#subscriber.error(error));
  };

  #showSoon(): void {
    const { auditTime, scheduler } = this.#settings;
    if (!auditTime) this.#show();
    else if (!this.#audit) this.#subscriber.add((this.#audit = wait(scheduler, auditTime, () => this.#show())));
  }

  #show(): void {
    this.#audit?.unsubscribe();
    this.#audit = undefined;
    const state = this.#ledger.snapshot();
    this.#notify(() => this.#subscriber.next(state));
  }

  #notify(notice: () => void): void {
    const notices = this.#notices;
    if (notices.push(notice) > 1) return;
    for (; notices[0]; notices.shift()) runDetached(notices[0]);
  }
}
