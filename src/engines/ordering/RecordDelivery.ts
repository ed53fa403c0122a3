import { EmptyError } from 'rxjs';
import { Delivery } from './Delivery';
import { NONE } from './feeds/Feed';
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
