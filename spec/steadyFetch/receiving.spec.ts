import { getEventListeners } from 'node:events';
import { Subscription } from 'rxjs';
import { Pacer, steadyFetch } from 'rxjs-steady';
import { deferred, until } from '../support/observe';
import { answer, endless, stall } from '../support/server';
import { inTurn, ok, refuse, shown, THROTTLED } from './support';

const firstChunkOf = async ({ body }: Response) => Buffer.from((await body.getReader().read()).value).toString();

describe('the response', () => {
  it('is the last one when the pacer gives up, with its body unread', async () => {
    const { url } = await inTurn(answer(503, 'first'), answer(503, 'last'));
    const response = await steadyFetch({ pacer: new Pacer({ patience: 300 }) })(url);
    expect([response.url, response.bodyUsed, await shown(response)]).toEqual([url, false, '503 last']);
  });

  it.each([
    [404, 'no'],
    [200, '{"data":{}}'],
  ])('is the very one that fetch gave, for a %i whose body it has looked at', async (status, body) => {
    const response = new Response(body, { status });
    expect(await steadyFetch({ fetch: async () => response })('/graphql')).toBe(response);
  });

  it('is whole if its body is longer than the copy', async () => {
    const body = 'x'.repeat(1_000_000);
    const { url } = await inTurn(answer(400, body));
    const response = await steadyFetch()(url);
    expect((await response.text()) === body).toBe(true);
  });

  it('is cancelled if it is discarded', async () => {
    const server = await inTurn(endless(500), ok);
    await steadyFetch()(server.url);
    await until(() => server.abandoned === 1);
  });

  it('is cancelled if it comes after the call has ended', async () => {
    const late = deferred<Response>();
    await expect(steadyFetch({ timeout: 1, fetch: () => late.promise })('/', { method: 'POST' })).rejects.toThrow();
    const response = new Response('late');
    late.resolve(response);
    await until(() => response.bodyUsed);
  });

  it('still streams after the timeout, which ends with the headers', async () => {
    const { url } = await inTurn((_, response) => response.write('a', () => setTimeout(() => response.end('b'), 300)));
    expect(await shown(await steadyFetch({ timeout: 200, maxRetries: 0 })(url))).toBe('200 ab');
  });
});

describe('a 200 that holds only a throttling error', () => {
  it.each([
    ['graphql', {}],
    ['admin/api/graphql.json', {}],
    ['api', { 'content-type': 'application/graphql-response+json' }],
  ])('is a refusal at /%s with %p', async (path, headers) => {
    const server = await inTurn(answer(200, THROTTLED, headers), answer(200, '{"data":{}}', headers));
    expect(await shown(await steadyFetch()(server.url + path, { method: 'POST' }))).toBe('200 {"data":{}}');
  });

  it('is not sought at any other endpoint', async () => {
    const { url } = await inTurn(answer(200, THROTTLED), ok);
    expect(await shown(await steadyFetch()(url))).toBe(`200 ${THROTTLED}`);
  });

  it("is the caller's when the pacer gives up", async () => {
    const { url } = await inTurn(answer(200, THROTTLED, { 'retry-after': 600 }));
    expect(await shown(await steadyFetch()(`${url}graphql`))).toBe(`200 ${THROTTLED}`);
  });
});

describe('a stream is not held up', () => {
  /** Its time stands still, so a wait for the body would never end. */
  const frozen = { now: () => 0, schedule: () => new Subscription() };

  it.each([
    ['at a plain endpoint', '', 200, 'application/json', '{"errors":'],
    ['of events from GraphQL', 'graphql', 200, 'text/event-stream', '{'],
    ['of data from GraphQL', 'graphql', 200, 'application/json', '{"data":{'],
    ['of events with an error status', '', 404, 'text/event-stream', 'a'],
  ])('%s', async (_, path, status, type, start) => {
    const { url } = await inTurn((_, response) => response.writeHead(status, { 'content-type': type }).write(start));
    const fetch = steadyFetch({ pacer: new Pacer({ scheduler: frozen }) });
    expect(await firstChunkOf(await fetch(url + path))).toBe(start);
  });
});

