// Rare paths that only one line of the source guards.
import { config, NEVER, Observable, of, Subject, Subscriber, take, throwError, VirtualTimeScheduler } from 'rxjs';
import {
  circuitBreak,
  CircuitBreaker,
  failFastOrdered,
  fetchAs,
  orderedMerge,
  retryBackoff,
  serializeError,
} from '../src';
import { httpError } from '../src/testing';

const unhandled = jest.fn();
const settle = () => jest.advanceTimersByTimeAsync(1);
const trip = (breaker, error: unknown = 'down') =>
  throwError(() => error)
    .pipe(circuitBreak(breaker))
    .subscribe({ error: () => {} });

beforeEach(() => {
  jest.useFakeTimers();
  unhandled.mockClear();
  config.onUnhandledError = unhandled;
});

afterEach(() => {
  config.onUnhandledError = null;
  jest.useRealTimers();
});

describe('ordering', () => {
  it('reports what a subscriber throws, and goes on', async () => {
    const next = jest.fn((value) => {
      if (value === 1) throw 'thrown';
    });
    of(1, 2)
      .pipe(orderedMerge((n) => Promise.resolve(n)))
      .subscribe(new Subscriber({ next, error: () => {}, complete: () => {} }));
    await settle();
    expect(next.mock.calls).toEqual([[1], [2]]);
    expect(unhandled.mock.calls).toEqual([['thrown']]);
  });

  it('needs no onSuppressed when the subscriber leaves during the teardown for a failure', async () => {
    const failing = new Subject();
    const error = jest.fn();
    const subscription = of(new Observable(() => () => subscription.unsubscribe()), failing)
      .pipe(failFastOrdered())
      .subscribe({ error });
    failing.error('lost');
    await settle();
    expect(error).not.toHaveBeenCalled();
    expect(unhandled).not.toHaveBeenCalled();
  });
});

describe('retryBackoff', () => {
  it('can be left after a value when it has no budget', () => {
    const source = new Subject();
    const subscription = source.pipe(retryBackoff()).subscribe();
    source.next('a');
    expect(() => subscription.unsubscribe()).not.toThrow();
  });

  it('takes a four-digit year in Retry-After as written, however long ago', () => {
    jest.setSystemTime(Date.UTC(2000, 0, 1));
    const onRetry = jest.fn();
    throwError(() => httpError(503, { retryAfter: 'Tue, 01 Jan 1901 00:00:00 GMT' }))
      .pipe(retryBackoff({ jitter: 'none', onRetry }))
      .subscribe({ error: () => {} });
    expect(onRetry).toHaveBeenCalledWith(expect.objectContaining({ delay: 1000 }));
  });
});

describe('CircuitBreaker', () => {
  it('hears at once from a probe that is left while its source is still being subscribed', () => {
    const breaker = new CircuitBreaker({ failureThreshold: 1, resetTimeout: 0 });
    trip(breaker);
    const states: string[] = [];
    new Observable((subscriber) => {
      states.push(breaker.state);
      subscriber.next('a');
      states.push(breaker.state);
    })
      .pipe(circuitBreak(breaker), take(1))
      .subscribe();
    expect(states).toEqual(['half-open', 'closed']);
  });

  it('stays open no longer when the clock is set back a little', () => {
    const scheduler = new VirtualTimeScheduler();
    const breaker = new CircuitBreaker({ failureThreshold: 1, resetTimeout: 1000, scheduler });
    trip(breaker);
    scheduler.frame = 600;
    expect(breaker.snapshot().retryAfter).toBe(400);
    scheduler.frame = 100;
    expect(breaker.snapshot().retryAfter).toBe(400);
  });
});

describe('fetchAs', () => {
  it.each([null, {}])('can be left when the body is %j, which has no cancel', async (body) => {
    const fetch = async () => ({ ok: true, body }) as Response;
    const subscription = fetchAs('/', () => NEVER, { fetch }).subscribe();
    await settle();
    expect(() => subscription.unsubscribe()).not.toThrow();
  });
});

describe('serializeError', () => {
  it('finds the method of a request that axios never sent', () => {
    expect(serializeError({ config: { method: 'post' } }).method).toBe('POST');
  });

  it.each([
    ['see #a/b', 'see #a/b'],
    ['see ?token=abc', 'see '],
    ['see https://ann:pa?ssword@books.test/1', 'see https://books.test/1'],
  ])('makes %j into %j', (message, expected) => {
    expect(serializeError(new Error(message)).message).toBe(expected);
  });
});
