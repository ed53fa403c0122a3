import { finalize, of, take, takeWhile, throwError, VirtualTimeScheduler, withLatestFrom } from 'rxjs';
import { circuitBreak, CircuitBreaker, CircuitBreakerGroup } from 'rxjs-steady';
import { httpError } from 'rxjs-steady/testing';
import { setUpBreaker } from '../spec/support/breakers';
import { expectRefusal, observe, thrower, unhandledErrorsOf } from '../spec/support/observe';
import { run } from './run';

const failOnce = (breaker) => observe(throwError(() => 'error').pipe(circuitBreak(breaker)));

describe('CircuitBreaker', () => {
  it('by default opens at 5 consecutive failures, for a minute', () => {
    run(({ at, expectObservable }) => {
      const breaker = new CircuitBreaker();
      for (const frame of [1, 2, 3, 4, 5]) at(frame, () => failOnce(breaker));
      expectObservable(breaker.state$).toBe('c----o 59999ms h', { c: 'closed', o: 'open', h: 'half-open' });
    });
  });

  it('reads half-open once the open time has passed, with no traffic and no timer', () => {
    const { breaker, fail, advance, scheduler } = setUpBreaker();
    advance(7);
    fail();
    expect(scheduler.actions).toEqual([]);
    advance(99);
    expect(breaker.snapshot()).toStrictEqual({ state: 'open', failures: 1, retryAfter: 1 });
    advance(1);
    expect(breaker.state).toBe('half-open');
  });

  it('asks resetTimeout with the times opened in a row, which start again on closing', () => {
    const { breaker, fail, succeed, advance } = setUpBreaker({ resetTimeout: (times) => times * 10 });
    const openTime = () => {
      fail();
      const { retryAfter } = breaker.snapshot();
      advance(retryAfter);
      return retryAfter;
    };
    expect([openTime(), openTime(), openTime()]).toEqual([10, 20, 30]);
    succeed();
    expect(openTime()).toBe(10);
  });

  it('counts only what isFailure passes', () => {
    const { breaker, fail } = setUpBreaker({ isFailure: ({ status }) => status === 404 });
    fail(httpError(503));
    expect(breaker.state).toBe('closed');
    fail(httpError(404));
    expect(breaker.state).toBe('open');
  });

  it('stays isolated until reset, with no timer, and deaf to calls from before', () => {
    const { breaker, start, succeed, advance, scheduler } = setUpBreaker();
    const [early, states] = [start(), observe(breaker.state$)];
    breaker.isolate();
    expect(scheduler.actions).toEqual([]);
    advance(1e9);
    expect(succeed().errors).toMatchObject([{ retryAfter: Infinity, cause: undefined }]);
    breaker.reset();
    early.source.error('error');
    expect(states.values).toEqual(['closed', 'open', 'closed']);
  });

  it('on reset forgets the failures and the probes, but not running calls if it was closed', () => {
    const { breaker, start, fail, advance } = setUpBreaker({ failureThreshold: 2 });
    const running = start();
    fail();
    breaker.reset();
    running.source.error('error');
    expect(breaker.snapshot()).toEqual({ state: 'closed', failures: 1, retryAfter: 0 });
    fail();
    advance(100);
    const probe = start();
    breaker.reset();
    probe.source.error('error');
    expect(breaker.snapshot().failures).toBe(0);
  });
});

