import type { HttpEvent, HttpHandlerFn, HttpRequest } from '@angular/common/http';
import { untracked } from '@angular/core';
import { Observable } from 'rxjs';
import type { ServerError } from './serverErrorIn';
import { snapshotOf } from './snapshotOf';

/** The interceptors after ours and the backend, for one request. */
export class Chain {
  readonly request: HttpRequest<unknown>;
  readonly #next: HttpHandlerFn;
  readonly #pathOf: (url: string) => string;
  readonly #original: () => HttpRequest<unknown>;

  constructor(request: HttpRequest<unknown>, next: HttpHandlerFn, pathOf: (url: string) => string) {
    this.request = request;
    this.#next = next;
    this.#pathOf = pathOf;
    this.#original = snapshotOf(request);
  }

  /**
   * One attempt. It runs the interceptors anew, so that a request that has waited gets a fresh token or signature.
   * Whoever lets it go may be an effect, which must not come to depend on the signals that they read.
   *
   * @param isAtOnce - Whether the caller has had no chance to change the body, which then need not be compared.
   */
  send(isAtOnce: boolean): Observable<HttpEvent<unknown>> {
    return new Observable((subscriber) =>
      untracked(() => this.#next(isAtOnce ? this.request : this.#original()).subscribe(subscriber)),
    );
  }

  /**
   * Whether a response is to a request that followed ours, by a redirect or by a later interceptor's doing. Only the
   * last segments of the paths are compared, since a later interceptor may add a base URL or a query.
   */
  isAnswerToAnother({ url, redirected }: ServerError): boolean {
    const endOf = (url: string): string | undefined => this.#pathOf(url).split('/').filter(Boolean).pop();
    return redirected === true || (typeof url === 'string' && endOf(url) !== endOf(this.request.url));
  }
}
