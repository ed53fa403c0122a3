import { getEventListeners } from 'node:events';
import { firstValueFrom, lastValueFrom, of } from 'rxjs';
import { fetchAs, isTransient } from 'rxjs-steady';
import { failureOf, observe, thrower, unhandledErrorsOf, until } from '../support/observe';
import { answer, serve, stall } from '../support/server';
import { SOURCES } from './sources';

describe.each(SOURCES)('%s', (name, request) => {
  describe('many requests on one signal', () => {
    const fetch = () => new Promise(() => {});

    it('share one listener, which the last to leave takes away', () => {
      const controller = new AbortController();
      const { signal } = controller;
      const listeners = () => getEventListeners(signal, 'abort').length;
      observe(request('/', { fetch, signal })).unsubscribe();
      const [first, ...others] = Array.from({ length: 12 }, () => observe(request('/', { fetch, signal })));
      first.unsubscribe();
      expect(listeners()).toBe(1);
      controller.abort('left');
      expect([first, ...others].map(({ errors }) => errors)).toEqual([[], ...Array(11).fill(['left'])]);
      expect(listeners()).toBe(0);
    });

    it('all fail, though the teardown of one throws', async () => {
      const controller = new AbortController();
      const source = request('/', { fetch, signal: controller.signal });
      source.subscribe({ error() {} }).add(thrower(new Error('teardown')));
      const seen = observe(source);
      expect(await unhandledErrorsOf(() => controller.abort('left'))).toHaveLength(1);
      expect(seen.errors).toEqual(['left']);
    });
  });

  describe("redirect: 'error'", () => {
    it.each([301, 302, 303, 307, 308])('fails for good at a %d, and closes the connection', async (status) => {
      const server = await serve((_, response) => response.writeHead(status, { location: '/' }).write('x'));
      const error = await failureOf(request(`${server.url}?secret`, { redirect: 'error' }));
      expect(error).toBeInstanceOf(TypeError);
      expect(error.message).toBe(`${name}: redirect is "error", and GET ${server.url} was redirected`);
      expect([isTransient(error), server.requests.length]).toEqual([false, 1]);
      await until(() => server.abandoned);
    });

    it("is read from a Request, and knows a browser's hidden redirect", async () => {
      const fetch = async () => ({ ok: false, status: 0, type: 'opaqueredirect' });
      const error = await failureOf(request(new Request('http://127.0.0.1/', { redirect: 'error' }), { fetch }));
      expect(error.message).toMatch(/was redirected$/);
    });

    it.each([
      ['error', 304],
      ['manual', 302],
    ])('is not applied to %p with a %d', async (redirect, status) => {
      expect(await failureOf(request((await serve(answer(status))).url, { redirect }))).toMatchObject({ status });
    });
  });
});

describe('fetchAs', () => {
  async function wasAborted(handler, read, take = lastValueFrom) {
    const spy = jest.fn(fetch);
    const server = await serve(handler);
    await take(fetchAs(server.url, read, { fetch: spy }));
    return { server, isAborted: spy.mock.calls[0][1].signal.aborted };
  }
  const form = answer(200, '1', { 'content-type': 'application/x-www-form-urlencoded' });

  it.each(['arrayBuffer', 'blob', 'bytes', 'formData', 'json', 'text'])('does not abort after %s()', async (method) => {
    // A browser's methods do not go through `getReader`, as Node's do.
    const response = { ok: true, [method]: async () => 1 };
    const fetch = jest.fn(async () => response);
    expect(await firstValueFrom(fetchAs('/', (r) => r[method](), { fetch }))).toBe(1);
    expect(fetch.mock.calls[0][1].signal.aborted).toBe(false);
  });

  it.each([
    ['text()', (response) => response.text()],
    ['the stream', (response) => response.body],
    ['a pipe', (response) => response.body.pipeTo(new WritableStream())],
    [
      'a reader that keeps its lock',
      async (response) => {
        for (const reader = response.body.getReader(); !(await reader.read()).done;);
      },
    ],
  ])('does not abort what was read to its end by %s', async (_, read) => {
    expect((await wasAborted(form, read)).isAborted).toBe(false);
  });

  it.each([
    ['ignores the body', () => of(1)],
    ['does not wait for text()', (response) => (void response.text(), of(1))],
  ])('aborts when read %s', async (_, read) => expect((await wasAborted(stall(), read)).isAborted).toBe(true));

  it('closes the connection when read lets go of the stream half-way', async () => {
    const { server } = await wasAborted(stall(), async ({ body }) => {
      const reader = body.getReader();
      await reader.read();
      reader.releaseLock();
    });
    await until(() => server.abandoned);
    expect(server.abandoned).toBe(1);
  });
});
