import {
  asyncScheduler,
  EMPTY,
  isObservable,
  Observable,
  type ObservableInput,
  type ObservedValueOf,
  type SchedulerLike,
} from 'rxjs';
import { BatchRun } from '../engines/ordering/batch/BatchRun';
import type { BatchState } from '../engines/ordering/batch/BatchState';
import { readLimits } from '../engines/ordering/Settings';
import type { Project } from '../engines/ordering/types';
import { checkFunction, checkNoOthers, checkNumber, checkOptions, checkScheduler, refuse } from '../util/check';
import { isIterable } from '../util/iterables';
import { markAllHandled, markHandled } from '../util/promises';

/** The options of `trackBatch`. */
export interface TrackBatchOptions {
  /**
   * Most tasks running at once, retries included. An observable changes the limit live, as it does for `settleEach`.
   * @default 64
   */
  concurrency?: number | Observable<number> | undefined;
  /**
   * The ms for which changes are gathered into one state. 0 gives a state for every change, each a copy of `items`.
   * @default 50
   */
  auditTime?: number | undefined;
  /**
   * At each of its values, the inputs that are rejected by then run again. The stream stays open until it completes.
   * @default none
   */
  retry?: Observable<unknown> | undefined;
  /** @default asyncScheduler */
  scheduler?: SchedulerLike | undefined;
}

/**
 * Runs `load` over the inputs as `settleEach` does, and emits the state of the whole batch, for a store or a view.
 * The first state comes at subscription and the last at once. Those between come at most once in `auditTime` ms.
 *
 * ```text
 * task 0  -a|
 * task 1  ---#
 * task 2  --------c|
 * states  0----2---(3|)     the number settled, with an auditTime of 3
 * ```
 *
 * On a retry, the rejected items become pending and queue in input order behind any that still wait. If the batch was
 * done, a state with `isDone: false` comes at once. An error of `retry` fails the stream, after a state with any
 * changes that were not yet shown.
 *
 * @example
 * trackBatch(urls, (url) => fetchJson<Photo>(url), { retry: retryClicks }).subscribe(render);
 *
 * @param inputs - An array, or an iterable that ends. It is read whole at subscription.
 * @param load - Turns an input into a task. On a retry it gets the same index again.
 * @see {@link settleEach} and {@link trackProgress} for inputs that arrive over time.
 */
export function trackBatch<T, O extends ObservableInput<unknown>>(
  inputs: Iterable<T> & object,
  load: Project<T, O>,
  options?: TrackBatchOptions,
): Observable<BatchState<ObservedValueOf<O>, T>>;
export function trackBatch<T, R>(
  inputs: Iterable<T>,
  load: Project<T, ObservableInput<R>>,
  options: TrackBatchOptions = {},
): Observable<BatchState<R, T>> {
  const fn = 'trackBatch';
  if (!isIterable(inputs)) refuse(fn, 'inputs', 'an array or iterable, and not a string', inputs);
  markAllHandled(inputs);
  checkFunction(fn, 'load', load);
  checkOptions(fn, options);
  const { concurrency, auditTime = 50, retry = EMPTY, scheduler = asyncScheduler, ...others } = options;
  checkNoOthers(fn, others);
  const limits = readLimits(fn, { concurrency, maxQueued: Infinity });
  checkNumber(fn, 'auditTime', auditTime, 0);
  if (!isObservable(retry)) refuse(fn, 'retry', 'an observable', retry);
  checkScheduler(fn, scheduler);

  const readInputs = createReader(inputs);
  const settings = { load, limits, auditTime, retry, scheduler };
  return new Observable((subscriber) => new BatchRun(subscriber, readInputs(), settings).open());
}

/** An iterator can be read only once, so what came of it is kept: a second subscriber must not see an empty batch. */
function createReader<T>(inputs: Iterable<T>): () => T[] {
  const read = (): T[] =>
    Array.from(inputs, (input) => {
      markHandled(input);
      return input;
    });
  return 'next' in inputs ? once(read) : read;
}

/** Calls `work` the first time, and from then on gives, or throws, what it did. */
function once<V>(work: () => V): () => V {
  let outcome: { value: V } | { error: unknown } | undefined;
  return () => {
    try {
      outcome ??= { value: work() };
    } catch (error) {
      outcome = { error };
    }
    if ('error' in outcome) throw outcome.error;
    return outcome.value;
  };
}
