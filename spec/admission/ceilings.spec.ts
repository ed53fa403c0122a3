// Faults that limiters are prone to. These run on the default scheduler, whose clock and timers can disagree.
import { asyncScheduler, defer, NEVER, of, switchMap, throwError, timer } from 'rxjs';
import { Pacer, QueueOverflowError, rateLimit, RateLimiter, retryBackoff, steady } from 'rxjs-steady';
import { httpError } from 'rxjs-steady/testing';
import { observe } from '../support/observe';

const HOUR = 3_600_000;
const advance = (ms: number) => jest.advanceTimersByTime(ms);
const every = (interval: number, limit = 1) => ({ rate: { limit, interval } });
/** Moves the wall clock, and no timer. */
const moveClock = (ms: number) => jest.setSystemTime(Date.now() + ms);

beforeEach(() => jest.useFakeTimers({ now: 1.7e12 }));
afterEach(() => jest.useRealTimers());

describe.each([
  { Policy: RateLimiter, operator: rateLimit, retries: [retryBackoff({ initialInterval: 1 })] },
  { Policy: Pacer, operator: steady, retries: [] },
])('the ceilings of a $Policy.name', ({ Policy, operator, retries }) => {
  function setUp(options, now = () => Date.now()) {
    const policy = new Policy(options);
    const [origin, starts] = [now(), []];
    const logged = (source) => defer(() => (starts.push(now() - origin), source));
    const call = (count = 1, options?) =>
      Array.from({ length: count }, () => observe(logged(of(1)).pipe(operator(policy, options))));
    return { policy, starts, logged, call };
  }

  it("allow no burst at a window's edge", () => {
    const { starts, call } = setUp(every(1000, 5));
    call();
    advance(950);
    call(9);
    jest.runAllTimers();
    expect(starts).toEqual([0, 950, 950, 950, 950, 1000, 1950, 1950, 1950, 1950]);
  });

  it('allow no burst after the event loop was blocked', () => {
    const { starts, call } = setUp(every(100));
    call(5);
    moveClock(350); // The timer that was set for 100 fires at 450.
    jest.runAllTimers();
    expect(starts).toEqual([0, 450, 550, 650, 750]);
  });

  it('allow no burst after a source that blocks it', () => {
    const { policy, starts, logged, call } = setUp(every(100));
    call();
    observe(logged(defer(() => (moveClock(450), of(1)))).pipe(operator(policy)));
    call(3);
    jest.runAllTimers();
    expect(starts).toEqual([0, 100, 550, 650, 750]);
  });

  it('hold when a timer fires a ms before the clock agrees', () => {
    const { starts, call } = setUp(every(100));
    call(2);
    moveClock(-1);
    jest.runAllTimers();
    expect(starts).toEqual([0, 100]);
  });

  it('go by their timers when the clock stands still, as when a test has frozen Date', () => {
    const scheduler = { now: () => 0, schedule: asyncScheduler.schedule.bind(asyncScheduler) };
    const { starts, call } = setUp({ ...every(100), scheduler });
    call(3);
    advance(1000);
    expect(starts).toEqual([0, 100, 200]);
  });

  it('let no newcomer pass a call whose timer is late', () => {
    const { call } = setUp(every(100));
    const [, waiting] = call(2);
    moveClock(100);
    const [newcomer] = call();
    expect([waiting.completed, newcomer.completed]).toEqual([true, false]);
  });

  it('spend nothing on cancelled calls, and keep no timer for them', () => {
    const { starts, call } = setUp(every(1000));
    for (const seen of call(11)) seen.unsubscribe();
    expect(jest.getTimerCount()).toBe(0);
    advance(10);
    call();
    jest.runAllTimers();
    expect(starts).toEqual([0, 1000]);
  });

  it('hold for retries', () => {
    const { policy, starts, logged } = setUp(every(500));
    const source = defer(() => (starts.length > 3 ? of('ok') : throwError(() => httpError(500))));
    const seen = observe(logged(source).pipe(operator(policy), ...retries));
    jest.runAllTimers();
    expect(seen.values).toEqual(['ok']);
    const gaps = starts.slice(1).map((start, index) => start - starts[index]);
    expect(gaps.map((gap) => gap >= 500)).toEqual([true, true, true]);
  });

  it('refuse a call that can never fit, and run the next', () => {
    const { starts, call } = setUp(every(1000, 5));
    expect(() => call(1, { cost: 6 })).toThrow(RangeError);
    call(1, { cost: 5 });
    expect(starts).toEqual([0]);
  });

  it.each([
    ['while a call waits', 2, 1],
    ['while none does', 1, 2],
  ])('make no wait longer when the clock is set back %s', (_, before, after) => {
    const { starts, call } = setUp(every(1000), () => performance.now());
    call(before);
    advance(400);
    moveClock(-HOUR);
    advance(100);
    call(after);
    jest.runAllTimers();
    expect(starts).toEqual([0, 1000, 2000]);
  });

  it('allow no burst after the machine has slept', () => {
    const { starts, call } = setUp(every(100));
    call(4);
    moveClock(HOUR);
    jest.runAllTimers();
    expect(starts).toEqual([0, HOUR + 100, HOUR + 200, HOUR + 300]);
  });

  it('keep an interval that is longer than a real timer can be', () => {
    const { starts, call } = setUp(every(30 * 24 * HOUR));
    call(2);
    jest.runAllTimers();
    expect(starts).toEqual([0, 30 * 24 * HOUR]);
  });

  it('name the policy when too many wait', () => {
    const [error] = setUp({ ...every(100), maxQueued: 1 }).call(3)[2].errors;
    expect(error).toBeInstanceOf(QueueOverflowError);
    expect(error.message).toBe(`This ${Policy.name} lets no more than maxQueued (1) calls wait.`);
  });

  describe('when every call needs a token from the same server', () => {
    const token = () => timer(10);
    const request = () => timer(10);
    const finishedOf = (call) => {
      const all = Array.from({ length: 20 }, () => observe(call));
      advance(HOUR);
      return all.filter(({ completed }) => completed).length;
    };

    it('are stuck if it is asked for from a seat', () => {
      const limited = operator(new Policy({ concurrency: 10 }));
      const inner = defer(() => token().pipe(limited, switchMap(request)));
      expect(
        finishedOf(
          timer(1).pipe(
            switchMap(() => inner),
            limited,
          ),
        ),
      ).toBe(0);
    });

    it('let all through if it is asked for first', () => {
      const limited = operator(new Policy({ concurrency: 10 }));
      expect(
        finishedOf(
          token().pipe(
            limited,
            switchMap(() => request().pipe(limited)),
          ),
        ),
      ).toBe(20);
    });
  });
});

