import type { Observable } from 'rxjs';
import { checkCount, checkOptionalFunction, refuse } from '../util/check';
import { checkReadable } from '../engines/http/checkResponse';
import { Exchange, type ResponseHandler } from '../engines/http/Exchange';
import { parseJson, parseWith, validate } from '../engines/http/parseBody';
import { planRequest } from '../engines/http/planRequest';
import { readInit } from '../engines/http/readInit';
import type { FetchJsonInit } from '../engines/http/types';
import { withSignal } from '../engines/link/signals';
import { BodyTooLargeError } from '../errors/requestErrors';

/**
 * Sends a fresh request for each subscription, and emits the JSON of a 2xx response, or `null` for an empty or blank body.
 * Unsubscribing aborts it, mid-body too.
 *
 * Fails with `HttpError`, `NetworkError`, `RequestTimeoutError`, `ParseError` or `BodyTooLargeError`.
 *
 * @example
 * fetchJson<Chapter>('/chapters/1', { timeout: 5000 }).pipe(retryBackoff());
 * fetchJson<Comment>('/comments', { json: { text: 'Lovely' } });
 *
 * @see {@link fetchAs} for bodies other than JSON.
 */
export function fetchJson<T = unknown>(input: string | URL | Request, init: FetchJsonInit<T> = {}): Observable<T> {
  const { maxBodyBytes = 64 * 1024 * 1024, parse, schema, ...rest } = readInit('fetchJson', init);
  checkCount('fetchJson', 'maxBodyBytes', maxBodyBytes, 0);
  checkOptionalFunction('fetchJson', 'parse', parse);
  if (schema !== undefined && typeof schema?.['~standard']?.validate !== 'function') {
    refuse('fetchJson', 'schema', 'a Standard Schema', schema);
  }
  const request = planRequest('fetchJson', input, rest);

  const handle: ResponseHandler<T> = async (response, exchange) => {
    const { subscriber } = exchange;
    checkReadable(request, response);
    const bytes = await exchange.readBody(response, maxBodyBytes);
    if (subscriber.closed) return;
    if (!bytes) throw new BodyTooLargeError(request, maxBodyBytes);
    const received = { request, response, bytes };
    const json = parse ? await parseWith(parse, received) : parseJson(received);
    exchange.inspect(json);
    exchange.emit(schema ? (await validate(json, schema, received)).value : (json as T));
    subscriber.complete();
  };
  return withSignal(request.signal, (subscriber) => new Exchange(request, subscriber).run(handle));
}
