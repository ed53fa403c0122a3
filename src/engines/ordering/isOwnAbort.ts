import { attempt } from '../../util/attempt';
import type { StartedTask } from './StartedTask';

/** How many wrappers are looked through. It also ends a chain of causes that is a circle. */
const MAX_WRAPPERS = 8;

/** As in `APIUserAbortError` and `CanceledError`, but not `TransactionAbortedError`. */
const ABORT_CLASS = /(Abort|RequestAborted|^Cancel\w*)Error$/;

/** As in "Request was aborted." and "1 CANCELLED: Cancelled on client", but not "The order was cancelled". */
const ABORT_WORDS = /(^|: |request |operation |user )(was )?(abort|cancell?)ed/i;

interface ClientError extends Error {
  status?: unknown;
  /** What some clients call the `cause`. */
  error?: unknown;
}

/** True if the error is only a cancelled task's answer to its aborted signal. */
export function isOwnAbort({ controller }: StartedTask<unknown, unknown>, error: unknown): boolean | undefined {
  return controller?.signal.aborted && attempt(() => tellsOfAbort(error, MAX_WRAPPERS));
}

/**
 * Clients answer an abort with its reason, an `AbortError`, or with an error of their own that says so, or with a
 * wrapper around either. Words are enough here, since the abort is known to have happened. An error with a status
 * holds a server's words, which do not count.
 */
function tellsOfAbort(error: unknown, wrappersLeft: number): boolean {
  if (!error || wrappersLeft < 0) return false;
  const { name, constructor, message, status, cause, error: inner } = error as ClientError;
  return (
    ABORT_CLASS.test(name) ||
    ABORT_CLASS.test(constructor?.name) ||
    (!status && ABORT_WORDS.test(message)) ||
    tellsOfAbort(cause ?? inner, wrappersLeft - 1)
  );
}
