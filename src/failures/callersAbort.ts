// A caller can abort with any reason, even a string, and it must reach the subscriber as it is. So nothing in the
// reason says that it is an abort, and it is marked as one. The mark is a registered symbol, which both builds share.

import { attempt } from '../util/attempt';

const MARK = 'rxjs-steady.abort';

type Marked = Record<symbol, { readonly reason: unknown } | undefined>;

/**
 * Marks the global object for the length of one call, in which the reason travels downstream. A reason that is an
 * object is marked too, with a property that no loop, copy or log shows, so that it is still known after a delay.
 */
export function deliverCallersAbort(reason: unknown, deliver: () => void): void {
  const outer = markOf(globalThis);
  mark(reason, { reason });
  mark(globalThis, { reason });
  try {
    deliver();
  } finally {
    if (outer) mark(globalThis, outer);
    else Reflect.deleteProperty(globalThis, Symbol.for(MARK));
  }
}

export function isBeingDelivered(error: unknown): boolean {
  return isMarkedWith(globalThis, error);
}

export function wasAbortReason(error: unknown): boolean {
  return isMarkedWith(error, error);
}

function isMarkedWith(target: unknown, reason: unknown): boolean {
  return !!attempt(() => {
    const found = markOf(target);
    return found && Object.is(found.reason, reason);
  });
}

function markOf(target: unknown): Marked[symbol] {
  return (target as Marked | undefined)?.[Symbol.for(MARK)];
}

/** A primitive or a frozen object takes no mark. */
function mark(target: unknown, value: Marked[symbol]): void {
  attempt(() => Object.defineProperty(target, Symbol.for(MARK), { value, configurable: true }));
}
