import { LinkedList } from '../../util/LinkedList';
import { NONE } from './Feed';
import type { Outlet } from './Outlet';
import type { Mode } from './Settings';
import type { Slots } from './Slots';
import type { StartedTask } from './StartedTask';

/** Holds the tasks of a run from their start until their turn, and gives what they made to the outlet in order. */
export class Delivery<T, R> {
  readonly #outlet: Outlet;
  readonly #slots: Slots;
  readonly #toRecord: Mode['toRecord'];
  /** Undelivered tasks in input order. */
  readonly #started = new LinkedList<StartedTask<T, R>>();
  /** The order of delivery: that same list, or in completion order one that tasks move to as they end. */
  readonly #due: LinkedList<StartedTask<T, R>>;

  constructor(outlet: Outlet, slots: Slots, { toRecord, inCompletionOrder }: Mode) {
    this.#outlet = outlet;
    this.#slots = slots;
    this.#toRecord = toRecord;
    this.#due = inCompletionOrder ? new LinkedList() : this.#started;
  }

  add(task: StartedTask<T, R>): void {
    this.#started.push(task);
  }

  /** Emits a running task's value if it is due, and else keeps it. True if it was emitted. */
  offer(task: StartedTask<T, R>, value: R): boolean {
    if (this.#toRecord) {
      task.value = value;
    } else if (task !== this.#due.head || this.#outlet.isEmitting) {
      (task.backlog ??= []).push(value);
    } else {
      this.#outlet.emit(value);
      return true;
    }
    return false;
  }

  markEnded(task: StartedTask<T, R>): void {
    if (this.#due === this.#started || this.#outlet.isClosed) return;
    this.#started.remove(task);
    this.#due.push(task);
  }

  /** Delivers all that is due, up to the first task that is still running. */
  flush(): void {
    while (!this.#outlet.isClosed && this.#due.head) {
      const task = this.#due.head;
      const { backlog } = task;
      if (backlog) {
        task.backlog = undefined;
        for (const value of backlog) this.#outlet.emit(value);
      } else if (task.state === 'running') {
        return;
      } else {
        this.#deliver(task);
      }
    }
  }

  /** Gives up the tasks that started after this one. */
  dropAfter(task: StartedTask<T, R>, cancel: (task: StartedTask<T, R>) => void): void {
    while (task.next) cancel(this.#drop(this.#started, task.next));
  }

  /** Gives up every task, in the order of delivery. */
  dropAll(cancel: (task: StartedTask<T, R>) => void): void {
    for (const list of [this.#due, this.#started]) {
      while (list.head) cancel(this.#drop(list, list.head));
    }
  }

  #drop(list: LinkedList<StartedTask<T, R>>, task: StartedTask<T, R>): StartedTask<T, R> {
    list.remove(task);
    return task;
  }

  #deliver(task: StartedTask<T, R>): void {
    this.#due.remove(task);
    this.#slots.delivered++;
    if (this.#toRecord) this.#outlet.emit(this.#toRecord(task));
    else if (task.state === 'failed') this.#outlet.fail(task.error, task.index);
    else if (task.value !== NONE) this.#outlet.emit(task.value);
  }
}