describe('failureRate', () => {
  const rate = { threshold: 0.5, window: 1000, minimumCalls: 4 };
  const after = (script, failureRate = rate) => {
    const { breaker, succeed, fail, advance } = setUpBreaker({ failureRate });
    const steps = { s: succeed, f: fail, n: () => fail(httpError(404)) };
    for (const step of script.split(' ')) (steps[step] ?? (() => advance(Number(step))))();
    return breaker.snapshot();
  };

  it.each([
    ['f f f', 'closed', 3],
    ['f f f f', 'open', 4],
    ['f s s f', 'open', 2],
    ['s s s f f', 'closed', 2],
    ['f f f n', 'closed', 3],
    ['f f f 999 f', 'open', 4],
    ['f f f 1000 f', 'closed', 1],
    ['f 100 f 100 f 850', 'closed', 2],
    ['s s s s s 500 f f f 500 f', 'open', 4],
    ['f f f 10000 f', 'closed', 1],
    ['f f f f 100 s f f f', 'closed', 3],
    ['f f f f 2000 f', 'open', 1],
  ])('after "%s" it is %s with %d failures', (script, state, failures) => {
    expect(after(script)).toMatchObject({ state, failures });
  });

  it('allows a threshold of 1, and is not changed by a later edit of the options', () => {
    const failureRate = { ...rate, threshold: 1, minimumCalls: 2 };
    const { breaker, fail } = setUpBreaker({ failureRate });
    failureRate.minimumCalls = 99;
    breaker.reset();
    fail();
    fail();
    expect(breaker.state).toBe('open');
  });
});

describe('openOnRetryAfter', () => {
  it.each([
    [true, 429, 2, 2000],
    [true, 503, 'Thu, 01 Jan 1970 00:00:05 GMT', 4500],
    [true, 429, 3600, 300_000],
    [true, 429, 0, 0],
    [true, 429, 'soon', 0],
    [true, 404, 2, 0],
    [undefined, 429, 2, 0],
  ])('of %p: a %d with Retry-After %p opens it for %d ms', (openOnRetryAfter, status, retryAfter, ms) => {
    const { breaker, fail, advance } = setUpBreaker({ failureThreshold: 5, openOnRetryAfter });
    advance(500);
    fail(httpError(status, { retryAfter }));
    expect(breaker.snapshot()).toMatchObject({ state: ms ? 'open' : 'closed', retryAfter: ms });
  });
});

describe('state$', () => {
  it('gives the current state, and holds a timer only while subscribed', () => {
    const { breaker, fail, advance, scheduler } = setUpBreaker();
    fail();
    const seen = observe(breaker.state$);
    expect(scheduler.actions.length).toBe(1);
    seen.unsubscribe();
    expect(scheduler.actions).toEqual([]);
    advance(100);
    expect([seen.values, observe(breaker.state$).values]).toEqual([['open'], ['half-open']]);
  });

  it('keeps its timer through calls that change nothing', () => {
    const { breaker, fail, scheduler } = setUpBreaker();
    fail();
    observe(breaker.state$);
    const [timer] = scheduler.actions;
    fail();
    expect(scheduler.actions[0]).toBe(timer);
  });

  it('shows an open time of 0, and nothing for a failure that does not open it', () => {
    const { breaker, fail, start } = setUpBreaker({ resetTimeout: 0, failureThreshold: 2 });
    const [seen, stale] = [observe(breaker.state$), start()];
    for (let i = 0; i < 3; i++) fail();
    stale.source.error('error');
    expect(seen.values).toEqual(['closed', 'open', 'half-open', 'open', 'half-open']);
  });

  it('tells every watcher in order when one calls back into the breaker', () => {
    const { breaker, fail } = setUpBreaker();
    let newcomer;
    const first = observe(breaker.state$, (state) => {
      if (state !== 'open') return;
      breaker.reset();
      newcomer = observe(breaker.state$);
    });
    const second = observe(breaker.state$);
    fail();
    expect([first.values, second.values, newcomer.values]).toEqual([
      ['closed', 'open', 'closed'],
      ['closed', 'open', 'closed'],
      ['closed'],
    ]);
  });

  it('leaves no timer when a watcher leaves from inside a notification', () => {
    const { breaker, fail, scheduler } = setUpBreaker();
    const seen = observe(breaker.state$.pipe(take(2)));
    fail();
    expect([seen.values, scheduler.actions]).toEqual([['closed', 'open'], []]);
  });

  it("goes on when a watcher's teardown throws", async () => {
    const { breaker, fail } = setUpBreaker();
    observe(
      breaker.state$.pipe(
        takeWhile((state) => state === 'closed'),
        finalize(thrower('teardown')),
      ),
    );
    const other = observe(breaker.state$);
    await unhandledErrorsOf(() => fail());
    breaker.reset();
    expect(other.values).toEqual(['closed', 'open', 'closed']);
  });

  it('gives the current state at once to a call that is being let in', () => {
    const { breaker, call } = setUpBreaker();
    breaker.isolate();
    const seen = call(of(1).pipe(withLatestFrom(breaker.state$)), { whenOpen: 'wait' });
    breaker.reset();
    expect(seen.values).toEqual([[1, 'closed']]);
  });

  it('gives the current state before a change that the watcher makes on hearing it', () => {
    const { breaker } = setUpBreaker();
    expect(observe(breaker.state$, () => breaker.isolate()).values).toEqual(['closed', 'open']);
  });

  it('is not triggered by reading the state', () => {
    const { breaker, fail, scheduler } = setUpBreaker();
    fail();
    const seen = observe(breaker.state$);
    scheduler.frame += 100;
    expect([breaker.state, breaker.snapshot().state, seen.values]).toEqual(['half-open', 'half-open', ['open']]);
  });
});

