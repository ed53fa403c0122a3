import { EmptyError } from 'rxjs';
import { LinkedList } from '../../util/LinkedList';
import { Delivery } from './Delivery';
import { NONE } from './Feed';
import type { Outlet } from './Outlet';
import type { Settled } from './Settled';
import type { StartedTask } from './StartedTask';

/** Delivers each task as one record, of its last value or its failure, in input order. */
export class RecordDelivery<T, R> extends Delivery<T, R> {
  override offer(task: StartedTask<T, R>, value: R): boolean {
    task.value = value;
    return false;
  }

  override settle(task: StartedTask<T, R>): void {
    if (task.state === 'failed' || task.value !== NONE) return;
    task.state = 'failed';
    task.error = new EmptyError();
  }

  protected override deliver({ state, value, error, index, input }: StartedTask<T, R>, outlet: Outlet): void {
    const record: Settled<R | typeof NONE, T> =
      state === 'failed'
        ? { status: 'rejected', reason: error, index, input }
        : { status: 'fulfilled', value, index, input };
    outlet.emit(record);
  }
}

/** Delivers records in completion order: a task joins the line only when it has ended. */
export class CompletionDelivery<T, R> extends RecordDelivery<T, R> {
  readonly #running = new LinkedList<StartedTask<T, R>>();

  override add(task: StartedTask<T, R>): void {
    this.#running.push(task);
  }

  override settle(task: StartedTask<T, R>): void {
    super.settle(task);
    this.#running.remove(task);
    super.add(task);
  }

  override remove(): StartedTask<T, R> | undefined {
    const ended = super.remove();
    if (ended) return ended;
    const { head } = this.#running;
    if (head) this.#running.remove(head);
    return head;
  }
}
