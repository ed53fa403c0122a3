import {
  HttpContextToken,
  HttpErrorResponse,
  HttpEventType,
  type HttpEvent,
  type HttpInterceptorFn,
  type HttpRequest,
} from '@angular/common/http';
import { inject } from '@angular/core';
import { catchError, defer, EMPTY, finalize, throwError, type MonoTypeOperatorFunction } from 'rxjs';
import {
  CircuitOpenError,
  Pacer,
  QueueOverflowError,
  steady,
  type PacerOptions,
  type SteadyOptions,
} from 'rxjs-steady';
import { APP_PACERS, type OptionsOf } from './AppPacers';
import { checkedAs, isOptions, refuse } from './check';

type RequestOptions = SteadyOptions<HttpEvent<unknown>>;

/**
 * Gives one request the options of `steady`, or `false` to send it past the pacer, at once and only once.
 *
 * @example
 * http.post('/api/search', query, { context: new HttpContext().set(STEADY, { idempotent: true }) });
 */
export const STEADY = /* @__PURE__ */ new HttpContextToken<SteadyOptions<HttpEvent<unknown>> | false>(() => ({}));

/** What tells our interceptors from an application's others. */
export interface SteadyInterceptor extends HttpInterceptorFn {
  steadyOptionsOf?: OptionsOf;
}

const IDEMPOTENT_METHODS = ['GET', 'HEAD', 'OPTIONS', 'PUT', 'DELETE'];

/**
 * Sends every request through `steady`, with a `Pacer` for each origin: it finds the pace that the server will take,
 * waits out an outage, and sends a failed request again where that is safe. Interceptors after it run for each attempt.
 *
 * A request that the pacer turns away fails with an `HttpErrorResponse` of status 0, whose `error` is the
 * `CircuitOpenError` or `QueueOverflowError`.
 *
 * @param options - The pacers' options, or a function from an origin to its pacer's. `patience` defaults to 15,000 in
 * a browser and 2,000 on a server.
 *
 * @example
 * provideHttpClient(withInterceptors([steadyInterceptor()]));
 *
 * @see {@link STEADY} for one request's options, and {@link injectPacer} to watch a pacer.
 */
export function steadyInterceptor(
  options: PacerOptions | ((origin: string) => PacerOptions | undefined) = {},
): HttpInterceptorFn {
  const optionsOf = toOptionsOf(options);

  const interceptor: SteadyInterceptor = (request, next) => {
    const requestOptions = request.context.get(STEADY);
    if (requestOptions === false) return next(request);

    const pacers = inject(APP_PACERS);
    // With `defer`, a request that has waited gets a fresh token or signature from the interceptors after this one.
    const attempt = defer(() => (pacers.isDestroyed ? EMPTY : next(request)));

    return defer(() => {
      const { pacer, release } = pacers.lease(optionsOf, request.url);
      return defer(() => attempt.pipe(steadyFor(request, pacer, requestOptions))).pipe(finalize(release));
    }).pipe(catchError((error: unknown) => throwError(() => toResponse(error, request))));
  };
  interceptor.steadyOptionsOf = optionsOf;
  return interceptor;
}

function toOptionsOf(options: PacerOptions | OptionsOf): OptionsOf {
  if (typeof options === 'function') return (origin) => options(origin);
  if (!isOptions(options)) refuse('steadyInterceptor', 'options', 'an object or a function', options);
  const copy = { ...options };
  checkedAs('steadyInterceptor', () => new Pacer(copy));
  return () => copy;
}

function steadyFor(
  request: HttpRequest<unknown>,
  pacer: Pacer,
  options: RequestOptions = {},
): MonoTypeOperatorFunction<HttpEvent<unknown>> {
  if (!isOptions(options)) refuse('STEADY', 'its value', 'an object or false', options);
  // An `HttpErrorResponse` does not name its method, so `steady` could not tell a POST by itself.
  const { idempotent = isIdempotent(request), isSuccess = isResponse } = options;
  return checkedAs('STEADY', () => steady(pacer, { ...options, idempotent, isSuccess }));
}

function isIdempotent({ method, headers }: HttpRequest<unknown>): boolean {
  return IDEMPOTENT_METHODS.includes(method) || Boolean(headers.get('Idempotency-Key'));
}

/** Every attempt begins with a `Sent` event, and may report progress and still fail. */
function isResponse(event: HttpEvent<unknown>): boolean {
  return event.type === HttpEventType.Response;
}

/** Status 0 is Angular's word for "no response". */
function toResponse(error: unknown, { urlWithParams: url }: HttpRequest<unknown>): unknown {
  const isTurnedAway = error instanceof CircuitOpenError || error instanceof QueueOverflowError;
  return isTurnedAway ? new HttpErrorResponse({ error, url, status: 0, statusText: error.message }) : error;
}
