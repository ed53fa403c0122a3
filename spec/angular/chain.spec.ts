// What Angular promises a chain of interceptors, and what the other interceptors in it may expect of ours.
import { LATENCY, renderedWith, startOnServer } from './fakeServer';
import { inApp } from './setUp';
import {
  HttpClient,
  HttpErrorResponse,
  HttpResponse,
  provideHttpClient,
  withInterceptors,
  withNoXsrfProtection,
  withRequestsMadeViaParent,
} from '@angular/common/http';
import { createEnvironmentInjector, effect, EnvironmentInjector, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { catchError, concatMap, defer, finalize, from, map, of, startWith, take, throwError, TimeoutError } from 'rxjs';
import { CircuitOpenError } from 'rxjs-steady';
import { injectPacer, steadyInterceptor } from 'rxjs-steady/angular';
import { observe, thrower } from '../support/observe';

const passOn = (request, next) => next(request);
const mapErrorsTo = (error) => (request, next) => next(request).pipe(catchError(() => throwError(() => error)));
const inTurn =
  (...answers) =>
  () =>
    answers.shift();

beforeEach(() => void jest.useFakeTimers());
afterEach(() => void jest.useRealTimers());

describe('a request made in an effect', () => {
  const token = signal(0);

  it.each([
    ['a later interceptor', undefined, (request, next) => (token(), next(request))],
    ['a later interceptor, as it is subscribed', undefined, (request, next) => defer(() => (token(), next(request)))],
    ["the function that gives an origin's options", () => void token(), passOn],
  ])('is not made again for a signal that is read by %s', (_, options, later) => {
    const { http, requests } = startOnServer([steadyInterceptor(options), later]);
    inApp(() => effect(() => void observe(http.post('/orders', {}))));
    for (let round = 0; round < 3; round++) {
      TestBed.tick();
      token.update((count) => count + 1);
    }
    expect(requests).toHaveLength(1);
  });

  it('does not loop with a spinner', () => {
    const busy = signal(0);
    const spinner = (request, next) => {
      if (busy() < 10) busy.set(busy() + 1);
      return next(request).pipe(finalize(() => busy.set(busy() - 1)));
    };
    const { http, requests } = startOnServer([steadyInterceptor(), spinner]);
    inApp(() => effect(() => void observe(http.post('/orders', {}))));
    TestBed.tick();
    expect(requests).toHaveLength(1);
  });
});

describe("a later interceptor's own error", () => {
  it.each([
    new Error('x'),
    'x',
    undefined,
    null,
    0,
    { code: 'NOT_FOUND' },
    { status: 'error' },
    { status: 0, message: 'Out of stock' },
    { status: 1001 },
    new Error('x', { cause: new Error('y') }),
    new Error('x', { cause: new HttpErrorResponse({ status: 404 }) }),
    new CircuitOpenError(0),
  ])('%p passes at once, unchanged', (error) => {
    const { http, requests } = startOnServer([steadyInterceptor(), mapErrorsTo(error)], () => ({ status: 404 }));
    const seen = observe(http.get('/a'));
    jest.advanceTimersByTime(LATENCY);
    expect(seen.errors).toHaveLength(1);
    expect(seen.errors[0]).toBe(error);
    jest.advanceTimersByTime(60_000);
    expect(requests).toHaveLength(1);
  });

  it.each([
    new TimeoutError(),
    new HttpErrorResponse({ status: 503 }),
    Object.assign(new Error('x'), { status: 503 }),
    { statusCode: 429 },
    new Error('x', { cause: new HttpErrorResponse({ status: 0 }) }),
  ])('%p is worth another attempt', (error) => {
    const { http } = startOnServer([steadyInterceptor(), mapErrorsTo(error)], inTurn({ status: 503 }));
    const seen = observe(http.get('/a'));
    jest.advanceTimersByTime(10_000);
    expect(seen.values).toEqual(['/a']);
  });

  it('passes if it cannot be read', () => {
    const error = Object.defineProperty({}, 'status', { get: thrower('no') });
    const { http } = startOnServer([steadyInterceptor(), () => throwError(() => error)]);
    expect(observe(http.get('/a')).errors[0]).toBe(error);
  });

  it.each(['isFailure', 'isRefusal'])('is left to %s, if that is given', (option) => {
    const interceptors = [steadyInterceptor({ [option]: (error) => error === 'busy' }), mapErrorsTo('busy')];
    const { http } = startOnServer(interceptors, inTurn({ status: 503 }));
    const seen = observe(http.get('/a'));
    jest.advanceTimersByTime(10_000);
    expect(seen.values).toEqual(['/a']);
  });

  it('passes if it is thrown before the request is sent, or for a response that came', () => {
    const error = new Error('x');
    for (const later of [thrower(error), (request, next) => next(request).pipe(map(thrower(error)))]) {
      const { http } = startOnServer([steadyInterceptor({ concurrency: 1 }), later]);
      expect([observe(http.get('/a')).errors, observe(http.get('/b')).errors]).toEqual([[error], [error]]);
    }
  });
});

describe('a request that no server could answer', () => {
  it.each(['blob:https://app.test/1', 'data:,'])('%s fails at once', (url) => {
    const { http } = startOnServer([steadyInterceptor()], () => ({ status: 0 }));
    const seen = observe(http.get(url));
    jest.advanceTimersByTime(LATENCY);
    expect(seen.errors).toHaveLength(1);
  });

  it('one that the fetch backend cannot build fails at once', () => {
    const error = new HttpErrorResponse({ error: new TypeError('Converting circular structure to JSON') });
    const { http } = startOnServer([steadyInterceptor(), () => throwError(() => error)]);
    expect(observe(http.put('/a', {})).errors).toEqual([error]);
  });
});

describe('a body that the caller changes after the call', () => {
  const form = new FormData();
  form.set('name', 'Ann');

  it.each([
    ['an object', { user: { name: 'Ann' } }, (body) => (body.user.name = ''), String, '{"user":{"name":"Ann"}}'],
    ['an array', [1], (body) => body.pop(), String, '[1]'],
    ['URLSearchParams', new URLSearchParams('a=1'), (body) => body.delete('a'), String, 'a=1'],
    ['FormData', form, (body) => body.set('name', ''), (body) => body.get('name'), 'Ann'],
    ['bytes', Uint8Array.of(1).buffer, (body) => new Uint8Array(body).fill(0), (body) => new Uint8Array(body)[0], 1],
  ])('is sent as it was, after a wait and in a retry: %s', (_, body, change, read, expected) => {
    const { http, requests } = startOnServer([steadyInterceptor({ concurrency: 1 })], inTurn({}, { status: 503 }));
    observe(http.get('/first'));
    observe(http.put('/a', body));
    change(body);
    jest.advanceTimersByTime(10_000);
    expect(requests.slice(1).map(({ body }) => read(body))).toEqual([expected, expected]);
  });

  it('reaches later interceptors as the same object if it has not changed, or is not JSON', () => {
    for (const body of [{ at: new Date() }, { count: 1n }]) {
      const bodies = [];
      const encode = (request, next) => (bodies.push(request.body), next(request.clone({ body: 'encoded' })));
      const { http } = startOnServer([steadyInterceptor(), encode], inTurn({ status: 503 }));
      observe(http.put('/a', body));
      jest.advanceTimersByTime(10_000);
      expect(bodies.map((seen) => seen === body)).toEqual([true, true]);
    }
  });
});

describe('an answer from a cache', () => {
  const URLS = Array.from({ length: 20 }, (_, id) => `/items?id=${id}`);
  const rate = { limit: 5, interval: 1000 };
  const getAll = (http) => URLS.flatMap((url) => observe(http.get(url)).values);

  it.each([
    ['a rate', { rate }, {}],
    ['seats that are taken', { concurrency: 1 }, { ms: 9000 }],
    ['a pause', {}, { status: 429, headers: { 'retry-after': '9' } }],
    ['a server that is down', {}, { status: 429, headers: { 'retry-after': '900' } }],
  ])('on hydration comes at once, in spite of %s', (_, options, answer) => {
    const { http, requests } = startOnServer([steadyInterceptor(options)], () => answer, renderedWith(URLS));
    for (let id = 0; id < 6; id++) observe(http.get(`/items?new=${id}`));
    jest.advanceTimersByTime(LATENCY);
    expect(getAll(http)).toEqual(URLS);
    expect(requests).toHaveLength(options.concurrency ?? options.rate?.limit ?? 6);
  });

  it('on hydration uses up none of the rate, and makes Angular warn of no header', () => {
    const { http, requests } = startOnServer([steadyInterceptor({ rate })], undefined, renderedWith(URLS));
    const warn = jest.spyOn(console, 'warn');
    for (const url of URLS) [true, false].forEach((transferCache) => observe(http.get(url, { transferCache })));
    expect([requests.length, warn.mock.calls]).toEqual([5, []]);
    warn.mockRestore();
  });

  it('is still retried if a later interceptor keeps the request from the transfer cache', () => {
    const sign = (request, next) => next(request.clone({ setHeaders: { Authorization: 'token' } }));
    const { http, requests } = startOnServer([steadyInterceptor(), sign], inTurn({ status: 503 }), renderedWith(URLS));
    const seen = observe(http.get(URLS[0]));
    jest.advanceTimersByTime(10_000);
    expect([seen.values, requests.length]).toEqual([[URLS[0]], 2]);
  });

  const cache = (request, next) => (request.params.has('live') ? next(request) : of(new HttpResponse({ body: 'old' })));

  it.each([
    ['side by side', (http) => getAll(http)],
    ['one after another', (http) => observe(from(URLS).pipe(concatMap((url) => http.get(url)))).values],
    ['for callers who take one value', (http) => URLS.flatMap((url) => observe(http.get(url).pipe(take(1))).values)],
  ])('in a later interceptor uses up none of the rate, %s', (_, getCached) => {
    const { http, requests } = startOnServer([steadyInterceptor({ rate }), cache]);
    const getLive = (count) =>
      URLS.slice(0, count).forEach((url) => observe(http.get(url, { params: { live: true } })));
    getLive(4);
    expect(getCached(http)).toHaveLength(URLS.length);
    getLive(2);
    jest.advanceTimersByTime(1000);
    expect(requests.map(({ at }) => at)).toEqual([0, 0, 0, 0, 0, 1000]);
  });

  it('that is followed by a fresh one sends nothing for a caller who takes only the first', () => {
    const refresh = (request, next) => next(request).pipe(startWith(new HttpResponse({ body: 'old' })));
    const { http, requests } = startOnServer([steadyInterceptor(), refresh]);
    const [first, both] = [observe(http.get('/first').pipe(take(1))), observe(http.get('/both'))];
    jest.advanceTimersByTime(LATENCY);
    expect([first.values, both.values, requests.length]).toEqual([['old'], ['old', '/both'], 1]);
  });

  it('is not taken for a sign that the server is back', () => {
    const { http } = startOnServer([steadyInterceptor(), cache], () => ({ status: 503 }));
    observe(http.get('/a', { params: { live: true } }));
    jest.advanceTimersByTime(20_000);
    expect(observe(http.get('/a')).values).toEqual(['old']);
    expect(inApp(() => injectPacer('/')).state).toBe('down');
  });
});

describe('a request whose injector is destroyed', () => {
  function startInChild(answer, options?) {
    const { requests } = startOnServer([], answer);
    const interceptors = withInterceptors([steadyInterceptor(options), passOn]);
    const providers = [provideHttpClient(withNoXsrfProtection(), interceptors, withRequestsMadeViaParent())];
    const child = createEnvironmentInjector(providers, TestBed.inject(EnvironmentInjector));
    return { child, http: child.get(HttpClient), requests };
  }

  it('ends at once with its own error, if it waits for a retry', () => {
    const { child, http } = startInChild(() => ({ status: 503 }));
    const seen = observe(http.get('/a'));
    jest.advanceTimersByTime(LATENCY);
    child.destroy();
    expect(seen.errors).toMatchObject([{ status: 503 }]);
    jest.advanceTimersByTime(0); // Angular's own change detection.
    expect(jest.getTimerCount()).toBe(0);
  });

  it.each([200, 503])('gets its %d if it is running, and is aborted if it was never sent', (status) => {
    const { child, http, requests } = startInChild(() => ({ status }), { concurrency: 1 });
    const [running, waiting] = [observe(http.get('/a')), observe(http.get('/b'))];
    child.destroy();
    expect(waiting.errors).toMatchObject([{ status: 0, url: '/b', error: { name: 'AbortError' } }]);
    jest.advanceTimersByTime(LATENCY);
    expect(running).toMatchObject(status === 200 ? { values: ['/a'] } : { errors: [{ status }] });
    expect(requests).toHaveLength(1);
  });
});
