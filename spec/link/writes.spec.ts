import {
  catchError,
  defer,
  forkJoin,
  ignoreElements,
  lastValueFrom,
  map,
  Observable,
  share,
  shareReplay,
  switchMap,
  throwError,
  timeout,
  timer,
} from 'rxjs';
import {
  CircuitBreaker,
  circuitBreak,
  fetchAs,
  fetchJson,
  firstFulfilled,
  Pacer,
  rateLimit,
  RateLimiter,
  retryBackoff,
  steady,
  steadyFetch,
} from 'rxjs-steady';
import { httpError } from 'rxjs-steady/testing';
import { failureOf, thrower } from '../support/observe';
import { answer, serve } from '../support/server';

/** The package as a second copy of it, such as the other build, would be: with modules of its own. */
let other;
beforeAll(() => jest.isolateModulesAsync(async () => void (other = await import('rxjs-steady'))));

const pacer = (options = {}) => new Pacer({ patience: 400, ...options });
const post = (url: string) => fetchJson(url, { json: {} });
const inTurn = (...statuses: number[]) =>
  serve((request, response) => answer(statuses.shift() ?? 200, '{}')(request, response));

describe('a write under steady is sent once, though a timeout made the error', () => {
  it.each<[string, (url: string) => Observable<unknown>]>([
    ['piped straight in', post],
    ['as a PATCH by fetchAs', (url) => fetchAs(url, (response) => response.text(), { method: 'PATCH' })],
    ['in defer', (url) => defer(() => post(url))],
    ['after a token that comes later', (url) => timer(1).pipe(switchMap(() => post(url)))],
    ['from another copy of the package', (url) => timer(1).pipe(switchMap(() => other.fetchJson(url, { json: 1 })))],
    [
      'under our other operators',
      (url) =>
        timer(1).pipe(
          switchMap(() => post(url)),
          rateLimit(new RateLimiter({ concurrency: 1 })),
          circuitBreak(new CircuitBreaker()),
          retryBackoff(),
          steady(pacer()),
        ),
    ],
    ['behind share', (url) => post(url).pipe(share())],
    ['behind a promise', (url) => defer(() => lastValueFrom(post(url).pipe(timeout(70))))],
    ['as a task', (url) => firstFulfilled([post(url)])],
  ])('%s', async (_, write) => {
    const server = await serve(() => {});
    const onRetry = jest.fn();
    const error = await failureOf(write(server.url).pipe(timeout(60), steady(pacer(), { onRetry })));
    expect([error.name, onRetry.mock.calls.length]).toEqual(['TimeoutError', 0]);
    expect(server.requests.length).toBeLessThan(2);
  });
});

describe('a write that was carried out is not sent again', () => {
  it.each([new Error('no'), httpError(503), httpError(429)])('when a later operator throws %p', async (error) => {
    const server = await inTurn();
    expect(await failureOf(post(server.url).pipe(map(thrower(error)), steady(pacer())))).toBe(error);
    expect(server.requests).toHaveLength(1);
  });

  it.each([500, 429])('when a later request gets %i', async (status) => {
    const server = await inTurn(200, status);
    const both = post(server.url).pipe(switchMap(() => fetchJson(server.url)));
    expect(await failureOf(both.pipe(steady(pacer())))).toMatchObject({ status });
    expect(server.requests).toHaveLength(2);
  });

  it("when its error is replaced, and the user's isRefusal does not accept that", async () => {
    const server = await inTurn(500);
    const hidden = post(server.url).pipe(catchError(() => throwError(() => new Error('Could not save'))));
    await failureOf(hidden.pipe(steady(pacer({ isRefusal: () => false }))));
    expect(server.requests).toHaveLength(1);
  });

  it('when a request beside it is refused', async () => {
    const [slow, refusing] = [await serve(() => {}), await inTurn(429)];
    const both = forkJoin([post(slow.url), post(refusing.url)]);
    expect(await failureOf(both.pipe(steady(pacer())))).toMatchObject({ status: 429 });
  });

  it('by a retryBackoff that is told that it is not idempotent', async () => {
    const server = await inTurn();
    const policy = retryBackoff({ idempotent: false, initialInterval: 0 });
    await failureOf(post(server.url).pipe(map(thrower(httpError(429))), policy));
    expect(server.requests).toHaveLength(1);
  });
});

