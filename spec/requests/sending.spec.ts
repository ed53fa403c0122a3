import { Readable } from 'node:stream';
import { defer, lastValueFrom, retry } from 'rxjs';
import { isTransient, Pacer, retryBackoff, steady } from 'rxjs-steady';
import { expectRefusal, failureOf, observe, settle } from '../support/observe';
import { refusedUrl } from '../support/server';
import { recordingServer, SOURCES } from './sources';

async function* chunks() {
  yield Buffer.from('one ');
  yield Buffer.from('two');
}
const put = (body) => ({ method: 'PUT', duplex: 'half', body });
const retried = (source) => source.pipe(retryBackoff({ initialInterval: 1 }));

describe.each(SOURCES)('%s', (name, request) => {
  describe('a body that can be sent once', () => {
    const spent = `${name}: body is a stream that has been sent already. To retry, use a string or a Blob, or make the stream inside defer`;

    describe.each([
      ['an async generator', chunks],
      ['a web stream', () => new Blob(['one two']).stream()],
      ['a Node stream', () => Readable.from(chunks())],
      ['an iterable that wraps a generator', (inner = chunks()) => ({ [Symbol.asyncIterator]: () => inner })],
    ])('%s', (_, makeBody) => {
      it.each([
        ['the request', (url, body) => request(url, put(body))],
        ['a defer that makes the request anew', (url, body) => defer(() => request(url, put(body)))],
      ])('is not sent again by a retry of %s', async (_, make) => {
        const { url, bodies } = await recordingServer(503);
        const error = await failureOf(retried(make(url, makeBody())));
        expect(bodies()).toEqual(['one two']);
        expect(error).toBeInstanceOf(TypeError);
        expect(error).toMatchObject({ message: spent, cause: { name: 'HttpError', status: 503 } });
        expect(isTransient(error)).toBe(false);
      });

      it.each([429, 503])('is not sent again by steady after a %d', async (status) => {
        const { url, bodies } = await recordingServer(status);
        const error = await failureOf(request(url, put(makeBody())).pipe(steady(new Pacer({ random: () => 0 }))));
        expect(bodies()).toEqual(['one two']);
        expect(error).toMatchObject({ message: spent, cause: { status } });
      });

      it('is sent whole each time if it is made inside defer', async () => {
        const { url, bodies } = await recordingServer(503);
        await lastValueFrom(retried(defer(() => request(url, put(makeBody())))));
        expect(bodies()).toEqual(['one two', 'one two']);
      });
    });

    it.each(['getReader', 'pipe', 'next'])('is known by its %s, and is not read again', async (member) => {
      const body = { [member]() {}, [Symbol.asyncIterator]: chunks };
      const fetch = jest.fn(async () => new Response('1'));
      await lastValueFrom(request('/', { ...put(body), fetch }));
      const error = await failureOf(request('/', { ...put(body), fetch }));
      expect(error.message).toBe(spent);
      expect(error).not.toHaveProperty('cause');
      expect(fetch.mock.calls.map(([, init]) => init.body)).toEqual([body]);
    });

    it('is not resumed where a failed attempt left it', async () => {
      const inner = chunks();
      const fetch = jest.fn(
        async (_, { body }) => (await body[Symbol.asyncIterator]().next(), new Response('', { status: 503 })),
      );
      const error = await failureOf(retried(request('/', { ...put({ [Symbol.asyncIterator]: () => inner }), fetch })));
      expect([error.message, fetch.mock.calls.length]).toEqual([spent, 1]);
    });

    it('keeps the first failure as the cause, however often it is tried', async () => {
      const error = await failureOf(request(await refusedUrl(), put(Object.freeze(chunks()))).pipe(retry(3)));
      expect(error).toMatchObject({ message: spent, cause: { name: 'NetworkError' } });
      expect(isTransient(error)).toBe(false);
    });

    it('is not spent by a subscription that sends nothing', async () => {
      const { url, bodies } = await recordingServer();
      const body = chunks();
      await failureOf(request(url, { ...put(body), signal: AbortSignal.abort() }));
      await lastValueFrom(request(url, put(body)));
      expect(bodies()).toEqual(['one two']);
    });

    it('is refused where the platform would send its name', () => {
      const stringifying = jest.spyOn(globalThis, 'Request').mockImplementation((_, { body }) => ({
        headers: new Headers('getReader' in body ? {} : { 'content-type': 'text/plain' }),
      }));
      try {
        const expected =
          'of a kind that fetch can send on this platform, such as a Blob, but got [object AsyncGenerator]';
        expectRefusal(() => request('/', put(chunks())), TypeError, `${name}: body must be ${expected}`);
        request('/', put(new ReadableStream()));
        request('/', { ...put(chunks()), fetch });
      } finally {
        stringifying.mockRestore();
      }
    });
  });

  describe('what is sent again', () => {
    it.each([
      ['an iterable that starts afresh', (url) => [url, put({ [Symbol.asyncIterator]: chunks })]],
      ['a Request with a stream', (url) => [new Request(url, put(chunks()))]],
      ['a Request given as init', (url) => [url, new Request(url, put(chunks()))]],
    ])('%s goes whole each time', async (_, toArgs) => {
      const { url, bodies } = await recordingServer(503, 503);
      await lastValueFrom(retried(request(...toArgs(url))));
      expect(bodies()).toEqual(['one two', 'one two', 'one two']);
    });

    it('an empty iterable goes each time', async () => {
      const { url, bodies } = await recordingServer(503);
      await lastValueFrom(retried(request(url, put({ async *[Symbol.asyncIterator]() {} }))));
      expect(bodies()).toEqual(['', '']);
    });

    it('headers from an iterator go each time', async () => {
      const { url, sent } = await recordingServer(503);
      await lastValueFrom(retried(request(url, { headers: new Map([['x-id', '7']]).entries() })));
      expect(sent).toMatchObject([{ id: '7' }, { id: '7' }]);
    });

    it('a Request holds its latest clone, and shows nothing of it', async () => {
      const original = new Request('http://127.0.0.1/', put('hi'));
      const before = { ...original };
      const fetch = jest.fn(async () => new Response('1'));
      await lastValueFrom(request(original, { fetch }));
      await lastValueFrom(request(original, { fetch }));
      expect(original[Symbol.for('rxjs-steady.clones')].latest).toBe(fetch.mock.calls[1][0]);
      expect(Reflect.ownKeys({ ...original })).toEqual(Reflect.ownKeys(before));
    });
  });

  describe('init', () => {
    it('may be a Request', async () => {
      const { url, sent } = await recordingServer();
      await lastValueFrom(request(url, new Request(`${url}other`, { method: 'DELETE', headers: { 'x-id': '7' } })));
      expect(sent).toEqual([{ method: 'DELETE', id: '7', body: '' }]);
    });

    it('gives fetch all the options of a Request', () => {
      const options = {
        ...{ method: 'HEAD', mode: 'same-origin', credentials: 'omit', cache: 'no-store', redirect: 'manual' },
        ...{ referrer: '', referrerPolicy: 'origin', integrity: 'sha256-a', keepalive: true, duplex: 'half' },
      };
      const spy = jest.spyOn(globalThis, 'fetch').mockReturnValue(new Promise(() => {}));
      observe(request('/', new Request('http://127.0.0.1/', options)));
      // As a service worker in Firefox sees them.
      observe(request('/', Object.create({ clone() {}, method: 'GET', mode: 'navigate', priority: 'low' })));
      observe(request('/', Object.create({ clone() {}, method: 'HEAD' })));
      const inits = spy.mock.calls.map(([, init]) => init);
      spy.mockRestore();
      expect(inits).toMatchObject([options, { mode: 'same-origin', priority: 'low', body: null }, { body: null }]);
    });

    it('sends nothing for a subscriber that left while the body of a Request was copied', async () => {
      const spy = jest.spyOn(globalThis, 'fetch');
      observe(request('/', new Request('http://127.0.0.1/', put('hi')))).unsubscribe();
      await settle();
      const { calls } = spy.mock;
      spy.mockRestore();
      expect(calls).toEqual([]);
    });

    it('may inherit its options', async () => {
      const { url, sent } = await recordingServer();
      const spy = jest.fn(fetch);
      await lastValueFrom(request(url, Object.create({ method: 'PATCH', json: 1, fetch: spy })));
      expect(sent).toMatchObject([{ method: 'PATCH', body: '1' }]);
      expect(Object.keys(spy.mock.calls[0][1]).sort()).toEqual(['body', 'headers', 'method', 'signal']);
    });
  });

  it.each(['timeout', 'scheduler', 'body', ...(name === 'fetchJson' ? ['maxBodyBytes', 'schema', 'parse'] : [])])(
    'checks an inherited %s',
    (option) => expect(() => request('/', Object.create({ [option]: {} }))).toThrow(`${name}: ${option} must be`),
  );

  describe('an object as body', () => {
    it.each([
      [{ a: 1 }, 'Object'],
      [{ append: 1, slice: 1, pipe: 1 }, 'Object'],
      [new (class Order {})(), 'Object'],
      [Object.create(null), 'Object'],
      [[1, [{ a: 1 }]], 'Array'],
    ])('%p is refused', (body, tag) => {
      const expected = `text, bytes, a form or a stream (to send JSON, use the option json), but got [object ${tag}]`;
      expectRefusal(() => request('/', put(body)), TypeError, `${name}: body must be ${expected}`);
    });

    it.each([
      ['[object Object]', '[object Object]'],
      [{ toString: () => 'mine' }, 'mine'],
      [[1, 2], '1,2'],
      [new URLSearchParams({ a: '1' }), 'a=1'],
      [new Uint8Array([104, 105]), 'hi'],
      [null, ''],
    ])('%p is still sent', async (body, expected) => {
      const { url, bodies } = await recordingServer();
      await lastValueFrom(request(url, put(body)));
      expect(bodies()).toEqual([expected]);
    });

    it.each(['append', 'slice', 'pipe', 'getReader'])("a polyfill's, with %s, reaches fetch", (member) => {
      const [body, fetch] = [{ [member]() {} }, jest.fn(() => new Promise(() => {}))];
      observe(request('/', { ...put(body), fetch }));
      expect(fetch.mock.calls[0][1].body).toBe(body);
    });
  });

  describe('json', () => {
    const type = 'application/json';

    it.each([{ text: 'é' }, {}, [], null, 0, false, '', new Date(0)])('posts %p', async (...[json]) => {
      const { url, sent } = await recordingServer();
      await lastValueFrom(request(url, { json }));
      expect(sent).toEqual([{ method: 'POST', type, body: JSON.stringify(json) }]);
    });

    it.each([
      ['a method', (url) => [url, { method: 'PUT', body: null }], { method: 'PUT', type }],
      ['a content type', (url) => [url, { headers: [['Content-Type', 'a/b+json']] }], { type: 'a/b+json' }],
      ['a bare Request', (url) => [new Request(url, { headers: { 'x-id': '7' } })], { method: 'POST', id: '7', type }],
      ["a Request's method", (url) => [new Request(url, { method: 'PATCH' })], { method: 'PATCH' }],
    ])('goes with %s', async (_, toArgs, expected) => {
      const { url, sent } = await recordingServer();
      const [input, init] = toArgs(url);
      await lastValueFrom(request(input, { ...init, json: [1] }));
      expect(sent).toMatchObject([{ ...expected, body: '[1]' }]);
    });

    it("is taken as it is at the call, leaves the caller's headers alone, and names POST in an error", async () => {
      const { url, bodies } = await recordingServer(503, 400);
      const [json, headers] = [[1], new Headers()];
      const source = request(url, { json, headers });
      json.push(2);
      expect(await failureOf(retried(source))).toMatchObject({ method: 'POST', status: 400 });
      expect([bodies(), [...headers]]).toEqual([['[1]', '[1]'], []]);
    });

    it.each([
      [{ json: 1, body: '' }, 'body must be left out when json is given, but got [object String]'],
      [{ json: 1, body: 'password=secret' }, 'body must be left out when json is given, but got [object String]'],
      [{ json: () => {} }, 'json must be a value that JSON can hold, but got [object Function]'],
      [{ json: new Map([[1, 2]]) }, 'json must be a value that JSON can hold, but got [object Map]'],
      [{ json: Promise.resolve(1) }, 'json must be a value, and not a promise of one, but got [object Promise]'],
    ])('refuses %p at the call', (init, message) => {
      expectRefusal(() => request('/', init), TypeError, `${name}: ${message}`);
    });

    it('refuses a BigInt, with the cause', () => {
      const message = `${name}: json must be a value that JSON can hold, with no cycle or BigInt`;
      const cause = expect.objectContaining({ message: expect.stringContaining('BigInt') });
      expect(() => request('/', { json: [1n] })).toThrow(
        expect.objectContaining({ name: 'TypeError', message, cause }),
      );
    });

    it('is refused beside the body of a Request', () => {
      expect(() => request(new Request('http://127.0.0.1/', put('hi')), { json: 1 })).toThrow('body must be left out');
    });
  });
});
