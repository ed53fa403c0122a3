import { getEventListeners } from 'node:events';
import { text } from 'node:stream/consumers';
import { lastValueFrom, of, VirtualTimeScheduler } from 'rxjs';
import { fetchAs, fetchJson, HttpError, NetworkError, orderedMerge, RequestTimeoutError } from 'rxjs-steady';
import { deferred, expectRefusal, failureOf, observe, settle, until } from './support/observe';
import { answer, cut, endless, refusedUrl, serve, stall } from './support/server';

/** A `fetch` that tells when the headers have come. */
function watchedFetch() {
  const headers = deferred();
  const watched = (...args) => fetch(...args).finally(headers.resolve);
  return { fetch: watched, headersCame: () => headers.promise.then(settle) };
}

// What both request sources do.
describe.each([
  ['fetchJson', fetchJson],
  ['fetchAs', (input, init) => fetchAs(input, (response) => response.json(), init)],
])('%s', (name, request) => {
  describe('sending', () => {
    const echo = async (incoming, response) => {
      const { method, headers } = incoming;
      response.end(JSON.stringify([method, headers['x-id'], headers.referer, await text(incoming)]));
    };

    it('sends nothing until subscribed, then a fresh request each time, over a reused connection', async () => {
      const server = await serve(answer(200, '1'));
      const source = request(new URL(server.url));
      await settle();
      expect(server.requests).toEqual([]);
      for (let i = 0; i < 6; i++) expect(await lastValueFrom(source).finally(settle)).toBe(1);
      expect(server.requests.length).toBe(6);
      expect(server.connections).toBeLessThanOrEqual(2);
    });

    it('passes the options of fetch on, and keeps its own', async () => {
      const { url } = await serve(echo);
      const spy = jest.fn(fetch);
      const init = { method: 'PUT', headers: { 'x-id': '7' }, body: 'hi' };
      expect(await lastValueFrom(request(url, { ...init, timeout: 9000, fetch: spy }))).toEqual([
        'PUT',
        '7',
        null,
        'hi',
      ]);
      expect(spy.mock.calls).toEqual([[url, { ...init, signal: expect.any(AbortSignal) }]]);
      expect(spy.mock.contexts).toStrictEqual([undefined]);
    });

    it('sends a Request with a body twice, with its referrer', async () => {
      const { url } = await serve(echo);
      const source = request(new Request(url, { method: 'POST', body: 'hi', referrer: `${url}page` }));
      const expected = ['POST', null, `${url}page`, 'hi'];
      expect([await lastValueFrom(source), await lastValueFrom(source)]).toEqual([expected, expected]);
    });

    it('takes a URL as it is at the call', async () => {
      const server = await serve(answer(200, '1'));
      const url = new URL('?page=1', server.url);
      const source = request(url);
      url.search = '?page=2';
      await lastValueFrom(source);
      expect(server.requests[0].url).toBe('/?page=1');
    });

    it('looks the global fetch up at subscription', async () => {
      const source = request('/relative');
      const spy = jest.spyOn(globalThis, 'fetch').mockResolvedValue(new Response('2'));
      expect(await lastValueFrom(source).finally(() => spy.mockRestore())).toBe(2);
    });
  });

  describe('an error status', () => {
    it.each([304, 400, 404, 429, 500, 503])('%d is an HttpError', async (status) => {
      const { url } = await serve(answer(status, '', { 'x-id': '7' }));
      const error = await failureOf(request(new Request(url, { method: 'DELETE' })));
      expect(error).toBeInstanceOf(HttpError);
      expect(error).toMatchObject({ name: 'HttpError', method: 'DELETE', url, status, body: null });
      expect(error.message).toBe(`DELETE ${url} failed with status ${status}`);
      expect(error.statusText).toMatch(/^[A-Z]/);
      expect(error.headers.get('x-id')).toBe('7');
    });

    it.each([
      ['application/problem+json', '"no"', 'no'],
      ['text/plain', ' {"code":7}', { code: 7 }],
      [undefined, '[7]', [7]],
      ['text/plain', '404', '404'],
      ['application/json-seq', '404', '404'],
      ['text/plain', '"see [1]"', '"see [1]"'],
      ['application/json', '{"cut":', '{"cut":'],
      ['application/json', '', null],
      ['text/plain; charset=windows-1252', Buffer.from([0x80, 0x21]), '€!'],
      ['text/plain', Buffer.from([0xff, 0x21]), '\ufffd!'],
      ['text/plain', Buffer.from([0x21, 0xe2]), '!\ufffd'],
    ])('carries a body of %s, %p', async (type, sent, body) => {
      const { url } = await serve(answer(400, sent, type && { 'content-type': type }));
      expect((await failureOf(request(url))).body).toEqual(body);
    });

    it('carries the first 64 KiB of an endless body, and closes the connection', async () => {
      const server = await serve(endless(500));
      expect((await failureOf(request(server.url))).body).toBe('x'.repeat(65_536));
      await until(() => server.abandoned);
    });

    it.each([
      [undefined, 1000],
      [300, 300],
    ])('with a timeout of %p, carries what came of a stalled body by %d ms', async (timeout, ms) => {
      const server = await serve(stall(404, Buffer.from('ab€').subarray(0, 4)));
      const scheduler = new VirtualTimeScheduler();
      const { fetch, headersCame } = watchedFetch();
      const failure = failureOf(request(server.url, { scheduler, timeout, fetch }));
      await headersCame();
      scheduler.flush();
      expect(await failure).toMatchObject({ status: 404, body: 'ab' });
      expect(scheduler.now()).toBe(ms);
      await until(() => server.abandoned);
    });

    it('stays an HttpError when its body is cut', async () => {
      expect(await failureOf(request((await serve(cut(404))).url))).toMatchObject({ status: 404 });
    });
  });

  describe('the network', () => {
    it('a refused connection is a NetworkError', async () => {
      const url = await refusedUrl();
      const error = await failureOf(request(url, { method: 'post' }));
      expect(error).toBeInstanceOf(NetworkError);
      expect(error).toMatchObject({ name: 'NetworkError', url, cause: { cause: { code: 'ECONNREFUSED' } } });
      expect(error.message).toBe(`POST ${url} failed: the connection could not be made, or was cut`);
    });

    it.each([
      ['before the headers', (incoming) => incoming.destroy()],
      ['mid-body', cut()],
    ])('a connection cut %s is a NetworkError', async (_, handler) => {
      const error = await failureOf(request((await serve(handler)).url));
      expect(error).toMatchObject({ name: 'NetworkError', cause: { name: 'TypeError' } });
    });

    it.each([
      ['an invalid URL', () => ['not a url']],
      ['an unknown scheme', () => ['nothing:here']],
      ['a GET with a body', (url) => [url, { body: 'x' }]],
      ['a forbidden header', (url) => [url, { headers: { 'transfer-encoding': 'chunked' } }]],
      ['a redirect loop', (url) => [url]],
    ])("%s stays the platform's TypeError", async (_, args) => {
      const { url } = await serve(answer(302, '', { location: '/' }));
      expect((await failureOf(request(...args(url)))).name).toBe('TypeError');
    });

    it.each([undefined, 0, null])("a custom fetch's error %p passes unchanged", async (error) => {
      expect(await failureOf(request('/', { fetch: () => Promise.reject(error) }))).toBe(error);
    });
  });

  describe.each([
    ['before the headers', () => {}, false],
    ['mid-body', stall(), true],
  ])('%s', (_, handler, sendsHeaders) => {
    async function start(toArgs) {
      const server = await serve(handler);
      const { fetch, headersCame } = watchedFetch();
      const [input, init] = toArgs(server.url);
      const seen = observe(request(input, { ...init, fetch }));
      await (sendsHeaders ? headersCame() : until(() => server.requests.length));
      return { url: server.url, seen, closed: () => until(() => server.abandoned) };
    }

    it('unsubscribing closes the connection, and leaves no timer or listener', async () => {
      const [scheduler, { signal }] = [new VirtualTimeScheduler(), new AbortController()];
      const { seen, closed } = await start((url) => [url, { scheduler, signal, timeout: 500 }]);
      seen.unsubscribe();
      await closed();
      expect([scheduler.actions, getEventListeners(signal, 'abort'), seen.errors]).toEqual([[], [], []]);
    });

    it('the timeout fails it and closes the connection', async () => {
      const scheduler = new VirtualTimeScheduler();
      const { url, seen, closed } = await start((url) => [url, { scheduler, timeout: 500 }]);
      scheduler.flush();
      expect(scheduler.now()).toBe(500);
      expect(seen.errors[0]).toBeInstanceOf(RequestTimeoutError);
      expect(seen.errors).toMatchObject([
        { name: 'RequestTimeoutError', timeout: 500, message: `GET ${url} timed out after 500 ms` },
      ]);
      await closed();
    });

    it.each([
      ['init', (url, signal) => [url, { signal }]],
      ['a Request', (url, signal) => [new Request(url, { signal })]],
    ])('a signal in %s fails it with its reason', async (_, toArgs) => {
      const controller = new AbortController();
      const { seen, closed } = await start((url) => toArgs(url, controller.signal));
      controller.abort('my reason');
      expect(seen.errors).toEqual(['my reason']);
      await closed();
    });
  });

  describe('cancelling', () => {
    it('sends nothing for a signal that is aborted already', () => {
      const fetch = jest.fn();
      expect(observe(request('/', { fetch, signal: AbortSignal.abort(0) })).errors).toEqual([0]);
      expect(fetch).not.toHaveBeenCalled();
    });

    it("gives fetch the caller's reason", () => {
      const [fetch, controller] = [jest.fn(() => deferred().promise), new AbortController()];
      observe(request('/', { fetch, signal: controller.signal }));
      controller.abort('why');
      expect(fetch.mock.calls[0][1].signal.reason).toBe('why');
    });

    it("lets a signal of null override a Request's", async () => {
      const aborted = new Request((await serve(answer(200, '1'))).url, { signal: AbortSignal.abort() });
      expect(await lastValueFrom(request(aborted, { signal: null }))).toBe(1);
    });

    it("takes a task's context as init", async () => {
      const server = await serve(stall());
      const seen = observe(of((context) => lastValueFrom(request(server.url, context))).pipe(orderedMerge()));
      await until(() => server.requests.length);
      seen.unsubscribe();
      await until(() => server.abandoned);
      expect(seen.errors).toEqual([]);
    });

    it('cancels the body of a response that comes too late from a fetch that ignores the signal', async () => {
      const [late, cancel] = [deferred(), jest.fn()];
      observe(request('/', { fetch: () => late.promise })).unsubscribe();
      late.resolve(new Response(new ReadableStream({ cancel })));
      await settle();
      expect(cancel).toHaveBeenCalledTimes(1);
    });

    it("cancels an error's body that it is reading from such a fetch", async () => {
      const cancel = jest.fn();
      const seen = observe(
        request('/', { fetch: async () => new Response(new ReadableStream({ cancel }), { status: 500 }) }),
      );
      await settle();
      seen.unsubscribe();
      expect(cancel).toHaveBeenCalledTimes(1);
    });
  });

  it('keeps the query, headers and body out of messages and JSON', async () => {
    const { url } = await serve(answer(401, 'SECRET', { 'set-cookie': 'SECRET' }));
    const error = await failureOf(request(`${url}a?token=SECRET#SECRET`, { headers: { authorization: 'SECRET' } }));
    expect(error.url).toBe(`${url}a?token=SECRET#SECRET`);
    expect(JSON.parse(JSON.stringify(error))).toEqual({
      name: 'HttpError',
      message: `GET ${url}a failed with status 401`,
      status: 401,
      method: 'GET',
      url: `${url}a`,
    });
  });

  it('keeps the password out of a message, and keeps the message on one line', async () => {
    const fetch = async () => new Response(null, { status: 500 });
    const error = await failureOf(request('http://ann:SECRET@127.0.0.1/a\nb', { fetch }));
    expect(error.message).toBe('GET http://127.0.0.1/a%0Ab failed with status 500');
  });

  it.each([
    [undefined, {}, TypeError, 'input must be a string, URL or Request, but got undefined'],
    [7, {}, TypeError, 'input must be a string, URL or Request, but got 7'],
    ['/', 500, TypeError, 'init must be an object, but got 500'],
    ['/', { timeout: 0 }, RangeError, 'timeout must be a number above 0, up to Infinity, but got 0'],
    ['/', { timeout: '5' }, TypeError, 'timeout must be a number above 0, up to Infinity, but got "5"'],
    ['/', { fetch: true }, TypeError, 'fetch must be a function, but got true'],
    ['/', { scheduler: null }, TypeError, 'scheduler must be an RxJS scheduler, but got null'],
    ['/', { scheduler: { schedule() {} } }, TypeError, 'scheduler must be an RxJS scheduler, but got [object Object]'],
    [
      '/',
      { signal: new AbortController() },
      TypeError,
      'signal must be an AbortSignal, but got [object AbortController]',
    ],
  ])('refuses %p with %p at the call', (input, init, Kind, message) => {
    expectRefusal(() => request(input, init), Kind, `${name}: ${message}`);
  });
});
