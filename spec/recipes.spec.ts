import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { json } from 'node:stream/consumers';
import express from 'express';
import { rateLimit } from 'express-rate-limit';
import { lastValueFrom, NEVER, of, Subject, throwError } from 'rxjs';
import { orderedMerge, Pacer } from 'rxjs-steady';
import { loadExample } from './support/loadExample';
import { failureOf, observe, until } from './support/observe';
import { answer, serve, stall } from './support/server';

const recipe = (name) => loadExample(`recipes/${name}`);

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
  const names = readdirSync(`${__dirname}/../docs/recipes`).map((file) => file.replace('.md', ''));
  expect(names.filter((name) => !source.includes(`recipe('${name}')`))).toEqual([]);
});

it('falls back to a cache, then to built-in data', async () => {
  const { loadTitles } = recipe('fall-back');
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
  const result = lastValueFrom(recipe('hedge').fromFastestMirror([slow.url, server.url], 10));
  await until(() => slow.requests.length);
  await send('', 'second');
  expect(await result).toBe('second');
  await until(() => slow.abandoned);
});

it('loads more as the reader scrolls', async () => {
  const [{ server, send }, nearEnd] = [await serveByHand(), new Subject()];
  const seen = observe(recipe('load-on-scroll').pages(server.url, nearEnd, new Pacer()));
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
  expect(await lastValueFrom(recipe('friendly-message').chapterView(url, log))).toEqual(view);
  expect(log.mock.calls.map(([detail]) => detail.status)).toEqual(logged);
});

it('validates with a schema', async () => {
  const { loadChapter } = recipe('validate');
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
  const { onSuppressed, stop } = recipe('report-errors').startReporting(url, 5);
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

it('copies every record once through a limited server that also fails after it has written', async () => {
  const users = Array.from({ length: 60 }, (_, id) => ({ id, name: `User ${id}` }));
  const [contacts, faults] = [new Map(), []];
  let refusals = 0;
  const app = express();
  const refuse = (_, response) => (refusals++, response.set('retry-after', '1').sendStatus(429));
  // It announces no quota, since the pacer would then keep to that and meet no refusal.
  app.use(rateLimit({ limit: 25, windowMs: 1000, legacyHeaders: false, handler: refuse }));
  app.get('/users', ({ query }, response) => {
    const first = Number(query.after);
    response.json({ items: users.slice(first, first + 20), next: first + 20 < users.length ? `${first + 20}` : null });
  });
  app.post('/contacts', express.json(), ({ body, headers }, response) => {
    const key = headers['idempotency-key'];
    if (contacts.has(key)) return response.json(contacts.get(key));
    contacts.set(key, { contact: body.name });
    if (body.id !== 7 && body.id !== 33) return response.status(201).json(contacts.get(key));
    faults.push(body.id);
    return body.id === 7 ? response.sendStatus(500) : response.destroy();
  });
  const { url } = await serve(app);
  const folder = mkdtempSync(join(tmpdir(), 'rxjs-steady-'));

  try {
    await recipe('copy-records').copyUsers(new URL(url).origin, join(folder, 'log'));
    expect(readFileSync(join(folder, 'log'), 'utf8')).toBe(users.map(({ name }) => `{"contact":"${name}"}\n`).join(''));
  } finally {
    rmSync(folder, { recursive: true });
  }
  expect([...contacts.keys()].sort()).toEqual(users.map(({ id }) => `copy-${id}`).sort());
  expect(faults).toHaveLength(2);
  expect(refusals).toBeGreaterThan(0);
});

describe('the job that copies records', () => {
  const USERS = '{"items":[{"id":1},{"id":2}],"next":""}';
  let file;
  beforeEach(() => (file = join(mkdtempSync(join(tmpdir(), 'rxjs-steady-')), 'log')));
  afterEach(() => rmSync(dirname(file), { recursive: true }));

  it("ends at a last cursor of ''", async () => {
    const { url, requests } = await serve((request, response) => response.end(request.method === 'GET' ? USERS : '1'));
    await recipe('copy-records').copyUsers(new URL(url).origin, file);
    expect([readFileSync(file, 'utf8'), requests.length]).toEqual(['1\n1\n', 3]);
  });

  it('stops when it is aborted while the server does not answer', async () => {
    const server = await serve((request, response) => request.method === 'GET' && response.end(USERS));
    const controller = new AbortController();
    const job = recipe('copy-records').copyUsers(new URL(server.url).origin, file, controller.signal);
    const outcome = job.catch((error) => error);
    await until(() => server.requests.length === 3);
    controller.abort();
    await until(() => server.abandoned === 2);
    expect(await outcome).toMatchObject({ name: 'AbortError' });
  });
});
