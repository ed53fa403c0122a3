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
 * - The body is decoded by the first that applies: its byte-order mark, a declared UTF-16 charset, valid UTF-8, or the
 *   declared charset. A first line of `)]}',` or `)]}'`, which some servers send to guard their JSON, is dropped.
 * - `parse` runs before `schema`, and not for an empty body.
 * - Where a response states no length, JSON that stops midway or a compressed body that is empty is taken for a cut,
 *   and is a `NetworkError`. Over HTTP/2, or across origins in a browser, that includes half a JSON that the server
 *   itself sent. A cut inside a bare number, or before an uncompressed body begins, cannot be seen.
 * - A 2xx whose body says "too fast" is a refusal to `steady`, even if `schema` or a later `map` fails on it.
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
