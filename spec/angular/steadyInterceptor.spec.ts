import { fail, inApp, ORIGIN, startApp } from './setUp';
import { PlatformLocation } from '@angular/common';
import { HttpContext, HttpErrorResponse, HttpEventType, HttpResponse } from '@angular/common/http';
import { DOCUMENT, PLATFORM_ID } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { startWith, throwError, timeout } from 'rxjs';
import { CircuitOpenError, QueueOverflowError } from 'rxjs-steady';
import { injectPacer, STEADY, steadyInterceptor } from 'rxjs-steady/angular';
import { expectRefusal, observe, thrower } from '../support/observe';

const withSteady = (value) => ({ context: new HttpContext().set(STEADY, value) });
const onServer = (href) => [
  { provide: PLATFORM_ID, useValue: 'server' },
  { provide: PlatformLocation, useValue: { href } },
  { provide: DOCUMENT, useValue: Object.defineProperty({}, 'baseURI', { get: () => JSON.parse('not here') }) },
];

describe('steadyInterceptor', () => {
  beforeEach(() => void jest.useFakeTimers());
  afterEach(() => void jest.useRealTimers());

  /** Fails the first attempt, and gives the number of attempts that follow. */
  function retriesOf(method, status, options = {}) {
    const { http, sent } = startApp([steadyInterceptor({ patience: Infinity })]);
    observe(http.request(method, '/a', options));
    fail(sent()[0], status);
    jest.advanceTimersByTime(60_000);
    return sent().length;
  }

  it('sends at once, and leaves no timer', () => {
    const { http, sent } = startApp([steadyInterceptor()]);
    const seen = observe(http.get('/a'));
    sent()[0].flush('a');
    expect(seen).toEqual({ values: ['a'], errors: [], completed: true });
    jest.advanceTimersByTime(0); // Angular's own change detection.
    expect(jest.getTimerCount()).toBe(0);
  });

  describe('what is sent again', () => {
    it.each(['GET', 'HEAD', 'OPTIONS', 'QUERY', 'PUT', 'DELETE'])('%s, after a 500', (method) => {
      expect(retriesOf(method, 500)).toBe(1);
    });

    it.each(['POST', 'PATCH', 'LOCK'])('%s, only after a refusal or with an Idempotency-Key', (method) => {
      expect(retriesOf(method, 500)).toBe(0);
      expect(retriesOf(method, 429)).toBe(1);
      expect(retriesOf(method, 500, { headers: { 'idempotency-key': 'k' } })).toBe(1);
      expect(retriesOf(method, 500, { headers: { 'Idempotency-Key': '' } })).toBe(0);
    });

    it('not a POST whose connection failed, since it may have arrived', () => {
      expect(retriesOf('POST', 0)).toBe(0);
      expect(retriesOf('GET', 0)).toBe(1);
    });

    it('a request that failed after it reported progress', () => {
      const { http, sent } = startApp([steadyInterceptor()]);
      const seen = observe(http.get('/a', { observe: 'events', reportProgress: true }));
      const [first] = sent();
      first.event({ type: HttpEventType.DownloadProgress, loaded: 1 });
      fail(first, 503);
      jest.advanceTimersByTime(10_000);
      sent()[0].flush('a');
      expect(seen.values.map(({ type }) => HttpEventType[type])).toEqual([
        'Sent',
        'DownloadProgress',
        'Sent',
        'Response',
      ]);
    });

    it('through the interceptors after it, so that a token is fresh', () => {
      let tokens = 0;
      const sign = (request, next) => next(request.clone({ setHeaders: { token: `${++tokens}` } }));
      const { http, sent } = startApp([steadyInterceptor(), sign]);
      observe(http.get('/a'));
      fail(sent()[0], 429);
      jest.advanceTimersByTime(10_000);
      expect(sent()[0].request.headers.get('token')).toBe('2');
    });

    it('a request that a later interceptor has timed out', () => {
      const { http, sent } = startApp([steadyInterceptor(), (request, next) => next(request).pipe(timeout(1000))]);
      const seen = observe(http.get('/a'));
      const [first] = sent();
      jest.advanceTimersByTime(1000);
      for (let ms = 0; ms < 10_000; ms += 100) {
        jest.advanceTimersByTime(100);
        sent()[0]?.flush('a');
      }
      expect([first.cancelled, seen.values]).toEqual([true, ['a']]);
    });

    it('not a request whose response the caller has had, such as a cached one before a failed refresh', () => {
      const cached = new HttpResponse({ body: 'old' });
      const cache = (request, next) => next(request).pipe(startWith(cached));
      const { http, sent } = startApp([steadyInterceptor(), cache]);
      const seen = observe(http.get('/a'));
      fail(sent()[0], 503);
      jest.advanceTimersByTime(10_000);
      expect([seen.values, seen.errors, sent()]).toMatchObject([['old'], [{ status: 503 }], []]);
    });

    it('nothing, once the caller has left or the application is destroyed', () => {
      const { http, sent } = startApp([steadyInterceptor()]);
      const [left, stayed] = [observe(http.get('/a')), observe(http.get('/b'))];
      for (const request of sent()) fail(request, 429);
      left.unsubscribe();
      TestBed.resetTestingModule();
      jest.advanceTimersByTime(10_000);
      expect(sent()).toEqual([]);
      expect(stayed).toEqual({ values: [], errors: [], completed: true });
    });
  });

  describe('failures', () => {
    it("passes on the server's, and another interceptor's, unchanged", () => {
      const [lost, mistake] = [new HttpErrorResponse({ status: 404 }), new TypeError('a mistake')];
      const { http } = startApp([steadyInterceptor(), ({ url }) => throwError(() => (url === '/a' ? lost : mistake))]);
      expect(observe(http.get('/a')).errors[0]).toBe(lost);
      expect(observe(http.get('/b')).errors[0]).toBe(mistake);
    });

    it('gives a CircuitOpenError as an HttpErrorResponse', () => {
      const { http, sent } = startApp([steadyInterceptor()]);
      observe(http.get('/a'));
      fail(sent()[0], 429, { 'retry-after': '60' });
      const [error] = observe(http.get('/a', { params: { page: 2 } })).errors;
      expect(error).toBeInstanceOf(HttpErrorResponse);
      expect(error).toMatchObject({ status: 0, url: '/a?page=2', error: expect.any(CircuitOpenError) });
      expect(error.error.cause.status).toBe(429);
      expect(error.message).toContain(error.error.message);
    });

    it('gives a QueueOverflowError as an HttpErrorResponse', () => {
      const { http } = startApp([steadyInterceptor({ concurrency: 1, maxQueued: 0 })]);
      observe(http.get('/a'));
      const [error] = observe(http.get('/b')).errors;
      expect(error).toBeInstanceOf(HttpErrorResponse);
      expect(error).toMatchObject({ status: 0, error: expect.any(QueueOverflowError) });
    });
  });

  describe('patience', () => {
    it.each([
      ['in a browser', undefined, [], 15_000],
      ['on a server', { patience: undefined }, onServer(ORIGIN), 2000],
      ["if an origin's options are undefined", () => undefined, [], 15_000],
      ['as given', { patience: 5000 }, onServer(ORIGIN), 5000],
    ])('%s', (_, options, providers, patience) => {
      const givesUpAt = (wait) => {
        const { http, sent } = startApp([steadyInterceptor(options)], providers);
        const seen = observe(http.get('/a'));
        fail(sent()[0], 429, { 'retry-after-ms': `${wait}` });
        return seen.errors.length === 1;
      };
      expect([givesUpAt(patience - 1), givesUpAt(patience + 1)]).toEqual([false, true]);
    });
  });

  describe('origins', () => {
    function originsOf(urls, providers) {
      const optionsOf = jest.fn();
      const { http, sent } = startApp([steadyInterceptor(optionsOf)], providers);
      for (const url of urls) observe(http.get(url));
      expect(sent().map(({ request }) => request.url)).toEqual(urls);
      return optionsOf.mock.calls.flat();
    }

    it('are told apart by scheme, host and port, however a URL is spelt', () => {
      const same = ['/a', 'b', '', '//app.test/c', 'HTTPS://APP.test:443/d', 'https://user:secret@app.test'];
      const others = ['http://app.test', 'https://app.test:8443', 'https://api.test', 'capacitor://localhost'];
      expect(originsOf([...same, ...others])).toEqual([ORIGIN, ...others]);
    });

    it("come from the request's location on a server", () => {
      expect(originsOf(['/a'], onServer('https://shop.test/cart'))).toEqual(['https://shop.test']);
    });

    it('keep to their limits on a server', () => {
      const { http, sent } = startApp([steadyInterceptor({ concurrency: 1 })], onServer(ORIGIN));
      for (const url of ['/1', '/2']) observe(http.get(url));
      expect(sent()).toHaveLength(1);
    });

    it('are "null" where a URL cannot be resolved', () => {
      expect(originsOf(['/a', 'http://', 'https://api.test/a'], onServer(''))).toEqual(['null', 'https://api.test']);
    });

    it('have their own options, and do not hold each other up', () => {
      const { http, sent } = startApp([steadyInterceptor((origin) => (origin === ORIGIN ? { concurrency: 1 } : {}))]);
      for (const url of ['/1', '/2', '//api.test/1', '//api.test/2']) observe(http.get(url));
      expect(sent().map(({ request }) => request.url)).toEqual(['/1', '//api.test/1', '//api.test/2']);
    });
  });

  describe('STEADY', () => {
    it('false sends a request past a full pacer, and only once', () => {
      const { http, sent } = startApp([steadyInterceptor({ concurrency: 1 })]);
      observe(http.get('/a'));
      const seen = observe(http.get('/token', withSteady(false)));
      fail(sent()[1], 503);
      expect(seen.errors).toMatchObject([{ status: 503 }]);
    });

    it('overrules the method, unless it leaves that undefined', () => {
      expect(retriesOf('POST', 500, withSteady({ idempotent: true }))).toBe(1);
      expect(retriesOf('GET', 500, withSteady({ idempotent: false }))).toBe(0);
      expect(retriesOf('POST', 500, withSteady({ idempotent: undefined }))).toBe(0);
      expect(retriesOf('GET', 500, withSteady({ isSuccess: undefined }))).toBe(1);
      expect(retriesOf('GET', 500, withSteady(undefined))).toBe(1);
    });

    it('fails the request with what its onRetry throws', () => {
      const { http, sent } = startApp([steadyInterceptor()]);
      const seen = observe(http.get('/a', withSteady({ onRetry: thrower('stop') })));
      fail(sent()[0], 503);
      expect(seen.errors).toEqual(['stop']);
    });

    it('hands on the other options', () => {
      const onRetry = jest.fn();
      expect(retriesOf('GET', 500, withSteady({ onRetry }))).toBe(1);
      expect(onRetry.mock.calls).toMatchObject([[{ retry: 1, error: { status: 500 } }]]);
      expect(retriesOf('GET', 500, withSteady({ isSuccess: () => true }))).toBe(0);
      expect(new HttpContext().get(STEADY)).toEqual({});
    });

    it.each([
      [true, 'STEADY: its value must be an object or false, but got true'],
      [null, 'STEADY: its value must be an object or false, but got null'],
      [{ onRetry: 1 }, 'STEADY: onRetry must be a function, but got 1'],
      [{ retries: 1 }, 'STEADY: "retries" must be left out, since there is no such option, but got 1'],
    ])('set to %j fails the request unsent', (value, message) => {
      const { http, sent } = startApp([steadyInterceptor()]);
      expect(observe(http.get('/a', withSteady(value))).errors).toEqual([new TypeError(message)]);
      expect(sent()).toEqual([]);
    });
  });

  describe('options', () => {
    it.each([
      [5, '5'],
      ['fast', '"fast"'],
      [[], '[object Array]'],
    ])('%j is refused at the call', (options, shown) => {
      const message = `steadyInterceptor: options must be an object or a function, but got ${shown}`;
      expectRefusal(() => steadyInterceptor(options), TypeError, message);
    });

    it('a bad or unknown one is refused at the call', () => {
      expect(() => steadyInterceptor({ patience: -1 })).toThrow(RangeError);
      expect(() => steadyInterceptor({ patience: -1 })).toThrow(/^steadyInterceptor: patience must be .* but got -1$/);
      expect(() => steadyInterceptor({ maxRetries: 1 })).toThrow(/^steadyInterceptor: "maxRetries" must be left out/);
    });

    it.each([
      [() => ({ concurrency: 0 }), /^steadyInterceptor: concurrency must be/],
      [async () => ({}), /^steadyInterceptor: an origin's options must be an object, but got \[object Promise\]$/],
    ])("an origin's bad ones fail its requests, and injectPacer", (optionsOf, message) => {
      const { http } = startApp([steadyInterceptor(optionsOf)]);
      expect(observe(http.get('/a')).errors[0].message).toMatch(message);
      expect(() => inApp(() => injectPacer('/'))).toThrow(message);
    });

    it.each(['no', new Error('My Pacer: no')])('one that throws %p as it is read passes that on unchanged', (error) => {
      const before = String(error);
      const rate = Object.defineProperty({}, 'limit', { get: thrower(error) });
      const { http } = startApp([steadyInterceptor(() => ({ rate }))]);
      expect(observe(http.get('/a')).errors.map(String)).toEqual([before]);
    });

    it('are read at the call', () => {
      const options = { concurrency: 1 };
      const { http, sent } = startApp([steadyInterceptor(options)]);
      options.concurrency = 2;
      for (const url of ['/1', '/2']) observe(http.get(url));
      expect(sent()).toHaveLength(1);
    });
  });
});
