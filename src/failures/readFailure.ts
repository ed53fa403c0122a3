import { attempt } from '../util/attempt';
import { isBeingDelivered, wasAbortReason } from './callersAbort';
import { cluesOf } from './cluesOf';
import type { Failure } from './Failure';
import { isWrite } from './isWrite';
import { judge } from './judge';

/** Errors can hold each other in a cycle, or make new ones without end. What lies beyond these is not read. */
const MAX_DEPTH = 8;
const MAX_ERRORS = 10_000;

/**
 * Reads any thrown value into plain facts. It never throws.
 *
 * @param now - The time since 1970 in ms, for a wait that is stated as a point in time.
 */
export function readFailure(error: unknown, now: number): Failure {
  let errorsLeft = MAX_ERRORS;

  const read = (error: unknown, depth: number): Failure => {
    if (depth > MAX_DEPTH || errorsLeft-- <= 0) return judge({}, now);
    const failure = readWithNested(error, depth);
    // After its delivery, a failure that is known for what it is stays so, though other calls were aborted with it.
    const isCallersAbort = isBeingDelivered(error) || (failure.kind === 'unknown' && wasAbortReason(error));
    return isCallersAbort ? judge({ kind: 'cancel' }, now) : failure;
  };

  const readWithNested = (error: unknown, depth: number): Failure => {
    const clues = cluesOf(error);
    const members = clues.name === 'AggregateError' && attempt(() => membersOf(error, errorsLeft + 1));
    if (members) return combine(members.map((member) => read(member, depth + 1))) ?? judge({ kind: 'lasting' }, now);
    const own = judge(clues, now);
    return clues.cause === undefined ? own : unwrap(own, read(clues.cause, depth + 1));
  };

  return read(error, 0);
}

function membersOf(error: unknown, most: number): unknown[] {
  return Array.from<unknown>((error as AggregateError).errors.slice(0, most));
}

/** A wrapper that says nothing itself, or only repeats a refusal, means what its cause means. */
function unwrap(outer: Failure, cause: Failure): Failure {
  const method = outer.method ?? cause.method;
  if (outer.kind === 'unknown' && (cause.isRefusal || (outer.isTransient && !outer.isRefusal)))
    return { ...cause, method };
  // Node reports an `AbortSignal.timeout` as an abort, with the timeout as its cause.
  if (outer.kind === 'cancel' && cause.kind === 'timeout') return { ...cause, method };
  // The cause knows how far the connection got, and whether TLS was at fault.
  if (outer.kind !== 'network' || cause.kind !== 'network') return outer;
  return {
    ...outer,
    isTransient: outer.isTransient && cause.isTransient,
    mayBeCarriedOut: outer.mayBeCarriedOut && cause.mayBeCarriedOut,
  };
}

/** Several failures are worth another try if one is. That sends them all again, so the most cautious facts hold. */
function combine(failures: Failure[]): Failure | undefined {
  const transient = failures.filter(({ isTransient }) => isTransient);
  const first = transient[0] ?? failures[0];
  return (
    first && {
      ...first,
      method: (failures.find(({ method }) => isWrite(method)) ?? first).method,
      isRefusal: failures.every(({ isRefusal }) => isRefusal),
      mayBeCarriedOut: failures.some(({ mayBeCarriedOut }) => mayBeCarriedOut),
      statedWait: Math.max(0, ...transient.map(({ statedWait }) => statedWait)),
    }
  );
}
