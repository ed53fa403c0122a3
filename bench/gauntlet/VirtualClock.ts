import { Subscription, type SchedulerAction, type SchedulerLike } from 'rxjs';

export interface Task {
  readonly due: number;
  /** Tasks that are due together run in the order in which they were made. */
  readonly order: number;
  run: (() => void) | undefined;
}

const precedes = (a: Task, b: Task): boolean => a.due < b.due || (a.due === b.due && a.order < b.order);

/**
 * Virtual time on a binary heap, since RxJS's `VirtualTimeScheduler` sorts its whole queue at each `schedule`.
 * The simulation has fractions of a millisecond. As a scheduler it is as coarse as Node: `now()` and delays are whole
 * milliseconds, and no delay is under 1.
 */
export class VirtualClock implements SchedulerLike {
  /** Milliseconds since the clock was made. */
  elapsed = 0;
  /** Tasks that have neither run nor been cancelled. */
  pending = 0;
  private readonly heap: Task[] = [];
  private made = 0;

  /** @param epoch - The time since 1970 at which it starts, in whole ms. */
  constructor(readonly epoch: number) {}

  now(): number {
    return this.epoch + Math.floor(this.elapsed);
  }

  schedule<T>(work: (this: SchedulerAction<T>, state: T) => void, delay?: number, state?: T): Subscription {
    return new Action(this, work).schedule(state, delay);
  }

  after(delay: number, run: () => void): Task {
    const { heap } = this;
    const task: Task = { due: this.elapsed + delay, order: this.made++, run };
    let at = heap.length;
    for (; at > 0 && precedes(task, heap[(at - 1) >> 1]!); at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1]!;
    heap[at] = task;
    this.pending++;
    return task;
  }

  cancel(task: Task | undefined): void {
    if (!task?.run) return;
    task.run = undefined;
    this.pending--;
  }

  /** When the next task is due, or `Infinity` if there is none. */
  nextDue(): number {
    while (this.heap[0] && !this.heap[0].run) this.pop();
    return this.heap[0]?.due ?? Infinity;
  }

  /** Runs the next task, and says whether there was one. */
  step(): boolean {
    if (this.nextDue() === Infinity) return false;
    const task = this.pop();
    const run = task.run!;
    this.cancel(task);
    this.elapsed = task.due;
    run();
    return true;
  }

  private pop(): Task {
    const { heap } = this;
    const first = heap[0]!;
    const last = heap.pop()!;
    if (last === first) return first;
    let at = 0;
    for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
      if (child + 1 < heap.length && precedes(heap[child + 1]!, heap[child]!)) child++;
      if (!precedes(heap[child]!, last)) break;
      heap[at] = heap[child]!;
    }
    heap[at] = last;
    return first;
  }
}

class Action<T> extends Subscription implements SchedulerAction<T> {
  private task: Task | undefined;

  constructor(
    private readonly clock: VirtualClock,
    private readonly work: (this: SchedulerAction<T>, state: T) => void,
  ) {
    super(() => clock.cancel(this.task));
  }

  schedule(state?: T, delay = 0): Subscription {
    if (this.closed) return this;
    this.clock.cancel(this.task);
    this.task = this.clock.after(Math.trunc(delay) > 1 ? Math.trunc(delay) : 1, () => this.work(state as T));
    return this;
  }
}
