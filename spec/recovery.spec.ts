import { lastValueFrom, map, range, toArray, VirtualTimeScheduler } from 'rxjs';
import {
  circuitBreak,
  CircuitBreaker,
  fetchJson,
  isRejected,
  isTransient,
  orderedMerge,
  retryBackoff,
  RetryBudget,
  settleEach,
} from 'rxjs-steady';
import { observe } from './support/observe';
import { answer, serve } from './support/server';

describe('against a server that is down and then recovers', () => {
  it('a budget holds 1,000 failing calls to at most 1,010 requests, and earns retries back', async () => {
    let failuresLeft = Infinity;
    const server = await serve((...args) => (failuresLeft-- > 0 ? answer(503) : answer(200, '1'))(...args));
    const budget = new RetryBudget();
    const load = () => fetchJson(server.url).pipe(retryBackoff({ budget, initialInterval: 1 }));
    const batch = (count) => lastValueFrom(range(0, count).pipe(settleEach(load, 16), toArray()));

    expect((await batch(1000)).filter(isRejected).length).toBe(1000);
    expect(server.requests.length).toBeGreaterThan(1000);
    expect(server.requests.length).toBeLessThanOrEqual(1010);

    failuresLeft = 0;
    await batch(100);
    failuresLeft = 2;
    expect(await lastValueFrom(load())).toBe(1);
  });

  it('one 429 pauses every caller until the time given, and then every call succeeds', async () => {
    const arrivals = [];
    const server = await serve((request, response) => {
      const isFirst = arrivals.push(Date.now()) === 1;
      if (isFirst) answer(429, '', { 'retry-after': '1' })(request, response);
      else answer(200, request.url.slice(1))(request, response);
    });
    const breaker = new CircuitBreaker({ openOnRetryAfter: true });
    const load = (i) =>
      fetchJson(server.url + i).pipe(circuitBreak(breaker, { whenOpen: 'wait' }), retryBackoff({ initialInterval: 1 }));
    // One call goes alone, and the other 19 come as soon as it has been turned away.
    const concurrency = breaker.state$.pipe(map((state) => (state === 'closed' && !arrivals.length ? 1 : 20)));

    expect(await lastValueFrom(range(0, 20).pipe(orderedMerge(load, { concurrency }), toArray()))).toEqual([
      ...Array(20).keys(),
    ]);
    expect(arrivals.length).toBe(21);
    expect(arrivals[1]).toBeGreaterThanOrEqual(arrivals[0] + 1000);
  });

  it('a 204 gives null, with no retry and no failure counted', async () => {
    const server = await serve(answer(204));
    const breaker = new CircuitBreaker({ failureThreshold: 1 });
    expect(await lastValueFrom(fetchJson(server.url).pipe(circuitBreak(breaker), retryBackoff()))).toBeNull();
    expect([server.requests.length, breaker.state]).toEqual([1, 'closed']);
  });
});

describe("a caller's signal", () => {
  function start(reason) {
    const [controller, breaker, scheduler] = [new AbortController(), new CircuitBreaker(), new VirtualTimeScheduler()];
    const onRetry = jest.fn();
    const source = fetchJson('/', { signal: controller.signal, fetch: () => new Promise(() => {}) });
    const seen = observe(source.pipe(circuitBreak(breaker), retryBackoff({ onRetry, scheduler })));
    controller.abort(reason);
    scheduler.flush();
    expect(seen.errors).toEqual([reason]);
    return { retries: onRetry.mock.calls.length, failures: breaker.snapshot().failures };
  }

  it.each([new Error('user left'), 'navigated', null])(
    'aborted with %p is not retried, nor held against the server',
    (reason) => {
      expect(start(reason)).toEqual({ retries: 0, failures: 0 });
      // Only an object can be known for an abort afterwards.
      expect(isTransient(reason)).toBe(!(reason instanceof Object));
    },
  );

  it('that times out is one failure of the server, and ends the retries when it is met again', () => {
    expect(start(new DOMException('', 'TimeoutError'))).toEqual({ retries: 1, failures: 1 });
  });

  it('changes nothing about other errors', () => {
    const heard = [];
    fetchJson('/', { signal: AbortSignal.abort('left') }).subscribe({ error: () => heard.push(isTransient('other')) });
    expect(heard).toEqual([true]);
  });
});
