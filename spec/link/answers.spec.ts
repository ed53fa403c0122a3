import { PassThrough } from 'node:stream';
import { defer, delay, filter, forkJoin, lastValueFrom, map, of, switchMap, toArray } from 'rxjs';
import { fetchAs, fetchJson, HttpError, Pacer, steady } from 'rxjs-steady';
import { z } from 'zod';
import { run } from '../../marble-tests/run';
import { failureOf, observe, thrower, until } from '../support/observe';
import { answer, serve, stall } from '../support/server';

const THROTTLED = { errors: [{ extensions: { code: 'THROTTLED' } }] };
const DATA = { data: { id: 1 } };
const response = (status: number, headers = {}, more = {}) => ({ status, headers, ...more });
const inTurn = (...answers) => serve((request, reply) => (answers[1] ? answers.shift() : answers[0])(request, reply));
const json = (body: unknown, headers = {}) => answer(200, JSON.stringify(body), headers);

/** A source that gives these values, one for each subscription, and then the last again. */
const giving = (...values: unknown[]) => defer(() => of(values.length > 1 ? values.shift() : values[0]));

describe('a refusal that comes as a value', () => {
  it.each([
    ['a response', response(429, { 'retry-after-ms': '9' })],
    ['a 200 with a throttling body', response(200, { 'retry-after-ms': '9' }, { data: THROTTLED })],
  ])('as %s waits as told, and is sent again though it is a write', (_, refusal) => {
    run(({ expectObservable }) => {
      expectObservable(giving(refusal, 'a').pipe(steady(new Pacer(), { idempotent: false }))).toBe('9ms (a|)');
    });
  });

  it('is given to the caller when the pacer gives up', () => {
    run(({ expectObservable }) => {
      const r = response(429, { 'retry-after': '600' });
      expectObservable(giving(r).pipe(steady(new Pacer()))).toBe('(r|)', { r });
    });
  });

  it('is the last of them that the caller gets', async () => {
    const sent = [];
    const source = defer(() => of(sent[sent.push({ ...THROTTLED }) - 1]));
    expect(await lastValueFrom(source.pipe(steady(new Pacer({ patience: 80 }))))).toBe(sent.at(-1));
    expect(sent.length).toBeGreaterThan(1);
  });

  it('reaches callbacks as an error with the facts of the answer', () => {
    const refusal = response(403, {}, { data: 'slow down' });
    const heard = [];
    run(({ expectObservable }) => {
      const isRefusal = (error) => error.response.data === 'slow down';
      const pacer = new Pacer({ isRefusal, retryAfter: (error) => error.body.length });
      const onRetry = ({ error }) => heard.push(error);
      expectObservable(giving(refusal, 'a').pipe(steady(pacer, { onRetry }))).toBe('9ms (a|)');
    });
    expect(heard).toEqual([expect.any(Error)]);
    expect(heard[0]).toMatchObject({ status: 403, headers: refusal.headers, response: refusal });
  });

  it.each([
    [response(429), 'The server answered with status 429'],
    [THROTTLED, 'The server refused the call'],
  ])('as %j is told to callbacks in words too', (refusal, message) => {
    const onRetry = jest.fn();
    observe(giving(refusal, 'a').pipe(steady(new Pacer(), { onRetry }))).unsubscribe();
    expect(onRetry.mock.calls[0][0].error.message).toBe(message);
  });

  it.each([
    [399, 0],
    [400, 1],
  ])("with a status of %d is put to the user's isRefusal %d times", (status, times) => {
    const isRefusal = jest.fn(() => false);
    observe(of(response(status)).pipe(steady(new Pacer({ isRefusal }))));
    expect(isRefusal).toHaveBeenCalledTimes(times);
  });

  it('has a Node stream for a body destroyed with no error left unheard', () => {
    const body = new PassThrough();
    observe(giving(response(429, { 'retry-after': '5' }, { body })).pipe(steady(new Pacer()))).unsubscribe();
    expect([body.destroyed, body.listenerCount('error')]).toEqual([true, 1]);
  });

  it('fails the call with what a callback throws, and frees its seat and its body', () => {
    const pacer = new Pacer({ isRefusal: thrower('no') });
    const body = new PassThrough();
    expect(observe(giving(response(429, {}, { body })).pipe(steady(pacer))).errors).toEqual(['no']);
    expect([pacer.snapshot().running, body.destroyed]).toEqual([0, true]);
  });

  it('has its body cancelled if it is a Response that is not delivered', async () => {
    const server = await inTurn(stall(429), json(DATA));
    const last = await lastValueFrom(defer(() => fetch(server.url)).pipe(steady(new Pacer())));
    expect(await last.json()).toEqual(DATA);
    await until(() => server.abandoned === 1);
  });

  it('has its body cancelled if the subscriber leaves during the wait', () => {
    const refusal = new Response('no', { status: 429, headers: { 'retry-after': '5' } });
    observe(giving(refusal).pipe(steady(new Pacer()))).unsubscribe();
    expect(refusal.bodyUsed).toBe(true);
  });

  it('keeps its body if it is delivered', async () => {
    const server = await inTurn(answer(429, 'no'));
    const last = await lastValueFrom(defer(() => fetch(server.url)).pipe(steady(new Pacer({ patience: 80 }))));
    expect([last.status, await last.text()]).toEqual([429, 'no']);
  });

  it('does not repeat a write that came before it', async () => {
    const server = await inTurn(json(DATA));
    const both = fetchJson(server.url, { json: 1 }).pipe(switchMap(() => giving(response(429))));
    expect(await lastValueFrom(both.pipe(steady(new Pacer({ patience: 80 }))))).toEqual(response(429));
    expect(server.requests).toHaveLength(1);
  });
});

