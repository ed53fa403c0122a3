import { from, Observable, type Subscriber } from 'rxjs';
import type { Slowable, SlowableRun } from './Slowable';

/**
 * The hold that a consumer with a buffer has on its source. If that is an ordering operator's own result, its tasks
 * wait while values lie unread. Any other source goes on.
 */
export class Brake {
  /** The most values that the consumer means to keep. */
  readonly #capacity: number;
  #run: SlowableRun | undefined;
  /** How many tasks of the run had been delivered at the last value, and how many values came since. */
  #turn = 0;
  #valuesInTurn = 0;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  subscribe<T>(source: Slowable<T>, subscriber: Subscriber<T>): void {
    const { steadyRun } = source;
    // `from` ties a source of another RxJS, such as version 6, to this subscriber.
    from(steadyRun ? new Observable<T>((inner) => (this.#run = steadyRun(inner)).open()) : source).subscribe(
      subscriber,
    );
  }

  /**
   * Hears that a value came, and how many lie unread with it. True if that is past the capacity, and holding back
   * cannot help. A run that is held back has only so many tasks to deliver, so just the values of one task can pile up.
   */
  press(unread: number): boolean {
    const isOver = unread > this.#capacity;
    if (!this.#run) return isOver;
    this.#report(this.#run, unread);
    const { delivered } = this.#run.slots;
    this.#valuesInTurn = delivered === this.#turn ? this.#valuesInTurn + 1 : 0;
    this.#turn = delivered;
    // A promise counts as delivered before its value comes, so it shares a turn with the next task.
    return isOver && this.#valuesInTurn > Math.max(this.#capacity, 1);
  }

  /** Hears how many values are left once some were taken, and lets the tasks start for which there is room. */
  release(unread: number): void {
    if (!this.#run) return;
    this.#report(this.#run, unread);
    this.#run.advance();
  }

  #report({ slots }: SlowableRun, unread: number): void {
    // A full buffer holds back even a run whose concurrency is `Infinity`.
    slots.unread = unread > this.#capacity ? Infinity : unread;
  }
}
