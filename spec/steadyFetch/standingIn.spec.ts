// What `steadyFetch` hands to `fetch`, and takes from it, on platforms and clients other than Node's own.
import { getEventListeners } from 'node:events';
import { asyncScheduler, Subscription } from 'rxjs';
import { Pacer, steadyFetch } from 'rxjs-steady';
import { observe } from '../support/observe';
import { THROTTLED } from './support';

/** A `fetch` that gives these responses in turn, and then successes. */
const giving = (...responses: unknown[]) =>
  jest.fn().mockImplementation(async () => responses.shift() ?? new Response('ok'));
const refusal = () => new Response(null, { status: 429, headers: { 'retry-after-ms': '1' } });

describe('fetch is given', () => {
  it('no option that the caller left out', async () => {
    const fetch = giving();
    await steadyFetch({ fetch })('/a');
    expect(fetch.mock.calls).toStrictEqual([['/a', {}]]);
  });

  it("the caller's own signal where there is no timeout", async () => {
    const [fetch, { signal }] = [giving(), new AbortController()];
    await steadyFetch({ fetch })('/', { signal });
    expect(fetch.mock.calls[0][1].signal).toBe(signal);
  });

  it('plain headers and a buffer as they were at the call', async () => {
    const fetch = giving(refusal());
    const [headers, bytes] = [{ 'x-n': '1' }, new Uint8Array([1])];
    const call = steadyFetch({ fetch })('/', { method: 'PUT', headers, body: bytes.buffer });
    headers['x-n'] = '2';
    bytes[0] = 2;
    await call;
    const [, init] = fetch.mock.calls[1];
    expect([init.headers, [...new Uint8Array(init.body)]]).toEqual([{ 'x-n': '1' }, [1]]);
  });

  it('a form that cannot be listed as it is', async () => {
    const [fetch, body] = [giving(), Object.assign(new FormData(), { forEach: undefined })];
    await steadyFetch({ fetch })('/', { method: 'POST', body });
    expect(fetch.mock.calls[0][1].body).toBe(body);
  });

  it("a Request's referrer, which it would otherwise reset", async () => {
    const referring = { referrer: 'http://localhost/from', referrerPolicy: 'origin' } as const;
    const fetch = giving();
    await steadyFetch({ fetch })(new Request('http://localhost/', referring));
    expect(fetch.mock.calls[0][1]).toMatchObject(referring);
  });

  it("a stream in place of a Request's text only once", async () => {
    const fetch = giving(refusal());
    const request = new Request('http://localhost/', { method: 'PUT', body: 'text' });
    expect((await steadyFetch({ fetch })(request, { body: new Blob(['a']).stream() })).status).toBe(429);
  });
});

describe('a relative URL', () => {
  it.each([
    ['a page', { document: { baseURI: 'http://localhost/base/' }, location: { href: 'http://localhost/page/' } }],
    ['a worker', { location: { href: 'http://localhost/base/' } }],
  ])('is resolved as in %s', async (_, globals) => {
    const optionsOf = jest.fn(() => ({ fetch: giving() }));
    Object.assign(globalThis, globals);
    const call = steadyFetch(optionsOf)('a?b');
    for (const name in globals) delete globalThis[name];
    await call;
    expect(optionsOf.mock.calls).toMatchObject([[{ url: 'http://localhost/base/a?b' }]]);
  });

  it.each(['/a?b', '/a#b', 'metadata:/a'])('such as %s is paced, by its path', async (url) => {
    const pacer = new Pacer();
    const events = observe(pacer.events$).values;
    await steadyFetch({ pacer, fetch: giving(refusal()) })(url);
    expect(events).toContainEqual(expect.objectContaining({ type: 'retry', route: 'GET /a' }));
  });
});

describe("a polyfill's signal", () => {
  const polyfill = (aborted: boolean) => Object.assign(new EventTarget(), { aborted }) as AbortSignal;

  it('that has aborted lets nothing be sent', async () => {
    const fetch = giving();
    await expect(steadyFetch({ fetch })('/', { signal: polyfill(true) })).rejects.toMatchObject({ name: 'AbortError' });
    expect(fetch).not.toHaveBeenCalled();
  });

  it('gets one listener however many requests share it, and none once it has aborted', async () => {
    const [fetch, signal] = [steadyFetch({ fetch: giving() }), polyfill(false)];
    await Promise.all([fetch('/', { signal }), fetch('/', { signal })]);
    expect(getEventListeners(signal, 'abort')).toHaveLength(1);
    signal.dispatchEvent(new Event('abort'));
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });
});

describe('a body', () => {
  it.each([
    [201, THROTTLED],
    [304, null],
  ])('is not looked at in a %i', async (status, body) => {
    const response = new Response(body, { status });
    const clone = jest.spyOn(response, 'clone');
    expect(await steadyFetch({ fetch: giving(response) })('/graphql')).toBe(response);
    expect(clone).not.toHaveBeenCalled();
  });

  it.each([['{ "data" : {'], ['{"data":['], ['['], [' [']])('that begins with %j is not waited for', async (start) => {
    const frozen = { now: () => 0, schedule: () => new Subscription() };
    const response = new Response(new ReadableStream({ start: (to) => to.enqueue(Buffer.from(start)) }));
    const fetch = steadyFetch({ pacer: new Pacer({ scheduler: frozen }), fetch: giving(response) });
    expect(await fetch('/graphql')).toBe(response);
  });

  it('of a 400 may make a refusal of it', async () => {
    const refused = Response.json({ error: { code: 4, type: 'OAuthException' }, id: 1 }, { status: 400 });
    expect((await steadyFetch({ fetch: giving(refused) })('/', { method: 'POST' })).status).toBe(200);
  });

  it('that is cut in the middle of a character is still read in its charset', async () => {
    const isRefusal = jest.fn(() => false);
    const text = new Response(`a${'é'.repeat(40_000)}`, { status: 400 });
    await steadyFetch({ pacer: new Pacer({ isRefusal }), fetch: giving(text) })('/');
    expect(isRefusal.mock.calls).toMatchObject([[{ body: expect.stringMatching(/^aé+$/) }]]);
  });

  it('of an error is read without the timeout, which ends with the headers', async () => {
    jest.useFakeTimers({ doNotFake: ['nextTick', 'queueMicrotask'] });
    try {
      const slow = new ReadableStream({ start: (to) => void asyncScheduler.schedule(() => to.close(), 500) });
      const fetch = giving(new Response(slow, { status: 404 }));
      const call = steadyFetch({ timeout: 100, fetch })('/', { method: 'POST' }).catch((error) => error);
      await jest.advanceTimersByTimeAsync(500);
      expect(await call).toMatchObject({ status: 404 });
    } finally {
      jest.useRealTimers();
    }
  });
});

it('tells the pacer of no failure for a success whose body it has looked at', async () => {
  const isRefusal = jest.fn(() => false);
  const fetch = giving(Response.json({ errors: [{ message: 'No such field' }] }));
  await steadyFetch({ pacer: new Pacer({ isRefusal }), fetch })('/graphql');
  expect(isRefusal).not.toHaveBeenCalled();
});

it.each([
  [{}, { signal: {} }, 'signal must be an AbortSignal, but got [object Object]'],
  [{}, 'POST', 'init must be an object, but got "POST"'],
  [{ fetch: giving({ status: 200 }) }, {}, 'the result of fetch must be a Response, but got [object Object]'],
  [async () => ({}), {}, 'options must'],
])('names what is wrong with %p and %p', async (options, init, message) => {
  await expect(steadyFetch(options)('/', init)).rejects.toThrow(`steadyFetch: ${message}`);
});
