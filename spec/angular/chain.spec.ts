// What Angular promises a chain of interceptors, and what the other interceptors in it may expect of ours.
import { LATENCY, renderedWith, startOnServer } from './fakeServer';
import { inApp } from './setUp';
import {
  HttpClient,
  HttpErrorResponse,
  HttpEventType,
  HttpParams,
  HttpRequest,
  HttpResponse,
  provideHttpClient,
  withInterceptors,
  withNoXsrfProtection,
  withRequestsMadeViaParent,
} from '@angular/common/http';
import { createEnvironmentInjector, effect, EnvironmentInjector, signal, TransferState } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import {
  asyncScheduler,
  catchError,
  concat,
  concatMap,
  defer,
  delay,
  finalize,
  from,
  last,
  map,
  of,
  startWith,
  subscribeOn,
  take,
  throwError,
  TimeoutError,
} from 'rxjs';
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

  it('leaves an effect that ends its wait free of the signals that a later interceptor reads', () => {
    const later = (request, next) => (token(), next(request));
    const refusal = { status: 429, headers: { 'retry-after': '9' } };
    const { http, requests } = startOnServer([steadyInterceptor(), later], inTurn(refusal));
    const pacer = inApp(() => injectPacer('/'));
    observe(http.get('/a'));
    jest.advanceTimersByTime(LATENCY);
    const reset = jest.fn(() => pacer.reset());
    inApp(() => effect(reset));
    TestBed.tick();
    token.update((count) => count + 1);
    TestBed.tick();
    expect([requests.length, reset.mock.calls.length]).toEqual([2, 1]);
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
    { status: '503' },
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
    { name: 'ApiTimeoutError' },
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

  it('passes if it is its own cause', () => {
    const error = new Error('x');
    error.cause = error;
    const { http } = startOnServer([steadyInterceptor(), () => throwError(() => error)]);
    expect(observe(http.get('/a')).errors[0]).toBe(error);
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

describe('a write that is followed by another request', () => {
  function sendsOf(answers, later = passOn, options?) {
    const { http, requests } = startOnServer([steadyInterceptor(), later], inTurn(...answers));
    observe(http.post('/orders', {}, options));
    jest.advanceTimersByTime(10_000);
    return requests.filter(({ method }) => method === 'POST').length;
  }
  const redirected = { status: 429, from: 'https://app.test/orders/17' };
  const changeErrors = (change) => (request, next) =>
    next(request).pipe(catchError((error) => throwError(() => change(error))));

  it.each([
    ['a redirect', passOn],
    ['a redirect, in an error that is wrapped', changeErrors((cause) => new Error('x', { cause }))],
    ['a redirect to its own URL', changeErrors((error) => Object.assign(error, { url: '/orders', redirected: true }))],
  ])('is not sent again for the refusal of %s', (_, later) => {
    expect(sendsOf([redirected], later)).toBe(1);
  });

  it('is not sent again for the refusal of a request that a later interceptor makes next', () => {
    const follow = (request, next) =>
      next(request).pipe(
        concatMap((event) => (event instanceof HttpResponse ? next(new HttpRequest('GET', '/jobs/1')) : of(event))),
      );
    expect(sendsOf([{}, { status: 429 }], follow)).toBe(1);
  });

  it('is sent again if it is idempotent', () => {
    expect(sendsOf([redirected], passOn, { headers: { 'Idempotency-Key': 'k' } })).toBe(2);
  });

  it.each(['https://api.test/v2/orders?key=1', '/orders/'])('is sent again for its own refusal, at %s', (url) => {
    expect(sendsOf([{ status: 429 }], (request, next) => next(request.clone({ url })))).toBe(2);
  });

  it('is sent again for a refusal that names no URL', () => {
    expect(sendsOf([{ status: 429 }], mapErrorsTo({ status: 429 }))).toBe(2);
  });

  it('is sent at last if a request that had to come before it was refused', () => {
    const getToken = (request, next) =>
      next(new HttpRequest('GET', '/token')).pipe(
        last(),
        concatMap(() => next(request)),
      );
    expect(sendsOf([{ status: 429 }], getToken)).toBe(1);
  });
});

describe('a request that no server could answer', () => {
  it.each(['blob:https://app.test/1', 'data:,'])('%s fails at once', (url) => {
    const { http } = startOnServer([steadyInterceptor()], () => ({ status: 0 }));
    const seen = observe(http.get(url));
    jest.advanceTimersByTime(LATENCY);
    expect(seen.errors).toHaveLength(1);
  });

  it.each([
    ['was sent', {}, [{ type: HttpEventType.Sent }]],
    ['has a status', { status: 503 }, []],
    ['has a URL', { url: '/a' }, []],
    ['has a transient cause', { error: new TimeoutError() }, []],
  ])('is not one whose error %s', (_, fields, events) => {
    const error = new HttpErrorResponse({ error: new TypeError('x'), ...fields });
    const failures = [
      concat(
        events,
        throwError(() => error),
      ),
    ];
    const { http } = startOnServer([steadyInterceptor(), (request, next) => failures.pop() ?? next(request)]);
    const seen = observe(http.get('/a'));
    jest.advanceTimersByTime(10_000);
    expect(seen.values).toEqual(['/a']);
  });

  it('is not one that only has such a URL in its query', () => {
    const { http } = startOnServer([steadyInterceptor()], inTurn({ status: 0 }));
    const seen = observe(http.get('/a?image=data:,'));
    jest.advanceTimersByTime(10_000);
    expect(seen.completed).toBe(true);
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

  /** Changes the body after the call, and gives what a later interceptor sees in each of three attempts. */
  function bodiesSeen(body, change, read = (seen) => seen) {
    const bodies = [];
    const encode = (request, next) => (bodies.push(read(request.body)), next(request.clone({ body: 'encoded' })));
    const { http } = startOnServer([steadyInterceptor(), encode], inTurn({ status: 503 }, { status: 503 }));
    observe(http.put('/a', body));
    change(body);
    jest.advanceTimersByTime(10_000);
    return bodies;
  }

  it('keeps its files and dates, for a later interceptor to encode', () => {
    const file = new Blob(['photo']);
    const body = { files: [file], at: new Date(5), link: new URL('https://app.test/a'), note: null };
    const [, again] = bodiesSeen(body, () => [body.files.pop(), body.at.setTime(0), (body.link.pathname = 'b')]);
    expect(again).toEqual({ files: [file], at: new Date(5), link: 'https://app.test/a', note: null });
    expect(again.files[0]).toBe(file);
  });

  it('is as it was in each attempt, though a later interceptor changes it', () => {
    expect(bodiesSeen({ count: 1 }, String, (body) => body.count++)).toEqual([1, 1, 1]);
  });

  it('is sent though its buffer has been handed to a worker', () => {
    const handOver = (buffer) => structuredClone(buffer, { transfer: [buffer] });
    const read = (buffer) => new Uint8Array(buffer)[0];
    expect(bodiesSeen(Uint8Array.of(7).buffer, handOver, read)).toEqual([7, 7, 7]);
  });

  it('is read no more than once, where the request goes at once', () => {
    const body = new FormData();
    const read = jest.spyOn(body, Symbol.iterator);
    const { http } = startOnServer([steadyInterceptor()]);
    observe(http.put('/a', body));
    expect(read).toHaveBeenCalledTimes(1);
  });

  it('leaves a request that has not changed the same object, for an interceptor that keeps it as a key', () => {
    const seen = new Set();
    const note = (request, next) => (seen.add(request), next(request));
    const { http, requests } = startOnServer([note.bind(null), steadyInterceptor(), note], inTurn({ status: 503 }));
    observe(http.put('/a', {}));
    jest.advanceTimersByTime(10_000);
    expect([requests.length, seen.size]).toEqual([2, 1]);
  });

  it('lacks a field that was added to its form', () => {
    const read = (form) => [...form.keys()];
    expect(bodiesSeen(new FormData(), (form) => form.set('late', ''), read)).toEqual([[], [], []]);
  });

  it.each([
    ['FormData', form, Boolean],
    ['URLSearchParams', new URLSearchParams('a=1'), Boolean],
    ['bytes', Uint8Array.of(1).buffer, Boolean],
    ['a view of bytes', Uint8Array.of(1), (body) => body.fill(2)],
    ['a Blob', new Blob(['photo']), Boolean],
    ['HttpParams', new HttpParams().set('a', 1), String],
  ])('is the same object in each attempt: %s that needs no copy', (_, body, change) => {
    expect(bodiesSeen(body, change, (seen) => seen === body)).toEqual([true, true, true]);
  });

  it('reaches later interceptors as the same object if it has not changed, or is not JSON', () => {
    const cycle = { items: [] };
    cycle.items.push(cycle);
    for (const body of [{ at: new Date() }, { count: 1n }, cycle]) {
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

  it.each([
    [{ status: 404 }, [0]],
    [{ status: 429, headers: { 'retry-after': '2' } }, [0, 2000 + LATENCY]],
  ])('that turns out to miss the transfer cache is judged by its %j as any request is', (answer, times) => {
    const sign = (request, next) => next(request.clone({ setHeaders: { Authorization: 'token' } }));
    const { http, timesOf } = startOnServer([steadyInterceptor(), sign], inTurn(answer), renderedWith([URLS[0]]));
    observe(http.get(URLS[0]));
    jest.advanceTimersByTime(10_000);
    expect(timesOf(URLS[0])).toEqual(times);
  });

  it('is not what an empty transfer cache gives', () => {
    const providers = [{ provide: TransferState, useValue: new TransferState() }];
    const { http, requests } = startOnServer([steadyInterceptor({ rate })], undefined, providers);
    getAll(http);
    expect(requests).toHaveLength(5);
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

  it('is not one that comes later, from a backend that has no Sent event', () => {
    const answers = [throwError(() => new HttpErrorResponse({ status: 503 }))];
    const backend = () => (answers.pop() ?? of(new HttpResponse())).pipe(delay(1));
    const { http } = startOnServer([steadyInterceptor(), backend]);
    const events = observe(inApp(() => injectPacer('/')).events$);
    observe(http.get('/a'));
    jest.advanceTimersByTime(10_000);
    expect(events.values.at(-1)).toMatchObject({ type: 'resume' });
  });

  it.each([
    ['a refresh that follows it', (request, next) => next(request).pipe(startWith(new HttpResponse()))],
    ['a backend that answers at once', () => of({ type: HttpEventType.Sent }, new HttpResponse())],
  ])('does not excuse %s from the rate', (_, later) => {
    const send = jest.fn(later);
    const { http } = startOnServer([steadyInterceptor({ rate }), send]);
    getAll(http);
    expect(send).toHaveBeenCalledTimes(5);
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
  function startInChild(answer, options?, arrange = (ours) => [ours, passOn]) {
    const { requests } = startOnServer([], answer);
    const interceptors = withInterceptors(arrange(steadyInterceptor(options)));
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

  it('is not sent if an earlier interceptor subscribes to it only afterwards', () => {
    const putOff = (request, next) => next(request).pipe(subscribeOn(asyncScheduler, 10));
    const { child, http, requests } = startInChild(
      () => ({}),
      undefined,
      (ours) => [putOff, ours],
    );
    const seen = observe(http.get('/a'));
    child.destroy();
    jest.advanceTimersByTime(10);
    expect([seen.errors, requests]).toMatchObject([[{ error: { name: 'AbortError' } }], []]);
  });

  it('is still aborted when its caller leaves', () => {
    const { child, http, requests } = startInChild(() => ({}));
    const running = observe(http.get('/a'));
    child.destroy();
    running.unsubscribe();
    jest.advanceTimersByTime(LATENCY);
    expect(requests).toMatchObject([{ isAborted: true }]);
  });

  it('leaves no listener on an injector that lives on', () => {
    const { child, http } = startInChild(() => ({}));
    observe(http.get('/first'));
    const onDestroy = jest.spyOn(child, 'onDestroy');
    observe(http.get('/second'));
    expect(onDestroy).not.toHaveBeenCalled();
  });

  it.each([200, 503])('gets its %d if it is running, and is aborted if it was never sent', (status) => {
    const { child, http, requests } = startInChild(() => ({ status }), { concurrency: 1 });
    const [running, waiting] = [observe(http.get('/a')), observe(http.get('/b'))];
    child.destroy();
    expect(waiting.errors).toMatchObject([
      { status: 0, url: '/b', statusText: 'Its injector was destroyed', error: { name: 'AbortError' } },
    ]);
    jest.advanceTimersByTime(LATENCY);
    expect(running).toMatchObject(status === 200 ? { values: ['/a'] } : { errors: [{ status }] });
    expect(requests).toHaveLength(1);
  });
});
