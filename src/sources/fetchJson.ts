import { Observable } from 'rxjs';
import { checkCount, checkOptions, refuse } from '../util/check';
import { Exchange, type ResponseHandler } from '../engines/http/Exchange';
import { parseJson, validate } from '../engines/http/parseBody';
import { planRequest } from '../engines/http/planRequest';
import type { FetchJsonInit } from '../engines/http/types';
import { BodyTooLargeError } from '../errors/requestErrors';

/**
 * Sends a fresh request for each subscription, and emits the JSON of a 2xx response, or `null` for an empty body.
 * Unsubscribing aborts it, mid-body too.
 *
 * Fails with `HttpError`, `NetworkError`, `RequestTimeoutError`, `ParseError` or `BodyTooLargeError`.
 *
 * @example
 * fetchJson<Chapter>('/chapters/1', { timeout: 5000 }).pipe(retryBackoff());
 *
 * @see {@link fetchAs} for bodies other than JSON.
 */
export function fetchJson<T = unknown>(input: string | URL | Request, init: FetchJsonInit<T> = {}): Observable<T> {
  checkOptions('fetchJson', init, 'init');
  const { maxBodyBytes = 64 * 1024 * 1024, schema, signal, ...rest } = init;
  checkCount('fetchJson', 'maxBodyBytes', maxBodyBytes, 0);
  if (schema !== undefined && typeof schema?.['~standard']?.validate !== 'function') {
    refuse('fetchJson', 'schema', 'a Standard Schema', schema);
  }
  // The signal is taken by name, so that a task's context can be passed as `init`.
  const request = planRequest('fetchJson', input, signal === undefined ? rest : { ...rest, signal });

  const handle: ResponseHandler<T> = async (response, exchange) => {
    const { subscriber } = exchange;
    const bytes = await exchange.readBody(response, maxBodyBytes);
    if (subscriber.closed) return;
    if (!bytes) throw new BodyTooLargeError(request, maxBodyBytes);
    const json = parseJson(bytes, response.headers, request);
    subscriber.next(schema ? (await validate(json, schema, response.headers, request)).value : (json as T));
    subscriber.complete();
  };
  return new Observable((subscriber) => new Exchange(request, subscriber).run(handle));
}