describe('a clock that is set back', () => {
  beforeEach(() => jest.useFakeTimers({ now: 1e9 }));
  afterEach(() => jest.useRealTimers());

  function tripped() {
    const breaker = new CircuitBreaker({ failureThreshold: 1, resetTimeout: 1000 });
    jest.advanceTimersByTime(50);
    failOnce(breaker);
    jest.advanceTimersByTime(300);
    return breaker;
  }

  it('does not lengthen the open time when the step is small', () => {
    const { breaker, scheduler, fail } = setUpBreaker({ resetTimeout: 1000 });
    fail();
    scheduler.frame = 600;
    expect(breaker.snapshot().retryAfter).toBe(400);
    scheduler.frame = 100;
    expect(breaker.snapshot().retryAfter).toBe(400);
  });

  it('does not lengthen the open time of an idle breaker', () => {
    const breaker = tripped();
    jest.setSystemTime(Date.now() - 3_600_000);
    jest.advanceTimersByTime(600);
    expect(breaker.snapshot().retryAfter).toBe(100);
    jest.advanceTimersByTime(100);
    expect(breaker.state).toBe('half-open');
  });

  it.each([
    [1001, 51_000],
    [1000, 52_000],
  ])('by %d ms, less than the time since it was last read, leaves %d ms', (step, retryAfter) => {
    const breaker = new CircuitBreaker({ failureThreshold: 1 });
    failOnce(breaker);
    jest.advanceTimersByTime(9000);
    jest.setSystemTime(Date.now() - step);
    expect(breaker.snapshot().retryAfter).toBe(retryAfter);
  });

  it('does not delay those who watch, even by a small step', () => {
    const seen = observe(tripped().state$);
    jest.setSystemTime(Date.now() - 200);
    jest.advanceTimersByTime(700);
    expect(seen.values).toEqual(['open', 'half-open']);
  });

  it("on a scheduler of the user's own, adds no time and borrows none", () => {
    const { breaker, fail, scheduler } = setUpBreaker();
    scheduler.frame = 5000;
    fail();
    scheduler.frame = 0;
    jest.advanceTimersByTime(50);
    expect(breaker.snapshot().retryAfter).toBe(100);
    scheduler.frame = 100;
    expect(breaker.state).toBe('half-open');
  });
});

