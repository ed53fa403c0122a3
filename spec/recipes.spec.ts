import { readFileSync } from 'node:fs';
import { json } from 'node:stream/consumers';
import { lastValueFrom, NEVER, of, Subject, throwError } from 'rxjs';
import { orderedMerge, Pacer } from 'rxjs-steady';
import { loadExample } from './support/loadExample';
import { failureOf, observe, until } from './support/observe';
import { answer, serve, stall } from './support/server';

const recipes = loadExample('recipes');

/** A server that answers only when the test does. */
async function serveByHand() {
  const held = new Map();
  const server = await serve((request, response) => held.set(request.url.slice(1), response));
  const take = async (path) => {
    await until(() => held.has(path));
    const response = held.get(path);
    held.delete(path);
    return response;
  };
  return { server, send: async (path, value) => (await take(path)).end(JSON.stringify(value)) };
}

it('every recipe is run here', () => {
  const source = readFileSync(__filename, 'utf8');
  expect(Object.keys(recipes).filter((name) => !source.includes(`${name}(`))).toEqual([]);
});

it('falls back to a cache, then to built-in data', async () => {
  const { loadTitles } = recipes;
  let status = 200;
  const { url } = await serve((...args) => answer(status, '["Fresh"]')(...args));
  const cache = new Map();
  expect(await lastValueFrom(loadTitles(url, cache))).toEqual(['Fresh']);
  status = 503;
  expect(await lastValueFrom(loadTitles(url, cache))).toEqual(['Fresh']);
  expect(await lastValueFrom(loadTitles(url, new Map()))).toEqual(['Getting started']);
});

it('hedges a slow request, and aborts the loser', async () => {
  const [slow, { server, send }] = [await serve(stall()), await serveByHand()];
  const result = lastValueFrom(recipes.fromFastestMirror([slow.url, server.url], 10));
  await until(() => slow.requests.length);
  await send('', 'second');
  expect(await result).toBe('second');
  await until(() => slow.abandoned);
});

it('loads more as the reader scrolls', async () => {
  const [{ server, send }, nearEnd] = [await serveByHand(), new Subject()];
  const seen = observe(recipes.pages(server.url, nearEnd, new Pacer()));
  nearEnd.next();
  await send('?page=2', ['b']);
  await send('?page=1', ['a']);
  await until(() => seen.values.length === 2);
  expect(server.requests.length).toBe(2);
  nearEnd.next();
  await send('?page=3', []);
  await until(() => seen.completed);
  expect(seen.values).toEqual([['a'], ['b']]);
});

it.each([
  [200, { chapter: 1 }, []],
  [404, { message: 'This chapter does not exist.' }, [404]],
  [503, { message: 'The library is busy. Try again soon.' }, [503]],
  [403, { message: 'This chapter cannot be shown.' }, [403]],
])('shows a friendly message for %d, and logs the detail', async (status, view, logged) => {
  const [{ url }, log] = [await serve(answer(status, '1')), jest.fn()];
  expect(await lastValueFrom(recipes.chapterView(url, log))).toEqual(view);
  expect(log.mock.calls.map(([detail]) => detail.status)).toEqual(logged);
});

it('validates with a schema', async () => {
  const { loadChapter } = recipes;
  const good = await serve(answer(200, '{"title":"Fog","published":"2020-01-01"}'));
  const bad = await serve(answer(200, '{"published":"2020-01-01"}'));
  expect(await lastValueFrom(loadChapter(good.url))).toEqual({ title: 'Fog', published: new Date('2020-01-01') });
  expect((await failureOf(loadChapter(bad.url))).issues).toMatchObject([{ path: ['title'] }]);
  expect(bad.requests.length).toBe(1);
});

it('reports suppressed and uncaught errors in batches that survive a failed send', async () => {
  const batches = [];
  const { url } = await serve(async (request, response) => {
    batches.push((await json(request)).map(({ kind, error }) => `${kind} ${error.message}`));
    response.writeHead(batches.length === 1 ? 503 : 204).end();
  });
  const { onSuppressed, stop } = recipes.startReporting(url, 5);
  observe(
    of(
      NEVER,
      throwError(() => 'lost'),
    ).pipe(orderedMerge({ onSuppressed })),
  ).unsubscribe();
  process.emit('uncaughtExceptionMonitor', new Error('boom'), 'uncaughtException');
  await until(() => batches.length === 2);
  onSuppressed('later');
  await until(() => batches.length === 3).finally(stop);
  expect(batches).toEqual([['suppressed lost', 'error boom'], ['suppressed lost', 'error boom'], ['suppressed later']]);
});
