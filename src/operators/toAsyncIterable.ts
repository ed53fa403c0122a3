import { isObservable, type Observable } from 'rxjs';
import { Reading } from '../engines/ordering/reading/Reading';
import { checkCount, checkNoOthers, checkOptions, refuse } from '../util/check';

/** The options of `toAsyncIterable`. */
export interface ToAsyncIterableOptions {
  /**
   * Most values that may lie unread. One more ends the loop, after those values, with a `QueueOverflowError`.
   * Of an ordering operator's own result, only the values of any one task count.
   * @default 100_000
   */
  maxBuffered?: number | undefined;
  /**
   * An abort unsubscribes at once, and the loop gets the signal's reason in place of any unread values.
   * @default none
   */
  signal?: AbortSignal | null | undefined;
}

/**
 * Lets `for await`, `stream.pipeline` and `ReadableStream.from` read an observable. Each loop subscribes at its first
 * `next()`, gets an error after the values before it, and unsubscribes when it is left.
 *
 * A slow reader slows the work. `fromInputs` and `fromPages` are pulled, and an ordering operator's own result starts
 * no task while `concurrency` values lie unread. Any other source is buffered.
 *
 * Leaving the loop drops the unread values and any error behind them, which does not reach `onSuppressed` either. Where
 * the runtime has `Symbol.asyncDispose`, disposing of the iterator leaves the loop too.
 *
 * @example
 * for await (const chapter of toAsyncIterable(fromInputs(urls).pipe(orderedMerge(load, 6)))) await save(chapter);
 *
 * @see {@link fromInputs} and {@link fromPages} for the other end.
 */
export function toAsyncIterable<T>(source: Observable<T>, options: ToAsyncIterableOptions = {}): AsyncIterable<T> {
  const fn = 'toAsyncIterable';
  if (!isObservable(source)) refuse(fn, 'source', 'an observable', source);
  checkOptions(fn, options);
  const { maxBuffered = 100_000, signal, ...others } = options;
  checkNoOthers(fn, others);
  checkCount(fn, 'maxBuffered', maxBuffered, 0);
  if (signal != null && typeof signal.addEventListener !== 'function') refuse(fn, 'signal', 'an AbortSignal', signal);
  return { [Symbol.asyncIterator]: () => new Reading(source, maxBuffered, signal) };
}