describe('any other value', () => {
  it.each([
    ['a 500 that is said to be idempotent', response(500), { idempotent: true }],
    ...['get', 'head', 'options', 'trace', 'query', 'put', 'delete'].map(
      (method) => [`a 500 that names ${method}`, response(500, {}, { config: { method } }), {}] as const,
    ),
  ])('is sent again if it is %s', async (_, value, options) => {
    expect(await lastValueFrom(giving(value, 'a').pipe(steady(new Pacer(), options)))).toBe('a');
  });

  it.each([
    ['a 503 whose method is not known', response(503), {}],
    ['a 500 that names a POST', response(500, {}, { config: { method: 'post' } }), {}],
    ['a 404', response(404), { idempotent: true }],
    ['a record with more fields than a response has', response(429, { 'retry-after': '5' }, { id: 7 }), {}],
    ['a line of an access log', response(500, {}, { method: 'GET', time: 1 }), {}],
    ['a body with data beside its errors', { ...THROTTLED, ...DATA }, {}],
  ])('is a success if it is %s, and the source goes on', (_, value, options) => {
    const pacer = new Pacer({ isFailure: () => true });
    expect(observe(of(value, 'a').pipe(steady(pacer, options))).values).toEqual([value, 'a']);
    expect(pacer.state).toBe('flowing');
  });

  it('passes after a success, whatever it is', () => {
    expect(observe(of('a', THROTTLED).pipe(steady(new Pacer()))).values).toEqual(['a', THROTTLED]);
  });
});

