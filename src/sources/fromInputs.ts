import { defer, type Observable } from 'rxjs';
import { refuse } from '../util/check';
import { ArrayFeed } from '../engines/ordering/ArrayFeed';
import { AsyncIteratorFeed } from '../engines/ordering/AsyncIteratorFeed';
import type { Pullable } from '../engines/ordering/Feed';
import { IteratorFeed } from '../engines/ordering/IteratorFeed';
import { markHandled } from '../util/promises';

/**
 * Emits the items of an array, iterable or async iterable. Piped straight into an ordering operator it is pulled, one
 * input for each free slot, so an endless generator or a cursor runs in constant memory. Elsewhere it acts as `from`.
 *
 * Promises in an array or set are marked handled at the call, so subscribing late, or never, is safe.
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
  if (isArray(inputs) || isSet(inputs)) inputs.forEach(markHandled);

  const source: Pullable<T> = defer(() => inputs);
  source.steadyFeed = (host, none) => {
    if (isArray(inputs)) return new ArrayFeed(host, none, inputs);
    if (isSet(inputs)) return new ArrayFeed(host, none, [...inputs]);
    if (isAsyncIterable(inputs)) return new AsyncIteratorFeed(host, none, inputs);
    return new IteratorFeed(host, none, inputs);
  };
  return source;
}

type Inputs<T> = Iterable<T> | AsyncIterable<T>;

// These go by tag and not by `instanceof`, so that they hold for values from another frame or context.
function hasTag(value: unknown, tag: string): boolean {
  return Object.prototype.toString.call(value) === `[object ${tag}]`;
}

function isArray<T>(inputs: Inputs<T>): inputs is readonly T[] {
  return Array.isArray(inputs);
}

function isSet<T>(inputs: Inputs<T>): inputs is ReadonlySet<T> {
  return hasTag(inputs, 'Set');
}

function isAsyncIterable<T>(inputs: Inputs<T>): inputs is AsyncIterable<T> {
  return typeof (inputs as AsyncIterable<T> | undefined)?.[Symbol.asyncIterator] === 'function';
}

export function isIterable(inputs: unknown): boolean {
  return (
    typeof (inputs as Iterable<unknown> | undefined)?.[Symbol.iterator] === 'function' && !hasTag(inputs, 'String')
  );
}
