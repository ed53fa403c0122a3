import { noop } from 'rxjs';

/**
 * True for a native promise of any realm, and for zone.js's. Other thenables, such as query builders, may start their
 * work when `then` is called, so they must be left alone until their turn.
 */
export function isPromise(value: unknown): value is Promise<unknown> {
  return typeof value === 'object' && (value as Promise<unknown> | null)?.[Symbol.toStringTag] === 'Promise';
}

/** Keeps a value that is a promise from ever being an unhandled rejection. */
export function markHandled(value: unknown): void {
  if (isPromise(value)) value.catch(noop);
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}
