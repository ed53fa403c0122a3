import type { ObservableInput, ObservedValueOf, OperatorFunction } from 'rxjs';
import { createOperator, type OrderingArguments } from '../engines/ordering/createOperator';
import type { OrderingOptions, Project, Task, TaskValue } from '../engines/ordering/types';

/**
 * Runs tasks at once and emits their values in input order. A failure shows **at once**: every other task is
 * cancelled, and values that were waiting their turn are dropped.
 *
 * ```text
 * task 0  --!          cancelled
 * task 1  --#
 * task 2  -c|          dropped
 * result  --#
 * ```
 *
 * @example
 * fromInputs(partUrls).pipe(failFastOrdered((url) => fetchJson<Part>(url), 6), toArray());
 *
 * @param project - Turns an input into a task.
 * @param options - The options, or just the concurrency.
 * @see {@link orderedMerge} to keep what came before a failure, and {@link settleEach} to go on after one.
 */
export function failFastOrdered<T, O extends ObservableInput<unknown>>(
  project: Project<T, O>,
  options?: OrderingOptions | number,
): OperatorFunction<T, ObservedValueOf<O>>;
/**
 * Runs the tasks that the source emits, and emits their values in input order. A failure shows at once, even that of
 * a promise which is still queued.
 *
 * @param options - The options, or just the concurrency.
 */
export function failFastOrdered<T extends Task>(options?: OrderingOptions | number): OperatorFunction<T, TaskValue<T>>;
export function failFastOrdered(...args: OrderingArguments): OperatorFunction<unknown, unknown> {
  return createOperator('failFastOrdered', args, () => ({ failFast: true }));
}
