import { checkCount, checkNumber, checkOptions, refuse } from '../util/check';
import { HttpError } from '../errors/requestErrors';

export interface HttpErrorOptions {
  /**
   * The `Retry-After` header, as a server sends it: a number of **seconds**, or any text.
   * @default none
   */
  retryAfter?: number | string | undefined;
}

/**
 * The `HttpError` that `fetchJson` gives for a status.
 *
 * @example
 * cold('--#', undefined, httpError(429, { retryAfter: 2 }));
 */
export function httpError(status: number, options: HttpErrorOptions = {}): HttpError {
  checkNumber('httpError', 'status', status, 0, 999);
  checkCount('httpError', 'status', status, 0);
  checkOptions('httpError', options);
  const { retryAfter } = options;
  const headers = new Headers();
  if (typeof retryAfter === 'number' || typeof retryAfter === 'string') headers.set('retry-after', String(retryAfter));
  else if (retryAfter !== undefined) refuse('httpError', 'retryAfter', 'a number of seconds or a string', retryAfter);
  return new HttpError({ method: 'GET', url: '/' }, { status, statusText: '', headers });
}