describe('a write behind share, which is not known to be a part of the attempt', () => {
  it('may end with no value', async () => {
    const call = post((await inTurn()).url).pipe(share(), ignoreElements(), steady(pacer()));
    expect(await lastValueFrom(call, { defaultValue: 'empty' })).toBe('empty');
  });

  it('gives its caller an error that is not worth retrying', async () => {
    const call = post((await inTurn(404)).url).pipe(share(), steady(pacer()));
    expect(await failureOf(call)).toMatchObject({ status: 404 });
  });
});

describe('a refusal that comes after a redirect', () => {
  const redirecting = (...statuses: number[]) =>
    serve((request, response) =>
      (request.url === '/receipt' ? answer(statuses.shift() ?? 200, '{}') : answer(303, '', { location: '/receipt' }))(
        request,
        response,
      ),
    );
  const init = { method: 'POST' };

  it.each<[string, (url: string) => Observable<unknown>]>([
    ['by fetchJson', (url) => post(url).pipe(steady(pacer()))],
    ["though the user's isRefusal accepts it", (url) => post(url).pipe(steady(pacer({ isRefusal: () => true })))],
    ['under retryBackoff', (url) => post(url).pipe(retryBackoff({ idempotent: false, initialInterval: 0 }))],
    ['by steadyFetch', (url) => defer(() => steadyFetch()(url, init))],
    ['by plain fetch', (url) => defer(() => fetch(url, init)).pipe(steady(pacer(), { idempotent: false }))],
  ])('does not repeat a write %s', async (_, write) => {
    const server = await redirecting(429);
    expect(await lastValueFrom(write(server.url)).catch((error) => error)).toMatchObject({ status: 429 });
    expect(server.requests.map(({ method }) => method)).toEqual(['POST', 'GET']);
  });

  it.each<[string, (url: string) => Observable<unknown>]>([
    ['a read', (url) => fetchJson(url).pipe(steady(pacer()))],
    ['a read by plain fetch', (url) => defer(() => fetch(url)).pipe(steady(pacer()))],
    ['an idempotent write', (url) => post(url).pipe(steady(pacer(), { idempotent: true }))],
  ])('repeats %s', async (_, call) => {
    const server = await redirecting(429);
    await lastValueFrom(call(server.url));
    expect(server.requests).toHaveLength(4);
  });
});

describe('a call is still sent again', () => {
  const hide = catchError(() => throwError(() => new Error('Could not save')));

  it.each<[string, number, (url: string) => Observable<unknown>]>([
    ['if it is a read', 500, (url) => fetchJson(url).pipe(hide, steady(pacer()))],
    ['if it is said to be idempotent', 500, (url) => post(url).pipe(hide, steady(pacer(), { idempotent: true }))],
    ['if the write was refused', 429, (url) => post(url).pipe(hide, steady(pacer()))],
    ["if the user's isRefusal says so", 503, (url) => post(url).pipe(hide, steady(pacer({ isRefusal: () => true })))],
    ["if the user's retryAfter shows a refusal", 403, (url) => post(url).pipe(steady(pacer({ retryAfter: () => 1 })))],
    ['by retryBackoff, which repeats any method', 500, (url) => post(url).pipe(retryBackoff({ initialInterval: 0 }))],
  ])('%s', async (_, status, call) => {
    const server = await inTurn(status);
    expect([await lastValueFrom(call(server.url)), server.requests.length]).toEqual([{}, 2]);
  });

  it.each([
    ['fetchJson', (url: string) => fetchJson(url)],
    ['another client', (url: string) => fetch(url).then(({ status }) => (status > 200 ? thrower({ status })() : {}))],
  ])('by %s after a shared POST for a token', async (_, load) => {
    const server = await inTurn(200, 429);
    const call = post(server.url).pipe(
      shareReplay(1),
      switchMap(() => load(server.url)),
      steady(pacer()),
    );
    expect(await lastValueFrom(call)).toEqual({});
    expect(server.requests.map(({ method }) => method)).toEqual(['POST', 'GET', 'GET']);
  });

  it('after a POST for a token, if each has a steady of its own', async () => {
    const [server, api] = [await inTurn(200, 429), pacer()];
    const call = post(server.url).pipe(
      steady(api),
      switchMap(() => fetchJson(server.url).pipe(steady(api))),
    );
    expect(await lastValueFrom(call)).toEqual({});
    expect(server.requests.map(({ method }) => method)).toEqual(['POST', 'GET', 'GET']);
  });
});
