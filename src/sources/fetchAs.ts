import { from, type Observable, type ObservableInput, type ObservedValueOf, type Observer } from 'rxjs';
import { checkFunction } from '../util/check';
import { Exchange } from '../engines/http/Exchange';
import { planRequest } from '../engines/http/planRequest';
import { readInit } from '../engines/http/readInit';
import type { FetchInit } from '../engines/http/types';
import { watchBody } from '../engines/http/watchBody';
import type { Link } from '../engines/link/chain';
import { withSignal } from '../engines/link/signals';
import { markHandled } from '../util/promises';
import { createSubscriber } from '../util/subscribers';

/** RxJS alone infers a stream's chunks as `ArrayBufferView | undefined`. */
export type ReadValue<O> = O extends ReadableStream<infer Chunk> ? Chunk : ObservedValueOf<O>;

/**
 * Sends a fresh request for each subscription, and emits what `read` makes of a 2xx response: text, a blob, the chunks
 * of a stream. Unsubscribing aborts it, mid-body too. What `read` leaves unread is cancelled when it ends.
 *
 * Fails with `HttpError`, `NetworkError` or `RequestTimeoutError`, or with what `read` throws.
 *
 * These rules hold for `fetchJson` too:
 *
 * - `init` may be a `Request`. A custom `fetch` must give a new `Response` each time, and is called with `redirect:
 *   'manual'` in place of `'error'`.
 * - `json` is turned into text once, at the call. It is a `TypeError` beside a body, or if it is a promise, `Map`,
 *   `FormData` or function, or holds a cycle or a `BigInt`. So is a streamed body on a platform that cannot send one.
 * - The body of a `Request` is copied for each attempt, so a streamed one is held in memory. An async iterable that is
 *   no stream or generator is iterated again, and is taken for spent if it then begins with other bytes.
 * - If `timeout` passes while the body of an error is read, the error is still the `HttpError`.
 * - An abort of `signal` ends the wait for a retry with its reason, which operators in between do not see. It ends the
 *   wait for a first attempt too, if nothing but `steady`, `retryBackoff`, `rateLimit` or `circuitBreak` is in between.
 * - A signal that is made inside `defer` is taken to be the next attempt's too, unless it is an `AbortSignal.timeout`
 *   or is aborted as its attempt ends.
 * - An object that is the reason of an abort gets a hidden mark, so that it is not retried. A primitive or frozen
 *   reason, or one that is itself a known failure, is known for an abort only while it is being delivered, and so not
 *   after `observeOn` or a promise.
 *
 * @example
 * fetchAs('/cover.png', (response) => response.blob(), { timeout: 5000 });
 *
 * @see {@link fetchJson}
 */
export function fetchAs<O extends ObservableInput<unknown>>(
  input: string | URL | Request,
  read: (response: Response) => O,
  init?: FetchInit,
): Observable<ReadValue<O>>;
/** With the DOM types of some TypeScript versions, such as 5.9, a `ReadableStream` is no `ObservableInput`. */
export function fetchAs<O extends ObservableInput<unknown> | ReadableStream<unknown>>(
  input: string | URL | Request,
  read: (response: Response) => O,
  init?: FetchInit,
): Observable<ReadValue<O>>;
export function fetchAs(
  input: string | URL | Request,
  read: (response: Response) => ObservableInput<unknown>,
  init: FetchInit = {},
): Observable<unknown> {
  checkFunction('fetchAs', 'read', read);
  const request = planRequest('fetchAs', input, readInit('fetchAs', init));

  return withSignal(request.signal, (subscriber) => {
    new Exchange(request, subscriber).run((response, exchange) => {
      watchBody(response, () => exchange.markBodyRead());
      const result = read(response);
      if (subscriber.closed) return markHandled(result);
      let count = 0;
      const observer: Observer<unknown> & Link = {
        next: (value) => {
          if (!count++) exchange.inspect(value);
          exchange.emit(value);
        },
        error: (error) => exchange.fail(error),
        complete: () => subscriber.complete(),
        destination: subscriber,
      };
      const reader = createSubscriber(observer);
      subscriber.add(reader);
      from(result).subscribe(reader);
    });
  });
}
