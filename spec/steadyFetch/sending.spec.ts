import { Readable } from 'node:stream';
import { Pacer, steadyFetch } from 'rxjs-steady';
import { expectRefusal, observe, thrower } from '../support/observe';
import { answer, refusedUrl } from '../support/server';
import { inTurn, ok, refuse, shown } from './support';

const streamOf = (text: string) => new Blob([text]).stream();

describe('what is sent again', () => {
  it.each([
    ['a GET after a 500', answer(500), {}, {}],
    ['a GET after a cut', (request) => request.socket.destroy(), {}, {}],
    ['a POST after a refusal', refuse(), { method: 'POST' }, {}],
    ['a POST with a key', answer(500), { method: 'POST', headers: [['idempotency-key', '1']] }, {}],
    ['a POST that is said to be idempotent', answer(500), { method: 'POST' }, { idempotent: true }],
    ['a POST whose body says that it is refused', answer(403, '[{"errorCode":"REQUEST_LIMIT_EXCEEDED"}]'), {}, {}],
    ['a GET that times out', () => {}, {}, { timeout: 200 }],
  ])('is %s', async (_, first, init, options) => {
    const server = await inTurn(first, ok);
    expect([await shown(await steadyFetch(options)(server.url, init)), server.requests.length]).toEqual(['200 ok', 2]);
  });

  it.each([
    ['a POST after a 500', 500, { method: 'post' }, {}],
    ['a method that is not known', 500, { method: 'LOCK' }, {}],
    ['a GET that is said not to be idempotent', 503, {}, { idempotent: false }],
    ['a GET after a 404', 404, {}, {}],
  ])('is not %s', async (_, status, init, options) => {
    const server = await inTurn(answer(status, 'no'), ok);
    expect(await shown(await steadyFetch(options)(server.url, init))).toBe(`${status} no`);
  });

  it('is not a POST that timed out, whose request is aborted', async () => {
    const fetch = jest.fn(() => new Promise<Response>(() => {}));
    const call = steadyFetch({ timeout: 5, fetch })('/', { method: 'POST' });
    await expect(call).rejects.toMatchObject({ name: 'RequestTimeoutError', timeout: 5 });
    expect(fetch.mock.calls).toMatchObject([['/', { signal: { aborted: true } }]]);
  });

  it("is what the pacer's callbacks say, which get an HttpError", async () => {
    const server = await inTurn(answer(403, 'denied'), answer(409), ok);
    const pacer = new Pacer({ isRefusal: ({ body }) => body === 'denied', isFailure: ({ status }) => status === 409 });
    const onRetry = jest.fn();
    expect((await steadyFetch({ pacer, onRetry })(server.url)).status).toBe(200);
    expect(onRetry.mock.calls).toMatchObject([403, 409].map((status) => [{ error: { name: 'HttpError', status } }]));
  });
});

describe('a body', () => {
  const put = (body: unknown) => ({ method: 'PUT', body }) as RequestInit;

  it.each([
    ['text', (url) => [url, put('a=1')]],
    ['a Blob', (url) => [new URL(url), put(new Blob(['a=1']))]],
    ["a Request's", (url) => [new Request(url, put('a=1'))]],
    ['that of a Request as init', (url) => [url, new Request(url, put('a=1'))]],
    ["in place of a Request's", (url) => [new Request(url, put('other')), { body: 'a=1' }]],
    ['inherited by init', (url) => [url, Object.create(put('a=1'))]],
  ])('that is %s is sent whole each time', async (_, argsFor) => {
    const server = await inTurn(refuse(), refuse(), ok);
    await steadyFetch()(...(argsFor(server.url) as [string]));
    expect([server.bodies, server.requests[2].method]).toEqual([['a=1', 'a=1', 'a=1'], 'PUT']);
  });

  it.each([
    ['a web stream', (url) => [url, put(streamOf('one'))]],
    ['a Node stream', (url) => [url, put(Readable.from([Buffer.from('one')]))]],
    ['a stream in a Request', (url) => [new Request(url, { ...put(streamOf('one')), duplex: 'half' } as RequestInit)]],
  ])('that is %s is sent once, and its refusal still holds other requests', async (_, argsFor) => {
    const server = await inTurn(refuse(5000), ok);
    const pacer = new Pacer();
    const response = await steadyFetch({ pacer })(...(argsFor(server.url) as [string]));
    expect([await shown(response), server.bodies, pacer.state]).toEqual(['429 slow down', ['one'], 'paused']);
  });

  it.each([
    ['bytes', () => Buffer.from('a=1'), (body) => body.fill(0), 'a=1'],
    ['parameters', () => new URLSearchParams('a=1'), (body) => body.delete('a'), 'a=1'],
    ['a form', () => formOf(new File(['one'], 'a.txt')), (body) => body.delete('a'), 'filename="a.txt"'],
  ])('of %s is sent as it was at the call, and so are the headers and the URL', async (_, make, spoil, expected) => {
    const server = await inTurn(refuse(), ok);
    const [body, headers, url] = [make(), new Headers({ 'x-n': '1' }), new URL(server.url)];
    const call = steadyFetch()(url, { ...put(body), headers });
    spoil(body);
    headers.set('x-n', '2');
    url.pathname = '/other';
    await call;
    expect(server.bodies[1]).toContain(expected);
    expect(server.requests[1]).toMatchObject({ url: '/', headers: { 'x-n': '1' } });
  });

  function formOf(file: File) {
    const form = new FormData();
    form.set('a', file);
    return form;
  }
});

