import { lastValueFrom, NEVER, Observable, of, take, toArray } from 'rxjs';
import { fetchAs } from 'rxjs-steady';
import { expectRefusal, failureOf, observe, settle, thrower, until } from './support/observe';
import { answer, endless, serve, stall } from './support/server';

describe('fetchAs', () => {
  it.each([null, {}])('can be left when the body is %j, which has no cancel', async (body) => {
    const seen = observe(fetchAs('/', () => NEVER, { fetch: async () => ({ ok: true, body }) as Response }));
    await settle();
    expect(seen.unsubscribe).not.toThrow();
  });

  it('emits text, a blob, or the chunks of a stream', async () => {
    const { url } = await serve(answer(200, 'hello'));
    const all = (read) => lastValueFrom(fetchAs(url, read).pipe(toArray()));
    expect(await all((response) => response.text())).toEqual(['hello']);
    expect((await all((response) => response.blob()))[0].size).toBe(5);
    expect(Buffer.concat(await all((response) => response.body)).toString()).toBe('hello');
  });

  it.each([
    ['ignores the body', (response) => of(response.status)],
    ['reads one chunk and keeps the lock', (response) => response.body.getReader().read()],
    ['streams to a consumer that leaves', (response) => response.body],
  ])('closes the connection when read %s', async (_, read) => {
    const server = await serve(endless());
    await lastValueFrom(fetchAs(server.url, read).pipe(take(1)));
    await until(() => server.abandoned);
    expect(server.abandoned).toBe(1);
  });

  it("passes on read's own TypeError unchanged, and closes the connection", async () => {
    const server = await serve(stall());
    const mistake = new TypeError('response.txet is not a function');
    expect(await failureOf(fetchAs(server.url, thrower(mistake)))).toBe(mistake);
    expect(await failureOf(fetchAs(server.url, async () => thrower(mistake)()))).toBe(mistake);
    await until(() => server.abandoned === 2);
  });

  it('unsubscribes from what read returned', async () => {
    const { url } = await serve(stall());
    const [subscribed, tornDown] = [jest.fn(), jest.fn()];
    const seen = observe(fetchAs(url, () => new Observable(() => (subscribed(), tornDown))));
    await until(() => subscribed.mock.calls.length);
    seen.unsubscribe();
    expect(tornDown).toHaveBeenCalledTimes(1);
  });

  it('leaves no promise unhandled when read itself unsubscribes', async () => {
    const { url } = await serve(stall());
    const promise = Promise.resolve();
    const handled = jest.spyOn(promise, 'catch');
    const seen = observe(fetchAs(url, () => (seen.unsubscribe(), promise)));
    await until(() => handled.mock.calls.length);
    expect(seen.values).toEqual([]);
  });

  it('does not call read for an error status', async () => {
    const read = jest.fn(() => NEVER);
    expect(await failureOf(fetchAs((await serve(answer(404))).url, read))).toMatchObject({ status: 404 });
    expect(read).not.toHaveBeenCalled();
  });

  it('refuses a read that is not a function', () => {
    expectRefusal(() => fetchAs('/', 'text'), TypeError, 'fetchAs: read must be a function, but got "text"');
  });
});
