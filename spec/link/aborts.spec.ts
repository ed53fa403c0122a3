import { getEventListeners } from 'node:events';
import {
  defer,
  finalize,
  lastValueFrom,
  map,
  mergeMap,
  NEVER,
  Subject,
  switchMap,
  throwError,
  timeout,
  timer,
} from 'rxjs';
import {
  CircuitBreaker,
  circuitBreak,
  fetchAs,
  fetchJson,
  Pacer,
  rateLimit,
  RateLimiter,
  retryBackoff,
  steady,
} from 'rxjs-steady';
import { httpError } from 'rxjs-steady/testing';
import { observe, until } from '../support/observe';

const refusing = (ms: number) => async () => new Response('', { status: 429, headers: { 'retry-after-ms': `${ms}` } });

const RETRYING = {
  steady: (onRetry) => steady(new Pacer(), { onRetry }),
  retryBackoff: (onRetry) => retryBackoff({ onRetry, initialInterval: 0 }),
};

describe.each(Object.entries(RETRYING))('the wait of %s for a retry', (_, retrying) => {
  it.each([
    ['piped straight in', (init) => fetchJson('/', init)],
    ['of fetchAs', (init) => fetchAs('/', (response) => response.text(), init)],
    ['behind timeout and map', (init) => fetchJson('/', init).pipe(timeout(1000), map(String))],
    ['in defer', (init) => defer(() => fetchJson('/', init))],
    ['after a token', (init) => timer(1).pipe(switchMap(() => fetchJson('/', init)))],
    ['behind a breaker', (init) => defer(() => fetchJson('/', init)).pipe(circuitBreak(new CircuitBreaker()))],
  ])('is ended at once by the signal of a request %s', async (_, request) => {
    const controller = new AbortController();
    const onRetry = jest.fn();
    const seen = observe(request({ signal: controller.signal, fetch: refusing(3000) }).pipe(retrying(onRetry)));
    await until(() => onRetry.mock.calls.length);
    controller.abort('left');
    seen.unsubscribe();
    expect([seen.errors, getEventListeners(controller.signal, 'abort')]).toEqual([['left'], []]);
  });

  it('is ended by an abort in onRetry', async () => {
    const controller = new AbortController();
    const request = defer(() => fetchJson('/', { signal: controller.signal, fetch: refusing(3000) }));
    const seen = observe(request.pipe(retrying(() => controller.abort('left'))));
    await until(() => controller.signal.aborted);
    seen.unsubscribe();
    expect(seen.errors).toEqual(['left']);
  });

  it('is ended by a deadline for all attempts', async () => {
    const signal = AbortSignal.timeout(50);
    const seen = observe(fetchJson('/', { signal, fetch: refusing(3000) }).pipe(map(String), retrying(undefined)));
    await until(() => signal.aborted);
    seen.unsubscribe();
    expect(seen.errors).toEqual([signal.reason]);
  });

  it.each([
    ['a timeout', (fetch) => fetchJson('/', { fetch, signal: AbortSignal.timeout(30) })],
    [
      'a controller',
      (fetch, controller = new AbortController()) =>
        fetchJson('/', { fetch, signal: controller.signal }).pipe(finalize(() => controller.abort())),
    ],
  ])('is not ended by %s that each attempt makes for itself', async (_, request) => {
    const fetch = jest.fn(async () => new Response('1')).mockImplementationOnce(refusing(60));
    expect(await lastValueFrom(defer(() => request(fetch)).pipe(retrying(undefined)))).toBe(1);
  });

  it('leaves no listener when the subscriber leaves', async () => {
    const { signal } = new AbortController();
    const onRetry = jest.fn();
    const seen = observe(fetchJson('/', { signal, fetch: refusing(3000) }).pipe(retrying(onRetry)));
    await until(() => onRetry.mock.calls.length);
    seen.unsubscribe();
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });
});

/** Each gives an operator, and a way to make it hold back all later calls that gives a subscription to end. */
const HOLDING = {
  steady: () => hold(steady(new Pacer({ concurrency: 1 })), NEVER),
  rateLimit: () => hold(rateLimit(new RateLimiter({ concurrency: 1 })), NEVER),
  circuitBreak: () => {
    const breaker = new CircuitBreaker();
    return { operator: circuitBreak(breaker, { whenOpen: 'wait' }), block: () => breaker.isolate() };
  },
};

function hold(operator, source) {
  return { operator, block: () => void source.pipe(operator).subscribe() };
}

describe.each(Object.entries(HOLDING))('the wait of %s for a first attempt', (_, holding) => {
  it.each([
    ['piped straight in', (request) => request],
    ['behind another operator of ours', retryBackoff()],
  ])('is ended at once by the signal of a request %s', (_, between) => {
    const { operator, block } = holding();
    const controller = new AbortController();
    const fetch = jest.fn();
    block();
    const request = fetchJson('/', { signal: controller.signal, fetch }).pipe(between, operator);
    const seen = observe(request);
    controller.abort('left');
    expect([seen.errors, observe(request).errors, fetch.mock.calls]).toEqual([['left'], ['left'], []]);
    expect(getEventListeners(controller.signal, 'abort')).toEqual([]);
  });

  it.each(Object.entries(RETRYING))('is ended by a signal that a %s around it has met', async (_, retrying) => {
    const { operator, block } = holding();
    const controller = new AbortController();
    let attempts = 0;
    const request = defer(() => fetchJson('/', { signal: controller.signal, fetch: async () => new Response('1') }));
    const seen = observe(
      defer(() => (attempts++, request.pipe(operator))).pipe(
        switchMap(() => throwError(() => httpError(500))),
        retrying(block),
      ),
    );
    await until(() => attempts === 2);
    controller.abort('left');
    expect([seen.errors, attempts]).toEqual([['left'], 2]);
  });
});

describe('a stream of requests that each have a signal', () => {
  function start() {
    const controllers: AbortController[] = [];
    const queries = new Subject<number>();
    const onRetry = jest.fn();
    const limiter = new RateLimiter({ concurrency: 1 });
    const load = (status: number) => {
      const { signal } = controllers[controllers.push(new AbortController()) - 1];
      return fetchJson('/', { signal, fetch: async () => new Response('1', { status }) }).pipe(rateLimit(limiter));
    };
    const policy = retryBackoff({ onRetry, initialInterval: 30, jitter: 'none' });
    return { controllers, queries, onRetry, seen: observe(queries.pipe(mergeMap(load), policy)) };
  }

  it('is not ended by the signal of one that has succeeded', async () => {
    const { controllers, queries, onRetry, seen } = start();
    [200, 500].forEach((status) => queries.next(status));
    await until(() => onRetry.mock.calls.length);
    controllers[0].abort();
    seen.unsubscribe();
    expect(seen.errors).toEqual([]);
  });

  it('forgets the signal of one that failed, once it has made another', async () => {
    const { controllers, queries, onRetry, seen } = start();
    queries.next(500);
    await until(() => onRetry.mock.calls.length && queries.observed);
    [200, 200].forEach((status) => queries.next(status));
    controllers[0].abort();
    await until(() => seen.values.length === 2 || seen.errors.length);
    expect(seen.errors).toEqual([]);
  });
});

it('frees the place of a call whose wait was ended', () => {
  const pacer = new Pacer({ concurrency: 1 });
  const controller = new AbortController();
  NEVER.pipe(steady(pacer)).subscribe();
  observe(fetchJson('/', { signal: controller.signal }).pipe(steady(pacer)));
  controller.abort();
  expect(pacer.snapshot()).toMatchObject({ running: 1, queued: 0 });
});
