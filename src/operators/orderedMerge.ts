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
 * These rules hold for all three ordering operators:
 *
 * - A task stops counting against `concurrency` once it has ended and been torn down, even if its result still waits.
 * - An observable `concurrency` that completes empty or at 0 pauses for good, and a value that is no whole number of 0
 *   or more fails the stream. A stream that is paused after its first task still completes if no input is left, and
 *   reads one input ahead to find that out.
 * - `onSuppressed` also hears of a failure that was waiting when the subscriber left, a promise input that rejects
 *   without having started, a teardown that throws, and a failure of the source that was never shown, which has the
 *   next input's index. If it throws or rejects, the stream fails, or RxJS reports the error if the stream is over.
 * - Straight before another ordering operator, it starts no task while `concurrency` of its values, or more than the
 *   other's `maxQueued`, wait there. That `maxQueued` then fails the stream only for the values of a single task.
 * - An observable of RxJS 6 works as source, task or concurrency, but cannot be stopped while it emits synchronously.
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
