import { defer, type Observable } from 'rxjs';
import { refuse } from '../util/check';
import { ArrayFeed } from '../engines/ordering/feeds/ArrayFeed';
import { AsyncIteratorFeed } from '../engines/ordering/feeds/AsyncIteratorFeed';
import type { Pullable } from '../engines/ordering/feeds/Feed';
import { IteratorFeed } from '../engines/ordering/feeds/IteratorFeed';
import { isArray, isAsyncIterable, isIterable, isSet } from '../util/iterables';
import { markAllHandled } from '../util/promises';

/**
 * Emits the items of an array, iterable or async iterable. Straight before an ordering operator or `toAsyncIterable`
 * it is pulled, one input at a time, so an endless generator or a cursor runs in constant memory. Elsewhere it acts as
 * `from`.
 *
 * Promises in an array or set are marked handled at the call, so subscribing late, or never, is safe.
 *
 * An array is read in place, and a `Set` that is pulled is copied at subscription. Unlike `from`, it always iterates,
 * even an object that also has a `length` or a `then`. An early end calls the iterator's `return()`, on which an async
 * generator acts only once its pending `next()` has settled.
 *
 * @example
 * fromInputs(database.cursor()).pipe(orderedMerge((row) => enrich(row), 16));
 *
 * @see {@link orderedMerge}, {@link failFastOrdered} and {@link settleEach}
 */
export function fromInputs<T>(inputs: (Iterable<T> | AsyncIterable<T>) & object): Observable<T> {
  if (!isIterable(inputs) && !isAsyncIterable(inputs)) {
    refuse('fromInputs', 'inputs', 'an array, iterable or async iterable, and not a string', inputs);
  }
  markAllHandled(inputs);

  const source: Pullable<T> = defer(() => onlyIterable(inputs));
  source.steadyFeed = (host, none) => {
    if (isArray(inputs)) return new ArrayFeed(host, none, inputs);
    if (isSet(inputs)) return new ArrayFeed(host, none, [...inputs]);
    if (isAsyncIterable(inputs)) return new AsyncIteratorFeed(host, none, inputs);
    return new IteratorFeed(host, none, inputs);
  };
  return source;
}

/** Hides the rest of an object, which RxJS would sooner read by its `length`, its `then` or its observable side. */
function onlyIterable<T>(inputs: Iterable<T> | AsyncIterable<T>): Iterable<T> | AsyncIterable<T> {
  if (isArray(inputs)) return inputs;
  if (isAsyncIterable(inputs)) return { [Symbol.asyncIterator]: () => inputs[Symbol.asyncIterator]() };
  return { [Symbol.iterator]: () => inputs[Symbol.iterator]() };
}
