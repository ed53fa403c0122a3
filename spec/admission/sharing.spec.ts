// What breaker, limiter and pacer must each do for the calls that share them.
import { AsyncLocalStorage } from 'node:async_hooks';
import { reactive, readonly } from '@vue/reactivity';
import { defer, merge, NEVER, Observable, of, startWith, Subject, throwError, VirtualTimeScheduler } from 'rxjs';
import * as rxjs6 from 'rxjs-6';
import { circuitBreak, CircuitBreaker, CircuitBreakerGroup, Pacer, rateLimit, RateLimiter, steady } from 'rxjs-steady';
import { httpError } from 'rxjs-steady/testing';
import { observe, thrower, unhandledErrorsOf } from '../support/observe';

const PROXIES = [
  ["Vue's reactive", (target) => reactive({ target }).target],
  ["Vue's readonly", readonly],
  ['a bare Proxy', (target) => new Proxy(target, {})],
];

function halfOpenBreaker() {
  const breaker = new CircuitBreaker({ failureThreshold: 1, resetTimeout: 0 });
  observe(throwError(() => httpError(503)).pipe(circuitBreak(breaker)));
  return breaker;
}

/** Each lets one call in, and makes the others wait. */
const POLICIES = [
  { name: 'CircuitBreaker', create: halfOpenBreaker, operator: (policy) => circuitBreak(policy, { whenOpen: 'wait' }) },
  { name: 'RateLimiter', create: () => new RateLimiter({ concurrency: 1 }), operator: rateLimit },
  { name: 'Pacer', create: () => new Pacer({ concurrency: 1 }), operator: steady },
];

describe.each(POLICIES)('calls that share a $name', ({ create, operator }) => {
  /** Calls that go through `guard` wait until `release`. */
  function held(policy = create()) {
    const guard = operator(policy);
    const first = new Subject();
    observe(first.pipe(guard));
    return { guard, release: () => first.complete() };
  }

  it.each(PROXIES)('may reach it through %s', (_, wrap) => {
    const policy = create();
    const { guard, release } = held(wrap(policy));
    const seen = observe(of('a').pipe(guard));
    expect([seen.values, wrap(policy).snapshot()]).toEqual([[], policy.snapshot()]);
    release();
    expect(seen.values).toEqual(['a']);
  });

  it('each resume in their own async context', () => {
    const storage = new AsyncLocalStorage();
    const { guard, release } = held();
    const call = defer(() => of(storage.getStore())).pipe(guard);
    const all = [...['a', 'b', 'c'].map((name) => storage.run(name, () => observe(call))), observe(call)];
    storage.run('releaser', release);
    expect(all.flatMap(({ values }) => values)).toEqual(['a', 'b', 'c', undefined]);
  });

  it('each resume in their own zone', () => {
    const zoneNamed = (name: string) => ({
      name,
      run(work) {
        const outer = Zone.current;
        Zone.current = this;
        work();
        Zone.current = outer;
      },
    });
    const Zone = (globalThis.Zone = { current: zoneNamed('root') });
    try {
      const { guard, release } = held();
      const zones = [];
      const call = defer(() => of(Zone.current.name)).pipe(guard);
      for (const name of ['a', 'b']) zoneNamed(name).run(() => call.subscribe((zone) => zones.push(zone)));
      release();
      expect(zones).toEqual(['a', 'b']);
    } finally {
      delete globalThis.Zone;
    }
  });

  it.each([
    ['no process, as in a browser', undefined],
    ['no getBuiltinModule, as before Node 20.16', {}],
    ['no async hooks', { getBuiltinModule: () => undefined }],
  ])('resume where there is %s', (_, value) => {
    const { guard, release } = held();
    const real = Object.getOwnPropertyDescriptor(globalThis, 'process')!;
    Object.defineProperty(globalThis, 'process', { value, configurable: true });
    const seen = observe(of('a').pipe(guard));
    Object.defineProperty(globalThis, 'process', real);
    release();
    expect(seen.values).toEqual(['a']);
  });

  it('look for async hooks once, and not for each call', () => {
    const { guard, release } = held();
    const getBuiltinModule = jest.fn();
    const real = Object.getOwnPropertyDescriptor(globalThis, 'process')!;
    Object.defineProperty(globalThis, 'process', { value: { getBuiltinModule }, configurable: true });
    for (const name of ['b', 'c']) observe(of(name).pipe(guard));
    Object.defineProperty(globalThis, 'process', real);
    release();
    expect(getBuiltinModule.mock.calls.length).toBeLessThan(2);
  });

  it('are not held up by one whose teardown throws as it is let in', async () => {
    const { guard, release } = held();
    const error = new Error('teardown');
    observe(new Observable((subscriber) => (subscriber.complete(), thrower(error))).pipe(guard));
    const seen = observe(of('b').pipe(guard));
    const reported = await unhandledErrorsOf(release);
    expect([seen.values, reported]).toEqual([['b'], [expect.anything()]]);
  });

  describe('may be of RxJS 6', () => {
    it.each([
      ['values', rxjs6.of(1, 2), { values: [1, 2], errors: [], completed: true }],
      ['an error', rxjs6.throwError(httpError(404)), { values: [], errors: [httpError(404)], completed: false }],
    ])('and give %s', (_, source, outcome) => {
      const { guard, release } = held();
      const all = [observe(guard(source)), observe(guard(source))];
      release();
      expect(all).toEqual([outcome, outcome]);
    });

    it('and end later, or be left', () => {
      const guard = operator(create());
      const [first, second] = [new rxjs6.Subject(), new rxjs6.Subject()];
      const [ending, left] = [observe(guard(first)), observe(guard(second))];
      first.next('a');
      first.complete();
      expect([ending.values, ending.completed, second.observers.length]).toEqual([['a'], true, 1]);
      left.unsubscribe();
      expect(second.observers).toEqual([]);
      expect(observe(of('b').pipe(guard)).values).toEqual(['b']);
    });
  });
});

