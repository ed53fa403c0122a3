// What a limiter and a pacer do with any `LimitStore`, in virtual time.
import { defer, map, NEVER, of, retry, switchMap, throwError, timer } from 'rxjs';
import { CircuitOpenError, isTransient, Pacer, PacerGroup, rateLimit, RateLimiter, steady } from 'rxjs-steady';
import { Clock } from '../properties/Clock';
import { observe, unhandledErrorsOf } from '../support/observe';

const rate = { limit: 10, interval: 1000 };
const ROUND_TRIP = 2;
const refusal = (ms: number) => ({ status: 429, headers: { 'retry-after-ms': String(ms) } });

/** A store that gives the `answers` in turn and then permits, and a way to send calls that notes what befalls them. */
function setUp(make, answers = [], options = {}) {
  const clock = new Clock();
  const [asked, paused, log, errors] = [[], [], [], []];
  const store = {
    reserve(_rates, cost) {
      asked.push([clock.elapsed, cost]);
      const answer = answers.shift() ?? { wait: 0 };
      return timer(ROUND_TRIP, clock).pipe(switchMap(() => (answer.subscribe ? answer : of(answer))));
    },
    pause: (ms) => of(paused.push(ms)),
  };
  const { policy, operator } = make({ rate, store, scheduler: clock, ...options });
  /** Each of the `failures` ends one attempt, after `ms`. */
  const call = (name, { ms = 1, failures = [], ...callOptions } = {}) =>
    defer(() => {
      log.push(`${name} at ${clock.elapsed}`);
      const failure = failures.shift();
      return timer(ms, clock).pipe(switchMap(() => (failure ? throwError(() => failure) : of(name))));
    })
      .pipe(operator(policy, callOptions))
      .subscribe({ error: (error) => errors.push(error) });
  return { clock, store, policy, operator, asked, paused, log, errors, call };
}

const limiter = (options) => ({ policy: new RateLimiter(options), operator: rateLimit });
const pacer = (options) => ({ policy: new Pacer({ random: () => 0, ...options }), operator: steady });

