import type { Failure } from './Failure';
import { isAbort } from './isAbort';
import { isTransient } from './isTransient';
import { retryAfterOf } from './retryAfterOf';

/**
 * Reads any thrown value into plain facts.
 *
 * @param now - The time since 1970 in ms, for a wait that is stated as a point in time.
 */
export function readFailure(error: unknown, now: number): Failure {
  const { name, status, method } = Object(error) as { name?: string; status?: number; method?: string };
  const statedWait = retryAfterOf(error, now);
  const isRefusal = status === 429 || ((status === 403 || status === 503) && statedWait > 0);
  return {
    kind: isAbort(error) ? 'cancel' : status ? 'status' : name === 'NetworkError' ? 'network' : 'unknown',
    status,
    method,
    isTransient: isRefusal || isTransient(error),
    isRefusal,
    mayBeCarriedOut: !isRefusal,
    statedWait,
  };
}
