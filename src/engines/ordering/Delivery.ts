import { LinkedList } from '../../util/LinkedList';
import { NONE } from './feeds/Feed';
import type { Outlet } from './Outlet';
import type { Slots } from './Slots';
import type { StartedTask } from './StartedTask';

/** Holds the tasks of a run from their start until their turn, and gives their values to the outlet in input order. */
export class Delivery<T, R> {
  /** Undelivered tasks, in the order of delivery. */
  readonly #tasks = new LinkedList<StartedTask<T, R>>();
  readonly #outlet: Outlet;
  readonly #slots: Slots;

  constructor(outlet: Outlet, slots: Slots) {
    this.#outlet = outlet;
    this.#slots = slots;
  }

  add(task: StartedTask<T, R>): void {
    this.#tasks.push(task);
  }

  /** Emits a running task's value if it is due, and else keeps it. True if it was emitted. */
  offer(task: StartedTask<T, R>, value: R): boolean {
    const isDue = task === this.#tasks.head && !this.#outlet.isEmitting;
    if (isDue) this.#outlet.emit(value);
    else (task.backlog ??= []).push(value);
    return isDue;
  }

  /** Hears that a task has ended by itself. */
  settle?(task: StartedTask<T, R>): void;

  /** Delivers all that is due, up to the first task that is still running. */
  flush(): void {
    while (!this.#outlet.isClosed && this.#tasks.head) {
      const task = this.#tasks.head;
      const { backlog } = task;
      if (backlog) {
        task.backlog = undefined;
        for (const value of backlog) this.#outlet.emit(value);
      } else if (task.state === 'running') {
        return;
      } else {
        this.#tasks.remove(task);
        this.#slots.delivered++;
        this.deliver(task, this.#outlet);
      }
    }
  }

  /** Gives up one task: the one that follows `after`, or else the head. */
  remove(after?: StartedTask<T, R>): StartedTask<T, R> | undefined {
    const task = after ? after.next : this.#tasks.head;
    if (task) this.#tasks.remove(task);
    return task;
  }

  protected deliver(task: StartedTask<T, R>, outlet: Outlet): void {
    if (task.state === 'failed') outlet.fail(task.error, task.index);
    else if (task.value !== NONE) outlet.emit(task.value);
  }
}