describe('a pacer that is paused while the machine sleeps for an hour', () => {
  const unavailable = () => throwError(() => httpError(503));

  /** Ten calls wait out an outage. An answer takes 50 ms. */
  function paused() {
    const server = { answer: unavailable, requests: 0 };
    const pacer = new Pacer();
    const request = defer(() => (server.requests++, timer(50).pipe(switchMap(() => server.answer()))));
    const calls = Array.from({ length: 10 }, () => observe(request.pipe(steady(pacer))));
    advance(10_000);
    expect(pacer.state).toBe('paused');
    const untilNextProbe = () => {
      for (const sent = server.requests; server.requests === sent;) advance(1);
    };
    return { server, pacer, calls, untilNextProbe };
  }

  it.each(['between probes', 'during a probe, which then fails'])('probes on waking, if it slept %s', (when) => {
    const { server, pacer, calls, untilNextProbe } = paused();
    untilNextProbe();
    if (when === 'between probes') advance(50);
    moveClock(HOUR);
    expect(pacer.state).toBe('paused');
    advance(50);
    server.answer = () => of('ok');
    jest.runAllTimers();
    expect(calls.flatMap(({ values }) => values)).toHaveLength(10);
  });

  it('gives up after that, if the server is still away', () => {
    const { server, pacer, calls } = paused();
    const sent = server.requests;
    moveClock(HOUR);
    advance(130_000);
    expect(server.requests).toBeGreaterThan(sent);
    expect([pacer.state, calls.flatMap(({ errors }) => errors).length]).toEqual(['down', 10]);
  });
});

it('a clock that is set back lengthens neither a stated wait nor patience', () => {
  const pacer = new Pacer({ patience: 20_000, concurrency: 1 });
  let attempts = 0;
  const source = defer(() => (attempts++ ? NEVER : throwError(() => httpError(429, { retryAfter: 5 }))));
  observe(source.pipe(steady(pacer)));
  const waiting = observe(NEVER.pipe(steady(pacer, { priority: -1 })));
  advance(1000);
  moveClock(-HOUR);
  advance(3999);
  expect(attempts).toBe(1);
  advance(2000);
  expect(attempts).toBe(2);
  advance(30_000);
  expect(waiting.errors).toMatchObject([{ name: 'CircuitOpenError' }]);
});
