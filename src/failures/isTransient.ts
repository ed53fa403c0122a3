import { isCallersAbort } from './callersAbort';
import { isAbort } from './isAbort';
import { isNetworkFailure } from './isNetworkFailure';

const LASTING_NAMES = /^(Parse|BodyTooLarge|CircuitOpen|QueueOverflow|Syntax|Reference|Range)Error$/;
/** axios's codes for a request that cannot work. */
const LASTING_CODES = /^ERR_(BAD_OPTION|BAD_REQUEST|FR_|INVALID_URL)/;
/** axios's codes for a body that was cut, to which it gives the status of the headers. */
const CUT_CODES = /^(ERR_BAD_RESPONSE|ECONN)/;
/** What the platforms say of a request that they will not send. */
const MISTAKE = /^Failed to (execute|construct|parse)|valid URL/;

/** A test of an error. It is written as a method, so that a caller who knows the error's type may declare it. */
export type ErrorTest<Rest extends unknown[] = []> = { test(error: unknown, ...rest: Rest): boolean }['test'];

interface ErrorShape {
  name: string;
  code: string;
  status?: unknown;
  response?: { status?: unknown } | null;
  /** Angular's: what lies behind a status of 0. */
  error?: { message: string } | null;
}

/**
 * Whether the same call might succeed later. It is the default test of `retryBackoff` and `CircuitBreaker`.
 * It reads shape, and so knows the errors of this package, Angular, RxJS's `ajax`, axios, ky and bare `fetch`.
 *
 * - True: status 0, 408, 425, 429, and 5xx but 501 and 505; network failures; timeouts; errors it does not recognise.
 * - False: any other status; aborts; this package's errors that a retry cannot mend; programmers' mistakes.
 *
 * @example
 * retryBackoff({ shouldRetry: (error) => isTransient(error) || isLockConflict(error) });
 */
export function isTransient(error: unknown): boolean {
  const { name, code, response, status = response?.status, error: inner } = Object(error) as ErrorShape;
  if (isAbort(error) || isCallersAbort(error) || LASTING_NAMES.test(name)) return false;
  if (typeof status !== 'number') return name === 'TypeError' ? isNetworkFailure(error) : !LASTING_CODES.test(code);
  if (status === 0) return !(inner && (isAbort(inner) || MISTAKE.test(inner.message)));
  if (status < 300) return CUT_CODES.test(code);
  return status < 500 ? [408, 425, 429].includes(status) : status < 600 && status !== 501 && status !== 505;
}