describe('a hostile answer', () => {
  it('with a body that never ends has only a bounded copy of it read', async () => {
    let pulled = 0;
    const body = new ReadableStream({ pull: (to) => (pulled++, to.enqueue(new Uint8Array(1024).fill(123))) });
    const response = await steadyFetch({ fetch: async () => new Response(body, { status: 400 }) })('/');
    expect([pulled < 70, await firstChunkOf(response)]).toEqual([true, '{'.repeat(1024)]);
  });

  it('with a body that stalls costs a second', async () => {
    const { url } = await inTurn(stall(400));
    expect(await firstChunkOf(await steadyFetch()(url))).toBe('{"a":');
  });

  it.each([
    ['a wait of 400 digits', { 'retry-after': '9'.repeat(400) }, ''],
    ['a reset in 31 years', { 'x-ratelimit-remaining': 0, 'x-ratelimit-reset': 999_999_999 }, ''],
    ['a huge wait in its body', {}, '{"retry_after":99999999999}'],
  ])('with %s cannot cause a wait beyond maxWait', async (_, headers, body) => {
    const server = await inTurn(answer(429, body, headers));
    expect((await steadyFetch({ pacer: new Pacer({ maxWait: 1000 }) })(server.url)).status).toBe(429);
    expect(server.requests).toHaveLength(1);
  });
});

it('passes an abort on beside a timeout, though the platform has no AbortSignal.any', async () => {
  const { any } = AbortSignal;
  const controller = new AbortController();
  const fetch = jest.fn(() => new Promise<Response>(() => {}));
  AbortSignal.any = undefined;
  const call = steadyFetch({ timeout: 20_000, fetch })('/', { signal: controller.signal });
  AbortSignal.any = any;
  controller.abort('left');
  await expect(call).rejects.toBe('left');
  expect(fetch.mock.calls).toMatchObject([['/', { signal: { reason: 'left' } }]]);
});

describe.each([{}, { timeout: 20_000 }])('an abort, with %p,', (options) => {
  it('sends nothing if it came first', async () => {
    const fetch = jest.fn();
    await expect(steadyFetch({ ...options, fetch })('/', { signal: AbortSignal.abort('left') })).rejects.toBe('left');
    expect(fetch).not.toHaveBeenCalled();
  });

  it.each([
    ['for the headers', () => {}],
    ['for the body of an error', stall(500)],
  ])('ends the wait %s, and closes the connection', async (_, first) => {
    const server = await inTurn(first);
    const controller = new AbortController();
    const call = steadyFetch(options)(new Request(server.url, { signal: controller.signal }));
    await until(() => server.bodies.length);
    await new Promise((resolve) => setTimeout(resolve, 30));
    controller.abort('left');
    await expect(call).rejects.toBe('left');
    await until(() => server.abandoned === 1);
    expect(server.requests).toHaveLength(1);
  });

  it('ends the wait for a retry, cancels the kept response and leaves no listener', async () => {
    const controller = new AbortController();
    const { signal } = controller;
    const refusal = new Response('no', { status: 429, headers: { 'retry-after': '60' } });
    const onRetry = () => void setTimeout(() => controller.abort('left'));
    await expect(steadyFetch({ ...options, onRetry, fetch: async () => refusal })('/', { signal })).rejects.toBe(
      'left',
    );
    expect([refusal.bodyUsed, getEventListeners(signal, 'abort')]).toEqual([true, []]);
  });

  it('still ends the body after the call has resolved', async () => {
    const { url } = await inTurn(refuse(), stall());
    const controller = new AbortController();
    const text = (await steadyFetch(options)(url, { signal: controller.signal })).text();
    controller.abort();
    await expect(text).rejects.toMatchObject({ name: 'AbortError' });
  });

  it("is heard from a polyfill's signal, which has no reason", async () => {
    const { url } = await inTurn(refuse(60_000));
    const signal = Object.assign(new EventTarget(), { aborted: false }) as AbortSignal;
    const onRetry = () => void signal.dispatchEvent(new Event('abort'));
    await expect(steadyFetch({ ...options, onRetry })(url, { signal })).rejects.toMatchObject({ name: 'AbortError' });
  });
});
