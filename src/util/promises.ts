import { noop } from 'rxjs';
import { isArray, isSet } from './iterables';

/** True for a native promise of any realm, for zone.js's, and for their subclasses. */
export function isPromise(value: unknown): value is Promise<unknown> {
  return typeof value === 'object' && (value as Promise<unknown> | null)?.[Symbol.toStringTag] === 'Promise';
}

/**
 * Hears if a value is a promise that rejects, without starting any work. Query builders and lazy subclasses of
 * `Promise` start theirs when their own `then` is called, so that is left alone.
 */
export function onRejection(value: unknown, listener: (error: unknown) => void): void {
  if (!isPromise(value)) return;
  const base = baseOf(value);
  if (!('resolve' in base.constructor)) return; // It only calls itself a promise.
  try {
    if (value.then === base.then) return void value.catch(listener);
    // It may be a shell around a promise that is running, as in API clients.
    for (const inner of Object.values(value)) if (isPromise(inner)) void base.then.call(inner, undefined, noop);
    void base.then.call(value, undefined, listener);
  } catch {
    // A shell's constructor cannot make the promise that `then` gives back. A shell itself never rejects.
  }
}

/** The furthest prototype that has a `then`. */
function baseOf(promise: Promise<unknown>): Promise<unknown> {
  const parent: unknown = Object.getPrototypeOf(promise);
  return isThenable(parent) ? baseOf(parent as Promise<unknown>) : promise;
}

/** Keeps a value that is a promise from ever being an unhandled rejection. */
export function markHandled(value: unknown): void {
  onRejection(value, noop);
}

/** Marks the promises of an array or set. Any other iterable is left alone, since to read it may be to start work. */
export function markAllHandled<T>(inputs: Iterable<T> | AsyncIterable<T>): void {
  if (isArray(inputs) || isSet(inputs)) for (const input of inputs) markHandled(input);
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}
