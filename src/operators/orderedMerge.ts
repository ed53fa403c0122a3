import type { ObservableInput, ObservedValueOf, OperatorFunction } from 'rxjs';
import { createOperator, type OrderingArguments } from '../engines/ordering/createOperator';
import type { OrderingOptions, Project, Task, TaskValue } from '../engines/ordering/types';

/**
 * Runs tasks at once and emits their values in input order. A failure shows **in its place**: earlier tasks finish
 * and emit first, later ones are cancelled. It gives what `concatMap` gives, only sooner.
 *
 * ```text
 * task 0  -----a|
 * task 1  --#
 * task 2  --!          cancelled
 * result  -----a#
 * ```
 *
 * @example
 * fromInputs(urls).pipe(orderedMerge((url) => fetchJson<Chapter>(url), 6));
 *
 * @param project - Turns an input into a task.
 * @param options - The options, or just the concurrency.
 * @see {@link failFastOrdered} to fail at once, and {@link settleEach} to go on after a failure.
 */
export function orderedMerge<T, O extends ObservableInput<unknown>>(
  project: Project<T, O>,
  options?: OrderingOptions | number,
): OperatorFunction<T, ObservedValueOf<O>>;
/**
 * Runs the tasks that the source emits, and emits their values in input order. A failure shows in its place.
 *
 * @param options - The options, or just the concurrency.
 */
export function orderedMerge<T extends Task>(options?: OrderingOptions | number): OperatorFunction<T, TaskValue<T>>;
export function orderedMerge(...args: OrderingArguments): OperatorFunction<unknown, unknown> {
  return createOperator('orderedMerge', args, () => ({}));
}
