// A caller can abort with any reason, even a string, and it must reach the subscriber as it is. So nothing in the
// reason says that it is an abort, and it is marked as one. The mark is a registered symbol, which both builds share.

import { attempt, fieldOf } from '../util/attempt';

const MARK = 'rxjs-steady.abort';

/**
 * Marks the global object for the length of one call, in which the reason travels downstream. A reason that is an
 * object is marked too, with a property that no loop, copy or log shows, so that it is still known after a delay.
 */
export function deliverCallersAbort(reason: unknown, deliver: () => void): void {
  const outer = markOf(globalThis);
  mark(reason, true);
  mark(globalThis, { reason });
  try {
    deliver();
  } finally {
    if (outer) mark(globalThis, outer);
    else Reflect.deleteProperty(globalThis, Symbol.for(MARK));
  }
}

/** An `AbortSignal.timeout` that runs out says that the server is slow, not that the caller has left. */
export function isTimeout(reason: unknown): boolean {
  return fieldOf(reason, 'name') === 'TimeoutError';
}

export function isBeingDelivered(error: unknown): boolean {
  const found = markOf(globalThis);
  return !!found && Object.is(fieldOf(found, 'reason'), error);
}

export function wasAbortReason(error: unknown): boolean {
  return markOf(error) === true;
}

function markOf(target: unknown): unknown {
  return fieldOf(target, Symbol.for(MARK));
}

/** A primitive or a frozen object takes no mark. */
function mark(target: unknown, value: unknown): void {
  attempt(() => Object.defineProperty(target, Symbol.for(MARK), { value, configurable: true }));
}