describe.each([
  ['RateLimiter', limiter],
  ['Pacer', pacer],
])('a %s with a store', (name, make) => {
  it('asks for one call at a time, and waits as it is told', () => {
    const { clock, call, asked, log } = setUp(make, [{ wait: 0 }, { wait: 50 }]);
    for (const cost of [1, 2, 0.5]) call(`cost ${cost}`, { cost });
    clock.advance(1000);
    expect(log).toEqual(['cost 1 at 2', 'cost 2 at 54', 'cost 0.5 at 56']);
    expect(asked.join(' ')).toBe('0,1 2,2 54,0.5');
    expect(clock.timers).toBe(0);
  });

  it('leaves the rate to the store', () => {
    const { clock, call, log } = setUp(make);
    call('a', { cost: 10 });
    call('b', { cost: 10 });
    clock.advance(10);
    expect(log).toEqual(['a at 2', 'b at 4']);
    expect(() => call('c', { cost: 11 })).toThrow(RangeError);
  });

  it('asks only when a seat is free', () => {
    const { clock, call, asked } = setUp(make, [], { concurrency: 1 });
    call('a', { ms: 100 });
    call('b');
    clock.advance(1000);
    expect(asked.join(' ')).toBe('0,1 102,1');
  });

  it('asks again after a pause', () => {
    const { clock, call, log } = setUp(make, [{ wait: 100, isPaused: true }, { wait: 5 }]);
    call('a');
    clock.advance(1000);
    expect(log).toEqual(['a at 109']);
  });

  it.each([
    [1, 'b at 102'],
    [2, 'b at 104'],
  ])('gives a permit to a new head of cost %d only if it covers that', (cost, first) => {
    const { clock, call, log } = setUp(make, [{ wait: 100 }]);
    call('a');
    clock.advance(10);
    call('b', { cost, priority: 1 });
    clock.advance(1000);
    expect(log[0]).toBe(first);
  });

  it('keeps the permit of a call that left for the next, with no timer', () => {
    const { clock, call, asked, log } = setUp(make, [{ wait: 100 }]);
    for (let count = 0; count < 5; count++) {
      const subscription = call('gone');
      clock.advance(10);
      subscription.unsubscribe();
      expect(clock.timers).toBe(0);
    }
    call('a');
    clock.advance(1000);
    expect([log, asked.length]).toEqual([['a at 102'], 1]);
  });

  it('does not use a permit whose time has passed', () => {
    const { clock, call, log } = setUp(make, [{ wait: 100 }, { wait: 50 }]);
    const subscription = call('gone');
    clock.advance(10);
    subscription.unsubscribe();
    clock.advance(490);
    call('a');
    clock.advance(1000);
    expect(log).toEqual(['a at 552']);
  });

  it('stops asking when the last call leaves', () => {
    const { clock, call, log } = setUp(make);
    call('gone').unsubscribe();
    expect([clock.timers, log]).toEqual([0, []]);
  });

  it('fails all that wait, with a lasting error whose cause is the store’s, and serves the next', () => {
    const cause = Object.assign(new Error('connect ECONNREFUSED'), { code: 'ECONNREFUSED' });
    const { clock, call, log, errors, policy } = setUp(make, [throwError(() => cause)]);
    call('a');
    call('b');
    clock.advance(10);
    expect(errors).toHaveLength(2);
    expect(errors[0]).toMatchObject({ name: 'LimitStoreError', cause });
    expect(errors[0].message).toBe(`The store of this ${name} failed: connect ECONNREFUSED`);
    expect(isTransient(errors[0])).toBe(false);
    expect(policy.snapshot()).toMatchObject({ running: 0, queued: 0 });
    call('c');
    clock.advance(10);
    expect(log).toEqual(['c at 12']);
  });

  it('fails calls of any priority that wait, but none that has left', () => {
    const { clock, call, errors } = setUp(make, [throwError(() => 'down')]);
    const calls = [0, 3, 2, 1].map((priority) => call('a', { priority }));
    calls[2].unsubscribe();
    clock.advance(ROUND_TRIP);
    expect(errors).toHaveLength(3);
  });

  it('names no reason where the store gives none', () => {
    const { clock, call, errors } = setUp(make, [throwError(() => undefined)]);
    call('a');
    clock.advance(10);
    expect(errors[0].message).toBe(`The store of this ${name} failed`);
  });

  it('sends no call that it is about to fail, when an earlier one is retried at once', () => {
    const { clock, call, store, policy, operator, log, errors } = setUp(make, [throwError(() => new Error('down'))]);
    const retried = observe(of('a').pipe(operator(policy), retry(1)));
    call('b');
    store.reserve = () => of({ wait: 0 });
    clock.advance(10);
    expect([retried.values, log, errors.length]).toEqual([['a'], [], 1]);
  });

  it('gives a permit to a call that comes in the very ms that it was booked for', () => {
    const { clock, call, log } = setUp(make, [{ wait: 100 }]);
    const subscription = call('gone');
    clock.advance(10);
    subscription.unsubscribe();
    clock.advance(92);
    call('a');
    expect(log).toEqual(['a at 102']);
  });

  it('hears only the first answer to a question', () => {
    const { clock, call, store, log, errors } = setUp(make);
    store.reserve = () => of({ wait: 50 }, { wait: 0 });
    call('a');
    clock.advance(100);
    expect([log, errors]).toEqual([['a at 50'], []]);
  });

  it.each([of(), of(null), of(5), of({ wait: '5' }), of({ wait: -1 }), of({ wait: NaN }), of({ wait: Infinity })])(
    'takes no bad answer for a permit (%#)',
    (answer) => {
      const { clock, call, log, errors } = setUp(make, [answer]);
      call('a');
      clock.advance(10);
      expect(log).toEqual([]);
      expect(errors[0].message).toMatch('the wait from store.reserve must be 0 or more ms, but got');
    },
  );

  it('takes a store that answers or throws at once, with a flat stack', () => {
    const { clock, store, policy, operator } = setUp(make);
    let tries = 0;
    store.reserve = () => {
      if (++tries < 3000) throw undefined;
      return of({ wait: 0 });
    };
    const next = jest.fn();
    of('a').pipe(operator(policy), retry()).subscribe(next);
    clock.advance(10);
    expect(next.mock.calls).toEqual([['a']]);
  });

  it('takes a store that answers with a promise', async () => {
    const store = { reserve: async () => ({ wait: 1 }), pause: async () => {} };
    const { policy, operator } = make({ rate, store });
    await of(1)
      .pipe(operator(policy))
      .forEach(() => {});
  });

  it('refuses what is no store, and a queue with no room', () => {
    const store = { reserve: () => NEVER, pause: () => NEVER };
    for (const bad of [null, 'redis', {}, { reserve: store.reserve }]) {
      expect(() => make({ rate, store: bad })).toThrow(`${name}: store must be a LimitStore, but got`);
    }
    expect(() => make({ rate, store, maxQueued: 0 })).toThrow('maxQueued with a store must be a whole number of 1');
  });
});

describe('a store with no one quota to keep', () => {
  const store = { reserve: () => NEVER, pause: () => NEVER };

  it('is refused by a limiter with no rate, and by a group', () => {
    expect(() => new RateLimiter({ concurrency: 1, store })).toThrow('rate must be given with a store');
    expect(() => new PacerGroup({ rate, store })).toThrow('PacerGroup: store must be left out');
  });
});