describe('CircuitBreakerGroup', () => {
  it('gives each key its own breaker, with the options of the group', () => {
    const group = new CircuitBreakerGroup({ failureThreshold: 1 });
    failOnce(group.get('a'));
    expect([group.get('a').state, group.get('b').state, group.get(1).state]).toEqual(['open', 'closed', 'closed']);
  });

  it('keeps 1000 by default, and drops the least recently used', () => {
    const group = new CircuitBreakerGroup();
    const breakers = Array.from({ length: 1000 }, (_, key) => group.get(key));
    expect(group.get(0)).toBe(breakers[0]);
    group.get('one more');
    expect(group.get(0)).toBe(breakers[0]);
    expect(group.get(2)).toBe(breakers[2]);
    expect(group.get(1)).not.toBe(breakers[1]);
  });

  it('drops closed ones first, and an open one only when none is closed', () => {
    const group = new CircuitBreakerGroup({ maxKeys: 2 });
    group.get('a').isolate();
    group.get('b');
    group.get('c').isolate();
    expect(group.get('a').state).toBe('open');
    group.get('d');
    expect([group.get('a').state, group.get('c').state]).toEqual(['open', 'closed']);
  });

  it.each([
    [1000, 3, 'half-open'],
    [1000, 4, 'closed'],
    [999, 20, 'open'],
  ])('%d ms after a trip and %d new keys later, an unused breaker reads %s', (ms, keys, state) => {
    const scheduler = new VirtualTimeScheduler();
    const group = new CircuitBreakerGroup({ maxKeys: 2, failureThreshold: 1, resetTimeout: 1000, scheduler });
    failOnce(group.get('dead'));
    scheduler.frame = ms;
    for (let key = 0; key < keys; key++) group.get(key);
    expect(group.get('dead').state).toBe(state);
  });

  it('refuses a bad maxKeys, and a key that is an object', () => {
    const must = 'CircuitBreakerGroup: maxKeys must be a whole number of 1 or more, but got 0';
    expectRefusal(() => new CircuitBreakerGroup({ maxKeys: 0 }), RangeError, must);
    const key = 'CircuitBreakerGroup.get: key must be a string or number, but got [object URL]';
    expectRefusal(() => new CircuitBreakerGroup().get(new URL('http://localhost')), TypeError, key);
  });
});

describe.each([CircuitBreaker, CircuitBreakerGroup])('new %p', (Policy) => {
  const rate = { threshold: 0.5, window: 10, minimumCalls: 1 };

  it.each([
    [5, TypeError, 'options must be an object, but got 5'],
    [{ failureThreshold: 0 }, RangeError, 'failureThreshold must be a whole number of 1 or more, but got 0'],
    [{ failureRate: 0.5 }, TypeError, 'failureRate must be an object, but got 0.5'],
    [
      { failureRate: { ...rate, threshold: 50 } },
      RangeError,
      'failureRate.threshold must be a number above 0, up to 1, but got 50',
    ],
    [
      { failureRate: { ...rate, window: 0 } },
      RangeError,
      'failureRate.window must be a number above 0, up to Infinity, but got 0',
    ],
    [
      { failureRate: { ...rate, minimumCalls: undefined } },
      TypeError,
      'failureRate.minimumCalls must be a whole number of 1 or more, but got undefined',
    ],
    [{ resetTimeout: -1 }, RangeError, 'resetTimeout must be a number from 0 to Infinity, but got -1'],
    [{ halfOpenProbes: 0 }, RangeError, 'halfOpenProbes must be a whole number of 1 or more, but got 0'],
    [{ probeTimeout: 0 }, RangeError, 'probeTimeout must be a number above 0, up to Infinity, but got 0'],
    [{ isFailure: true }, TypeError, 'isFailure must be a function, but got true'],
    [{ openOnRetryAfter: 1 }, TypeError, 'openOnRetryAfter must be true or false, but got 1'],
    [{ scheduler: 1 }, TypeError, 'scheduler must be an RxJS scheduler, but got 1'],
  ])('refuses %p', (options, Kind, message) => {
    expectRefusal(() => new Policy(options), Kind, `${Policy.name}: ${message}`);
  });
});
