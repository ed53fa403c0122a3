import type { Clues } from './Clues';
import type { Failure } from './Failure';
import { readWaits, type Waits } from './waits/readWaits';

const TRANSIENT_4XX = [408, 425, 429];
const LASTING_5XX = [501, 505];
/** 529 is "overloaded". */
const REFUSALS: unknown[] = [429, 529];
/** These have other meanings too, so they are refusals only with a stated wait or an empty quota. 418 is Binance's ban. */
const POSSIBLE_REFUSALS: unknown[] = [403, 418, 503];

/** What follows from the clues of one error. */
export function judge(clues: Clues, now: number): Failure {
  const { status, headers } = clues;
  const kind = kindOf(clues);
  const waits = headers ? readWaits(headers, now) : {};
  const isRefusal = kind !== 'cancel' && clues.isTransient !== false && saysTooFast(clues, waits);
  const reset = isRefusal && waits.reset! > 0 ? waits.reset : undefined;
  // On an error that shows no answer of a server's, a field such as `retryAfter` could mean anything.
  const wait = clues.wait ?? waits.retryAfter ?? reset ?? (isRefusal || kind === 'status' ? clues.bodyWait : 0);
  return {
    kind,
    status,
    method: clues.method?.toUpperCase(),
    isTransient: isRefusal || (clues.isTransient ?? isTransientKind(kind, status)),
    isRefusal,
    mayBeCarriedOut: !isRefusal && !clues.isUnsent,
    statedWait: typeof wait === 'number' && wait > 0 ? Math.ceil(wait) : 0,
  };
}

/** A body that is cut or late has the status of its headers. That matters only if it is an error itself. */
function kindOf({ kind, status = 0 }: Clues): Failure['kind'] {
  if (status >= 300 && kind !== 'cancel') return 'status';
  return kind ?? (status ? 'status' : 'unknown');
}

function saysTooFast({ isRefusal, status, bodyWait }: Clues, { retryAfter, hasEmptyQuota = false }: Waits): boolean {
  if (isRefusal || REFUSALS.includes(status)) return true;
  return POSSIBLE_REFUSALS.includes(status) && ((retryAfter ?? bodyWait) !== undefined || hasEmptyQuota);
}

function isTransientKind(kind: Failure['kind'], status = 0): boolean {
  if (kind !== 'status') return kind !== 'cancel' && kind !== 'lasting';
  return status < 500 ? TRANSIENT_4XX.includes(status) : status < 600 && !LASTING_5XX.includes(status);
}
