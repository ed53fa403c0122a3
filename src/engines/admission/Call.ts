import type { Observable, Subscriber } from 'rxjs';
import type { Context } from '../../util/captureContext';
import { runDetached } from '../../util/subscribers';
import { failWithReason, onAbortOfWait } from '../link/signals';
import type { CallQueue, Place, Rank } from './CallQueue';
import type { Gate } from './Gate';

/**
 * One subscription that a gate may hold back. Its members are `private`, since `#` fields are slower to make, and they
 * are set from the start, so that a call that waits needs no second block of memory for them.
 */
export class Call<T = unknown> implements Rank {
  readonly priority: number;
  readonly ticket: number;
  /** The signals of its last attempt, whose abort ends a wait as that of its source does. */
  signals: readonly AbortSignal[] | undefined;
  private stopListening: (() => void) | undefined = undefined;
  private context: Context | undefined = undefined;
  private queue: Pick<CallQueue<Call>, 'remove'> | undefined = undefined;
  private place: Place<Call> | undefined = undefined;

  constructor(
    readonly gate: Gate,
    readonly source: Observable<T>,
    readonly subscriber: Subscriber<T>,
    priority: number,
  ) {
    this.priority = priority;
    this.ticket = gate.nextTicket();
  }

  /** Prepares it to wait, now or later. It must be called in the subscriber's own context. */
  prepareToWait(): void {
    if (this.context) return;
    this.context = this.gate.captureContext();
    this.subscriber.add(this);
  }

  waitIn<C extends Call>(this: C, queue: CallQueue<C>): void {
    this.prepareToWait();
    this.leaveQueue();
    if (this.subscriber.closed) return;
    this.queue = queue;
    this.place = queue.add(this);
    this.stopListening = onAbortOfWait(this.source, this.subscriber, this.signals, (signal) => {
      this.resume(() => failWithReason(this.subscriber, signal));
      this.gate.updateSoon();
    });
  }

  /** Ends the wait, and does the work in the call's own context. */
  resume(work: () => void): void {
    this.leaveQueue();
    runDetached(() => this.context!.runInAsyncScope(work));
  }

  /** The teardown that is added to the subscriber. */
  unsubscribe(): void {
    if (!this.place) return;
    this.leaveQueue();
    this.gate.updateSoon();
  }

  leaveQueue(): void {
    if (!this.place) return;
    this.queue!.remove(this.place);
    this.stopListening?.();
    this.place = this.stopListening = undefined;
  }
}