describe.each(POLICIES.slice(1))('calls that share the seats of a $name', ({ create, operator }) => {
  it.each([
    ['no value', NEVER],
    ['a value', NEVER.pipe(startWith('sent'))],
  ])('are not started when they are cancelled together with one that has had %s', (_, source) => {
    let starts = 0;
    const call = defer(() => (starts++, source)).pipe(operator(create()));
    observe(merge(call, call, call)).unsubscribe();
    expect(starts).toBe(1);
  });

  it.each(['complete', 'error'])('never overlap, even with one made on hearing of an end: %s', (end) => {
    const guard = operator(create());
    const [log, subscribers] = [[], []];
    const source = new Observable((subscriber) => {
      log.push('start');
      subscribers.push(subscriber);
      return () => log.push('teardown');
    });
    source.pipe(guard).subscribe({ [end]: () => observe(source.pipe(guard)) });
    subscribers[0][end](httpError(404));
    expect(log).toEqual(['start', 'teardown', 'start']);
  });

  it('give the seat back once when a source unsubscribes its own subscriber, and the call is over', () => {
    const policy = create();
    const source = new Observable((subscriber) => {
      subscriber.remove(thrower('never added'));
      subscriber.unsubscribe();
      subscriber.unsubscribe();
    });
    const { closed } = source.pipe(operator(policy)).subscribe();
    expect([closed, policy.snapshot().running]).toEqual([true, 0]);
  });
});

it('a call that a pacer sends again keeps its own async context, and has let go of its last attempt', () => {
  const scheduler = new VirtualTimeScheduler();
  const storage = new AsyncLocalStorage();
  const pacer = new Pacer({ scheduler });
  const log = { a: [], b: [] };
  for (const name of ['a', 'b']) {
    const source = new Observable((subscriber) => {
      log[name].push(storage.getStore());
      const answer = () => (log[name].length < 5 ? subscriber.error(httpError(429)) : subscriber.complete());
      scheduler.schedule(answer, 10);
      return () => log[name].push('teardown');
    });
    storage.run(name, () => observe(source.pipe(steady(pacer))));
  }
  scheduler.flush();
  const thrice = (name: string) => Array(3).fill([name, 'teardown']).flat();
  expect(log).toEqual({ a: thrice('a'), b: thrice('b') });
});

describe.each(PROXIES)('behind %s', (_, wrap) => {
  it('the members of a CircuitBreaker work', () => {
    const breaker = wrap(new CircuitBreaker());
    const states = observe(breaker.state$);
    breaker.isolate();
    expect(breaker.state).toBe('open');
    breaker.reset();
    expect(states.values).toEqual(['closed', 'open', 'closed']);
  });

  it('a CircuitBreakerGroup works', () => {
    const group = new CircuitBreakerGroup();
    wrap(group).get('a').isolate();
    expect(group.get('a').state).toBe('open');
  });

  it('the members of a Pacer work', () => {
    const pacer = wrap(new Pacer());
    const states = observe(pacer.state$);
    const call = observe(throwError(() => httpError(429, { retryAfter: 60 })).pipe(steady(pacer)));
    expect(pacer.state).toBe('paused');
    call.unsubscribe();
    pacer.reset();
    expect(states.values).toEqual(['flowing', 'paused', 'flowing']);
  });
});
