import type { Subscriber } from 'rxjs';
import { captureContext, type Context } from '../../util/captureContext';
import { runDetached } from '../../util/subscribers';
import type { CallQueue, Place, Rank } from './CallQueue';
import type { Gate } from './Gate';

/** One subscription that a gate may hold back. */
export class Call<T = unknown> implements Rank {
  readonly ticket: number;
  #context: Context | undefined;
  #queue: Pick<CallQueue<Call>, 'remove'> | undefined;
  #place: Place<Call> | undefined;

  constructor(
    readonly gate: Gate,
    readonly subscriber: Subscriber<T>,
    readonly priority: number,
  ) {
    this.ticket = gate.nextTicket();
  }

  /** Prepares it to wait, now or later. It must be called in the subscriber's own context. */
  prepareToWait(): void {
    if (this.#context) return;
    this.#context = captureContext();
    this.subscriber.add(this);
  }

  waitIn<C extends Call>(this: C, queue: CallQueue<C>): void {
    this.prepareToWait();
    this.leaveQueue();
    if (this.subscriber.closed) return;
    this.#queue = queue;
    this.#place = queue.add(this);
  }

  /** Ends the wait, and does the work in the call's own context. */
  resume(work: () => void): void {
    this.leaveQueue();
    runDetached(() => this.#context!.runInAsyncScope(work));
  }

  /** The teardown that is added to the subscriber. */
  unsubscribe(): void {
    if (!this.#place) return;
    this.leaveQueue();
    this.gate.updateSoon();
  }

  leaveQueue(): void {
    if (this.#place) this.#queue!.remove(this.#place);
    this.#place = undefined;
  }
}