describe('pacers and routes', () => {
  it('are one for each origin, and one for each method and path', async () => {
    const [held, other] = [await inTurn(refuse(5000), ok), await inTurn(ok)];
    const controller = new AbortController();
    let onRetry;
    const refused = new Promise((resolve) => (onRetry = resolve));
    const fetch = steadyFetch({ onRetry });
    const { signal } = controller;
    const first = fetch(`${held.url}a?page=1`, { signal });
    await refused;
    const waiting = Promise.allSettled([first, fetch(`${held.url}a?page=2`, { signal })]);
    await Promise.all([fetch(`${other.url}a`), fetch(`${held.url}b`), fetch(`${held.url}a`, { method: 'PUT' })]);
    controller.abort();
    await waiting;
    const sent = held.requests.map(({ method, url }) => `${method} ${url}`);
    expect(sent.sort()).toEqual(['GET /a?page=1', 'GET /b', 'PUT /a']);
  });

  it('keep to a quota that a success announces, within maxWait', async () => {
    const server = await inTurn(answer(200, '', { ratelimit: 'limit=1, remaining=0, reset=3600' }));
    const fetch = steadyFetch({ pacer: new Pacer({ maxWait: 1000 }) });
    await fetch(server.url);
    await expect(fetch(server.url)).rejects.toMatchObject({ name: 'CircuitOpenError' });
    expect(server.requests).toHaveLength(1);
  });

  it("give up with the network's own error", async () => {
    const call = steadyFetch({ pacer: new Pacer({ patience: 50 }) })(await refusedUrl());
    await expect(call).rejects.toMatchObject({ name: 'TypeError', cause: { code: 'ECONNREFUSED' } });
  });

  it('are not used for a URL that reaches no server', async () => {
    const pacer = new Pacer({ rate: { limit: 1, interval: 3_600_000 } });
    const fetch = steadyFetch({ pacer });
    expect([await shown(await fetch('data:,a')), await shown(await fetch('data:,b'))]).toEqual(['200 a', '200 b']);
  });
});

describe('options', () => {
  it('may come from a function of the request', async () => {
    const server = await inTurn(answer(500), ok);
    const pacer = new Pacer();
    const events = observe(pacer.events$).values;
    const optionsOf = jest.fn(({ headers }) => ({ pacer, route: headers.get('x-route'), idempotent: true }));
    await steadyFetch(optionsOf)(new Request(`${server.url}a?b`, { method: 'post', headers: { 'x-route': 'mine' } }));
    expect(optionsOf.mock.calls).toMatchObject([[{ url: `${server.url}a?b`, method: 'POST' }]]);
    expect(events).toMatchObject([{ type: 'retry', route: 'mine' }]);
    expect((await steadyFetch(() => undefined)(server.url)).status).toBe(200);
  });

  it.each([
    [null, TypeError, 'options must be an object, but got null'],
    [{ pacer: {} }, TypeError, 'pacer must be a Pacer, but got [object Object]'],
    [{ timeout: 0 }, RangeError, 'timeout must be a number above 0, up to Infinity, but got 0'],
    [{ fetch: 1 }, TypeError, 'fetch must be a function, but got 1'],
    [{ maxRetries: -1 }, RangeError, 'maxRetries must be a whole number of 0 or more, but got -1'],
    [{ patience: 1 }, TypeError, '"patience" must be left out, since there is no such option, but got 1'],
    [
      { isSuccess: Boolean },
      TypeError,
      '"isSuccess" must be left out, since there is no such option, but got [object Function]',
    ],
  ])('%p are refused at the call, or by a rejection if a function gives them', async (options, Kind, message) => {
    expectRefusal(() => steadyFetch(options as never), Kind, `steadyFetch: ${message}`);
    await expect(steadyFetch(() => options as never)('/')).rejects.toThrow(`steadyFetch: ${message}`);
  });

  it('reject the call with what a callback throws', async () => {
    const { url } = await inTurn(refuse());
    await expect(steadyFetch(thrower('no'))(url)).rejects.toBe('no');
    await expect(steadyFetch({ onRetry: thrower('no') })(url)).rejects.toBe('no');
  });

  it('default to the global fetch of the moment, unless that is this very function', async () => {
    const { url } = await inTurn(ok);
    const [real, paced] = [globalThis.fetch, steadyFetch()];
    try {
      globalThis.fetch = async () => new Response('mock');
      expect(await shown(await paced(url))).toBe('200 mock');
      globalThis.fetch = paced;
      expect(await shown(await fetch(url))).toBe('200 ok');
    } finally {
      globalThis.fetch = real;
    }
  });
});

it('rejects at once for a mistake in the request, or a fetch that gives no Response', async () => {
  await expect(steadyFetch()('no url')).rejects.toMatchObject({ name: 'TypeError' });
  await expect(steadyFetch({ fetch: async () => undefined })('/')).rejects.toThrow('must be a Response');
});
