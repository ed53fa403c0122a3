import type { ObservableInput, ObservedValueOf, OperatorFunction } from 'rxjs';
import { checkChoice } from '../util/check';
import { createOperator, type OrderingArguments } from '../engines/ordering/createOperator';
import type { Project, SettleOptions, Task, TaskValue } from '../engines/ordering/types';
import { CompletionDelivery } from '../engines/ordering/CompletionDelivery';
import { RecordDelivery } from '../engines/ordering/RecordDelivery';
import type { Settled } from '../engines/ordering/Settled';

/**
 * Runs tasks at once and emits one record for each. A failure shows **as a value**, and the stream goes on.
 * A record holds the task's last value; a task that completes empty is rejected with RxJS's `EmptyError`.
 *
 * ```text
 * task 0  ----a|
 * task 1  --#
 * task 2  ----------c|
 * result  -----(AB)--(C|)     A and C fulfilled, B rejected
 * ```
 *
 * A record is assignable to `PromiseSettledResult`. A failure of the source shows after every record.
 *
 * @example
 * fromInputs(urls).pipe(settleEach((url) => fetchJson<Chapter>(url), 6), filter(isFulfilled));
 *
 * @param project - Turns an input into a task.
 * @param options - The options, or just the concurrency.
 * @see {@link orderedMerge} and {@link failFastOrdered} to stop at a failure.
 */
export function settleEach<T, O extends ObservableInput<unknown>>(
  project: Project<T, O>,
  options?: SettleOptions | number,
): OperatorFunction<T, Settled<ObservedValueOf<O>, T>>;
/**
 * Runs the tasks that the source emits, and emits one record for each.
 *
 * @param options - The options, or just the concurrency.
 */
export function settleEach<T extends Task>(
  options?: SettleOptions | number,
): OperatorFunction<T, Settled<TaskValue<T>, T>>;
export function settleEach(...args: OrderingArguments): OperatorFunction<unknown, unknown> {
  return createOperator('settleEach', args, ({ order = 'input' }) => {
    checkChoice('settleEach', 'order', order, ['input', 'completion']);
    return { asRecords: order === 'input' ? RecordDelivery : CompletionDelivery };
  });
}
