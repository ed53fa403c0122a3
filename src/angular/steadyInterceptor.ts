import { HttpContextToken, type HttpEvent, type HttpInterceptorFn } from '@angular/common/http';
import { DestroyRef, inject, untracked } from '@angular/core';
import { Observable } from 'rxjs';
import { Pacer, type PacerOptions, type SteadyOptions } from 'rxjs-steady';
import { APP_PACERS, type OptionsOf } from './AppPacers';
import { Chain } from './Chain';
import { checkedAs, isOptions, refuse } from './check';
import { IS_TRANSFERRED } from './isTransferred';
import { LIFETIMES } from './Lifetimes';
import { IS_TESTING } from './provideSteadyTesting';
import { RequestRun } from './RequestRun';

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

/** The browser answers these itself, so there is no server to wait for. */
const LOCAL_URL = /^(blob|data):/i;

/**
 * Sends every request through `steady`, with a `Pacer` for each origin: it finds the pace that the server will take,
 * waits out an outage, and sends a failed request again where that is safe. Interceptors after it run for each attempt.
 *
 * A request's `route` is its method and path, so one endpoint's trouble holds up no other. One that has been failing
 * for `patience` ends with its own last error. A request that the pacer turns away unsent fails with an
 * `HttpErrorResponse` of status 0, whose `error` is the `CircuitOpenError` or `QueueOverflowError`.
 *
 * @param options - The pacers' options, or a function from an origin to its pacer's. `patience` defaults to 15,000 in
 * a browser and 2,000 on a server.
 *
 * @example
 * provideHttpClient(withInterceptors([steadyInterceptor()]));
 *
 * @see {@link STEADY} for one request's options, {@link injectPacer} to watch a pacer, and {@link provideSteadyTesting}.
 */
export function steadyInterceptor(
  options: PacerOptions | ((origin: string) => PacerOptions | undefined) = {},
): HttpInterceptorFn {
  const optionsOf = toOptionsOf(options);

  const interceptor: SteadyInterceptor = (request, next) => {
    const given = request.context.get(STEADY);
    if (given === false || inject(IS_TESTING) || LOCAL_URL.test(request.url)) return next(request);

    const pacers = inject(APP_PACERS);
    const isTransferred = inject(IS_TRANSFERRED);
    const end$ = inject(LIFETIMES).endOf(inject(DestroyRef));
    const { origin, path } = pacers.locate(request.url);

    // An effect that tracked the signals in a body or in the user's options would send its request again.
    return new Observable((subscriber) =>
      untracked(() => {
        if (given !== undefined && !isOptions(given)) refuse('STEADY', 'its value', 'an object or false', given);
        const { route = `${request.method} ${path}`, ...others } = given ?? {};
        const chain = new Chain(request, next, (url) => pacers.locate(url).path);
        const run = new RequestRun(subscriber, chain, pacers.poolOf(optionsOf).get(origin), { ...others, route });
        subscriber.add(end$.subscribe((isAppGone) => run.onDestroy(isAppGone)));
        if (!subscriber.closed) run.start(isTransferred(request));
      }),
    );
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
