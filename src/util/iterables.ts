type Inputs<T> = Iterable<T> | AsyncIterable<T>;

// These go by tag and not by `instanceof`, so that they hold for values from another frame or context.
function hasTag(value: unknown, tag: string): boolean {
  return Object.prototype.toString.call(value) === `[object ${tag}]`;
}

export function isArray<T>(inputs: Inputs<T>): inputs is readonly T[] {
  return Array.isArray(inputs);
}

export function isSet<T>(inputs: Inputs<T>): inputs is ReadonlySet<T> {
  return hasTag(inputs, 'Set');
}

export function isAsyncIterable<T>(inputs: Inputs<T>): inputs is AsyncIterable<T> {
  return typeof (inputs as AsyncIterable<T> | undefined)?.[Symbol.asyncIterator] === 'function';
}

/** False for a string, which is more likely one URL than a list of letters. */
export function isIterable(inputs: unknown): boolean {
  return (
    typeof (inputs as Iterable<unknown> | undefined)?.[Symbol.iterator] === 'function' && !hasTag(inputs, 'String')
  );
}