describe('a stated wait', () => {
  it.each([{}, { rate: undefined }])('is told to the store once, by a pacer with %j', (options) => {
    const { clock, call, paused, log } = setUp(pacer, [], options);
    call('a', { ms: 12, failures: [refusal(500)] });
    call('b', { ms: 10, failures: [refusal(500)] });
    clock.advance(2000);
    expect(paused).toEqual([500]);
    expect(log[2]).toMatch('at 516');
  });

  it('is told where a success says that the quota is spent', () => {
    const { clock, call, paused, policy } = setUp(pacer);
    const headers = { 'ratelimit-remaining': '0', 'ratelimit-reset': '30' };
    timer(1, clock)
      .pipe(
        map(() => new Response(null, { headers })),
        steady(policy),
      )
      .subscribe();
    clock.advance(1003);
    call('a');
    expect(paused).toEqual([29_000]);
  });

  it('is not told for one named route, until a second meets it', () => {
    const { clock, call, paused } = setUp(pacer);
    call('a', { route: 'a', failures: [refusal(500)] });
    clock.advance(100);
    expect(paused).toEqual([]);
    call('b', { route: 'b', failures: [refusal(700)] });
    clock.advance(200);
    expect(paused).toEqual([700]);
  });

  it('is not told where it is one call’s own', () => {
    const { clock, call, paused, errors } = setUp(pacer);
    call('a', { ms: 20, failures: [refusal(600_000)] });
    call('b');
    clock.advance(100);
    expect([paused, errors.length]).toEqual([[], 1]);
  });

  it('is not told while it is too long to sit out and may be one call’s own', () => {
    const { clock, call, paused, errors } = setUp(pacer);
    call('a', { ms: 20, failures: [refusal(600_000)] });
    call('b', { ms: 50 });
    clock.advance(100);
    expect([paused, errors.length]).toEqual([[], 1]);
  });

  it('is not made up for an outage', () => {
    const { clock, call, paused } = setUp(pacer);
    call('a', { failures: Array(5).fill({ status: 503 }) });
    clock.advance(10_000);
    expect(paused).toEqual([]);
  });

  it('still holds its own pacer if the store fails to take it', async () => {
    const { clock, call, store, log, errors } = setUp(pacer);
    store.pause = () => {
      throw new Error('down');
    };
    call('a', { failures: [refusal(500)] });
    expect(await unhandledErrorsOf(() => clock.advance(1000))).toEqual([]);
    expect([log, errors]).toEqual([['a at 2', 'a at 505'], []]);
  });

  it('of another process is sat out if it is just maxWait, however late it comes', () => {
    const { clock, call, errors, log } = setUp(pacer, [{ wait: 1000, isPaused: true }], { maxWait: 1000 });
    clock.advance(5000);
    call('a');
    clock.advance(2000);
    expect([log, errors]).toEqual([['a at 6004'], []]);
  });

  it('of another process lets no call that it fails be sent, when an earlier one is retried at once', () => {
    const { clock, call, store, policy, log, errors } = setUp(pacer, [{ wait: 600_000, isPaused: true }]);
    const retried = observe(of('a').pipe(steady(policy), retry(1)));
    call('b');
    store.reserve = () => of({ wait: 0 });
    clock.advance(10);
    expect([retried.values, log, errors.length]).toEqual([['a'], [], 1]);
  });

  it('of another process fails calls at once if it is beyond maxWait', () => {
    const { clock, call, errors, log } = setUp(pacer, [{ wait: 1001, isPaused: true }], { maxWait: 1000 });
    call('a');
    call('b');
    clock.advance(ROUND_TRIP);
    expect([log, errors.length, clock.timers]).toEqual([[], 2, 0]);
    expect(errors[0]).toBeInstanceOf(CircuitOpenError);
    expect(errors[0]).toMatchObject({ retryAfter: 1001, message: expect.stringMatching(/beyond maxWait \(1000\)/) });
  });

  it('of another process counts with those before it, until there is a permit', () => {
    const pause = { wait: 600, isPaused: true };
    const { clock, call, errors, log } = setUp(pacer, [pause, { wait: 0 }, pause, pause], { patience: 1000 });
    call('a');
    call('b');
    clock.advance(1208);
    expect([log, errors.length]).toEqual([['a at 604'], 1]);
  });

  it('of another process ends a call that has been sent with its own error', () => {
    const { clock, call, errors } = setUp(pacer, [{ wait: 0 }, { wait: 600_000, isPaused: true }]);
    const failure = refusal(10);
    call('a', { failures: [failure] });
    clock.advance(100);
    expect(errors).toEqual([failure]);
  });
});

describe('a pacer that waits for its store', () => {
  it.each([
    ['permit', { wait: 5000 }],
    ['answer', 'slow'],
  ])('does not give the server up while its first probe has no %s', (_, answer) => {
    const answers = [{ wait: 0 }];
    const { clock, call, errors, log } = setUp(pacer, answers, { patience: 1000 });
    answers.push(answer === 'slow' ? timer(5000, clock).pipe(map(() => ({ wait: 0 }))) : answer);
    call('a', { failures: [refusal(100)] });
    clock.advance(10_000);
    expect([log, errors]).toEqual([['a at 2', 'a at 5105'], []]);
  });

  it('comes back from being down', () => {
    const { clock, call, policy } = setUp(pacer, [], { patience: 100 });
    call('a', { failures: Array(100).fill({ status: 503 }) });
    clock.advance(20_000);
    expect(policy.state).toBe('down');
    call('b');
    clock.advance(10);
    expect(policy.state).not.toBe('down');
  });
});