describe('the response behind a fetchJson or fetchAs', () => {
  const query = (url: string, init = {}) => fetchJson<typeof DATA>(url, { json: {}, ...init });
  const schema = z.object({ data: z.object({ id: z.number() }) });

  it.each([
    ['the value', query],
    ['a schema that refuses it', (url) => query(url, { schema })],
    ['a map that throws', (url) => query(url).pipe(map(({ data }) => ({ data: { id: data.id } })))],
    ['a map that hides it', (url) => query(url).pipe(map(({ data }) => ({ data })))],
    ['a filter that drops it', (url) => query(url).pipe(filter(({ data }) => !!data))],
    ['text', (url) => fetchAs(url, (reply) => reply.text(), { json: {} }).pipe(map((text) => JSON.parse(text)))],
  ])('shows a throttling body through %s', async (_, load) => {
    const server = await inTurn(json(THROTTLED, { 'retry-after-ms': 30 }), json(DATA));
    const pacer = new Pacer();
    const events = observe(pacer.events$).values;
    expect(await lastValueFrom(load(server.url).pipe(steady(pacer), toArray()))).toEqual([DATA]);
    const pause = events.find(({ type }) => type === 'pause');
    expect(pause).toMatchObject({ error: expect.any(HttpError), retryAfter: 30 });
  });

  it('ends as it would have without steady when the pacer gives up', async () => {
    const { url } = await inTurn(json(THROTTLED, { 'retry-after': 600 }));
    const paced = (source) => source.pipe(steady(new Pacer()), toArray());
    expect(await lastValueFrom(paced(query(url)))).toEqual([THROTTLED]);
    expect(await lastValueFrom(paced(query(url).pipe(filter(() => false))))).toEqual([]);
    expect(await failureOf(paced(query(url, { schema })))).toMatchObject({ name: 'ParseError' });
  });

  it('looks for a throttling body in the first value of fetchAs alone', async () => {
    const fetch = async () => new Response('{}');
    const call = fetchAs('/', () => [DATA, DATA, THROTTLED], { fetch }).pipe(filter(() => false));
    const isRefusal = jest.fn(() => false);
    expect(await lastValueFrom(call.pipe(steady(new Pacer({ isRefusal })), toArray()))).toEqual([]);
    expect(isRefusal).not.toHaveBeenCalled();
  });

  it('does not outweigh a response that another client gives later', async () => {
    const later = giving(response(429, { 'retry-after-ms': '1' }), 'a').pipe(delay(0));
    const call = fetchJson('/', { fetch: async () => new Response('{}') }).pipe(switchMap(() => later));
    expect(await lastValueFrom(call.pipe(steady(new Pacer())))).toBe('a');
  });

  it.each([200, 404])('announces a quota with a %i', async (status) => {
    const server = await inTurn(answer(status, '{}', { ratelimit: 'limit=5, remaining=0, reset=30' }));
    const pacer = new Pacer();
    const call = fetchJson(server.url).pipe(map(String), steady(pacer));
    await lastValueFrom(call).catch(() => {});
    const next = observe(call);
    expect(pacer.snapshot()).toMatchObject({ state: 'paused', running: 0, queued: 1 });
    next.unsubscribe();
  });

  it('shows a throttling body though another request began beside it', async () => {
    const [first, second] = [await inTurn(json(THROTTLED), json(DATA)), await inTurn(json(DATA))];
    const both = forkJoin([fetchJson(first.url), fetchJson(second.url)]);
    expect(await lastValueFrom(both.pipe(steady(new Pacer())))).toEqual([DATA, DATA]);
  });

  it.each([200, 429])('outweighs a part of its JSON that looks like a %i', async (status) => {
    const record = response(status, { ratelimit: 'limit=5, remaining=0, reset=30' });
    const server = await inTurn(json({ record }));
    const pacer = new Pacer({ patience: 80 });
    const call = fetchJson<{ record: object }>(server.url).pipe(
      map(({ record }) => record),
      steady(pacer),
    );
    expect([await lastValueFrom(call), await lastValueFrom(call)]).toEqual([record, record]);
    expect([server.requests.length, pacer.state]).toEqual([2, 'flowing']);
  });

  it('outweighs JSON that only looks like a response', async () => {
    const record = response(429, { 'retry-after': '5' });
    const server = await inTurn(json(record), json(DATA));
    expect(await lastValueFrom(fetchJson(server.url).pipe(steady(new Pacer())))).toEqual(record);
  });
});
