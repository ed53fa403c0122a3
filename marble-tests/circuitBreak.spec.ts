import {
  concat,
  defer,
  EMPTY,
  NEVER,
  Observable,
  of,
  skip,
  Subject,
  switchMap,
  take,
  takeUntil,
  throwError,
} from 'rxjs';
import { circuitBreak, CircuitBreaker, CircuitOpenError } from 'rxjs-steady';
import { httpError } from 'rxjs-steady/testing';
import { setUpBreaker } from '../spec/support/breakers';
import { expectRefusal, observe, thrower } from '../spec/support/observe';
import { run } from './run';

const states = { c: 'closed', o: 'open', h: 'half-open' };
const quick = { failureThreshold: 1, resetTimeout: 5 };
const wait = { whenOpen: 'wait' };

function halfOpen(options = {}) {
  const kit = setUpBreaker(options);
  kit.fail();
  kit.advance(100);
  return kit;
}

describe('circuitBreak', () => {
  it('mirrors the source while closed', () => {
    run(({ cold, expectObservable }) => {
      const guard = circuitBreak(new CircuitBreaker());
      for (const marble of ['-a-b|', '|', '-', '-a#']) expectObservable(cold(marble).pipe(guard)).toBe(marble);
    });
  });

  it('opens, refuses without subscribing, probes, and closes', () => {
    run(({ cold, expectObservable, expectSubscriptions }) => {
      const breaker = new CircuitBreaker(quick);
      const [bad, good] = [cold('--#'), cold('-a|')];
      const through = circuitBreak(breaker);

      expectObservable(breaker.state$).toBe('            c-o----h--c', states);
      expectObservable(bad.pipe(through)).toBe('         --#');
      expectObservable(good.pipe(through), '---^').toBe('---#', undefined, new CircuitOpenError(4, 'error'));
      expectObservable(good.pipe(through), '8ms ^').toBe('---------a|');
      expectSubscriptions(good.subscriptions).toBe('     --------^-!');
    });
  });

  it('refuses with the time left and the failure that opened it', () => {
    const { fail, succeed, advance } = setUpBreaker();
    const cause = httpError(503);
    fail(cause);
    advance(30);
    const [error] = succeed().errors;
    expect(error).toMatchObject({ name: 'CircuitOpenError', message: 'The circuit is open', retryAfter: 70 });
    expect(error.cause).toBe(cause);
  });
});

describe('verdicts', () => {
  const failWith = (error) => throwError(() => error);

  it.each([
    ['completion', of(1, 2), [], 0],
    ['empty completion', EMPTY, [], 0],
    ['unsubscription after a value', concat(of(1), NEVER), [take(1)], 0],
    ['unsubscription before a value', NEVER, [], 1],
    ['a 404', failWith(httpError(404)), [], 1],
    ['a value and then a 404', concat(of(1), failWith(httpError(404))), [], 1],
    ['a 503', failWith(httpError(503)), [], 2],
    ['a Sent event and then a 503', concat(of('sent'), failWith(httpError(503))), [], 2],
  ])('after one failure, %s leaves the count at the right figure', (_, source, rest, failures) => {
    const { breaker, fail } = setUpBreaker({ failureThreshold: 5 });
    fail();
    observe(source.pipe(circuitBreak(breaker), ...rest)).unsubscribe();
    expect(breaker.snapshot().failures).toBe(failures);
  });

  it('are recorded before the subscriber hears', () => {
    const { breaker, advance } = setUpBreaker();
    const heard = [];
    const note = () => heard.push(breaker.state);
    failWith('error').pipe(circuitBreak(breaker)).subscribe({ error: note });
    advance(100);
    EMPTY.pipe(circuitBreak(breaker)).subscribe({ complete: note });
    expect(heard).toEqual(['open', 'closed']);
  });

  it('come once from a call', () => {
    const { breaker, call } = halfOpen({ halfOpenProbes: 2 });
    call(of(1, 2, 3)).unsubscribe();
    expect(breaker.state).toBe('half-open');
  });

  it.each(['complete', 'error'])('from before the trip do not decide the half-open state: %s', (end) => {
    const { breaker, start, fail, advance } = setUpBreaker();
    const slow = start();
    fail();
    advance(100);
    slow.source[end]('error');
    expect(breaker.snapshot()).toEqual({ state: 'half-open', failures: 1, retryAfter: 0 });
  });

  it('from before the trip do not lengthen it, nor count once it has closed again', () => {
    const { breaker, start, fail, succeed, advance } = setUpBreaker();
    const [first, second] = [start(), start()];
    fail();
    advance(60);
    first.source.error('error');
    advance(40);
    succeed();
    second.source.error('error');
    expect(breaker.snapshot()).toEqual({ state: 'closed', failures: 0, retryAfter: 0 });
  });
});

describe('probes', () => {
  it('give their verdict at once if left while the source is still being subscribed', () => {
    const { breaker } = halfOpen();
    const seen: string[] = [];
    const source = new Observable((subscriber) => {
      seen.push(breaker.state);
      subscriber.next('a');
      seen.push(breaker.state);
    });
    observe(source.pipe(circuitBreak(breaker), take(1)));
    expect(seen).toEqual(['half-open', 'closed']);
  });

  it('of 10 calls at once, 1 runs and 9 are refused; its failure reopens', () => {
    const { breaker, start } = halfOpen();
    const [probe, ...rest] = Array.from({ length: 10 }, () => start());
    expect(rest.map(({ source, seen }) => [source.observed, seen.errors[0].retryAfter])).toEqual(
      Array(9).fill([false, 0]),
    );
    probe.source.error('again');
    expect(breaker.snapshot()).toEqual({ state: 'open', failures: 2, retryAfter: 100 });
    expect(start().seen.errors[0].cause).toBe('again');
  });

  it('must all succeed, and one that has succeeded makes no room for another', () => {
    const { breaker, start } = halfOpen({ halfOpenProbes: 2 });
    const [first, second] = [start(), start()];
    first.source.complete();
    expect([breaker.state, start().source.observed]).toEqual(['half-open', false]);
    second.source.complete();
    expect(breaker.state).toBe('closed');
  });

  it('start afresh after one has failed', () => {
    const { breaker, start, succeed, fail, advance } = halfOpen({ halfOpenProbes: 3 });
    const stale = start();
    succeed();
    fail();
    advance(100);
    stale.source.complete();
    succeed();
    succeed();
    expect(breaker.state).toBe('half-open');
    succeed();
    expect(breaker.state).toBe('closed');
  });

  it.each([
    [undefined, 30_000],
    [20, 20],
  ])('with a probeTimeout of %p, a hung one loses its permit at %d ms', (probeTimeout, ms) => {
    const { breaker, start, advance } = halfOpen({ probeTimeout });
    const hung = start();
    advance(ms - 1);
    expect(start().source.observed).toBe(false);
    advance(1);
    expect([start().source.observed, start().source.observed, hung.source.observed]).toEqual([true, false, true]);
    hung.source.error('late');
    expect([breaker.state, hung.seen.errors]).toEqual(['half-open', ['late']]);
  });

  it('count for nothing after probeTimeout, even with no next caller', () => {
    const { breaker, start, advance } = halfOpen({ probeTimeout: 20 });
    const late = start();
    advance(20);
    late.source.complete();
    expect(breaker.state).toBe('half-open');
  });

  it('cancelled by switchMap count for nothing, and the next call probes', () => {
    run(({ cold, hot, expectObservable }) => {
      const breaker = new CircuitBreaker(quick);
      const calls = hot('------a-b', { a: cold('----a|'), b: cold('-b|') });
      observe(cold('-#').pipe(circuitBreak(breaker)));

      expectObservable(calls.pipe(switchMap((call) => call.pipe(circuitBreak(breaker))))).toBe('---------b');
      expectObservable(breaker.state$).toBe('co----h---c', states);
    });
  });

  it('that get a 404 return their permit', () => {
    const { breaker, fail, start } = halfOpen();
    fail(httpError(404));
    expect([breaker.state, start().source.observed]).toEqual(['half-open', true]);
  });

  it('that are left after a synchronous value have closed the breaker before the next call', () => {
    const { breaker } = halfOpen();
    const call = concat(of(1), NEVER).pipe(circuitBreak(breaker), take(1));
    expect(observe(concat(call, call))).toEqual({ values: [1, 1], errors: [], completed: true });
  });
});

describe('a source that does not stop by itself', () => {
  it.each([
    ['a value', (source) => source.next(1)],
    ['completion', (source) => source.complete()],
    ['an error', (source) => source.error('late')],
  ])('changes no count by sending %s after the subscriber has left', (_, send) => {
    const { breaker, fail } = setUpBreaker({ failureThreshold: 5 });
    const leave = new Subject();
    fail();
    observe(new Observable((source) => (leave.next(), send(source))).pipe(circuitBreak(breaker), takeUntil(leave)));
    expect(breaker.snapshot().failures).toBe(1);
  });

  it('cannot replace its error when the verdict makes it speak again', () => {
    const { breaker, call } = setUpBreaker();
    const source = new Subject();
    const seen = call(source.pipe(takeUntil(breaker.state$.pipe(skip(1)))));
    source.error('error');
    expect(seen).toEqual({ values: [], errors: ['error'], completed: false });
  });

  it('is neither heard nor judged after its end', () => {
    const [isFailure, isSuccess] = [jest.fn(), jest.fn()];
    const source = new Observable(
      (subscriber) => (subscriber.complete(), subscriber.next(1), subscriber.error('late')),
    );
    expect(setUpBreaker({ isFailure }).call(source, { isSuccess })).toEqual({
      values: [],
      errors: [],
      completed: true,
    });
    expect([isFailure.mock.calls, isSuccess.mock.calls]).toEqual([[], []]);
  });

  it('can add and remove teardowns, and unsubscribe, as with any subscriber', () => {
    const [kept, removed] = [jest.fn(), jest.fn()];
    let subscriber;
    setUpBreaker().call(new Observable((given) => (subscriber = given)));
    subscriber.add(kept);
    subscriber.add(removed);
    subscriber.remove(removed);
    expect(subscriber.closed).toBe(false);
    subscriber.unsubscribe();
    expect([subscriber.closed, kept.mock.calls.length, removed.mock.calls.length]).toEqual([true, 1, 0]);
  });
});

describe('isSuccess', () => {
  const options = { isSuccess: (value) => value === 'ok' };

  it('closes on the first match, before the subscriber hears, and counts a later failure', () => {
    const { breaker } = halfOpen();
    const source = new Subject();
    const [heard, announced] = [[], observe(breaker.state$).values];
    observe(source.pipe(circuitBreak(breaker, options)), () => heard.push(announced.at(-1)));
    source.next('sent');
    source.next('ok');
    source.error('error');
    expect([heard, breaker.state]).toEqual([['half-open', 'closed'], 'open']);
  });

  it('gives one success however many values match, and none more at the end', () => {
    const { breaker, start, fail } = setUpBreaker({ failureThreshold: 5 });
    const { source } = start(options);
    source.next('ok');
    fail();
    source.next('ok');
    source.complete();
    expect(breaker.snapshot().failures).toBe(1);
  });

  it.each([
    ['completes', of('sent')],
    ['is cancelled', concat(of('sent'), NEVER)],
  ])('takes a call that %s with no match for neutral', (_, source) => {
    const { breaker, call, start } = halfOpen();
    call(source, options).unsubscribe();
    expect([breaker.state, start().source.observed]).toEqual(['half-open', true]);
  });

  it('does not revive a call from before the trip', () => {
    const { breaker, start, fail, advance } = setUpBreaker();
    const { source } = start(options);
    fail();
    advance(100);
    source.next('ok');
    source.error('error');
    expect(breaker.state).toBe('half-open');
  });

  it('may unsubscribe', () => {
    const { breaker, start } = halfOpen();
    const { source, seen } = start({ isSuccess: () => (seen.unsubscribe(), true) });
    source.next('ok');
    expect([breaker.state, start().source.observed]).toEqual(['half-open', true]);
  });
});

describe("whenOpen: 'wait'", () => {
  it('holds calls, sends the first as the probe, and the rest when it closes', () => {
    run(({ cold, expectObservable, expectSubscriptions }) => {
      const breaker = new CircuitBreaker(quick);
      const [a, b] = [cold('-a|'), cold('-b|')];
      observe(cold('#').pipe(circuitBreak(breaker)));

      expectObservable(a.pipe(circuitBreak(breaker, wait)), '-^').toBe('------a|');
      expectObservable(b.pipe(circuitBreak(breaker, wait)), '--^').toBe('--------b|');
      expectSubscriptions(a.subscriptions).toBe('-----^-!');
      expectSubscriptions(b.subscriptions).toBe('-------^-!');
    });
  });

  it('goes on waiting when the probe fails, gets a 404, hangs or is cancelled', () => {
    const { fail, start, advance } = setUpBreaker({ probeTimeout: 20 });
    fail();
    const calls = Array.from({ length: 6 }, () => start(wait));
    const running = () => calls.flatMap(({ source }, index) => (source.observed ? [index] : []));
    advance(100);
    calls[0].source.error('error');
    advance(99);
    expect(running()).toEqual([]);
    advance(1);
    calls[1].source.error(httpError(404));
    advance(19);
    expect(running()).toEqual([2]);
    advance(1);
    expect(running()).toEqual([2, 3]);
    calls[3].seen.unsubscribe();
    advance(0);
    expect(running()).toEqual([2, 4]);
  });

  it('lets the rest in at once when the probe leaves after its value', () => {
    const { start } = halfOpen();
    const [probe, next] = [start(wait), start(wait)];
    probe.source.next(1);
    probe.seen.unsubscribe();
    expect(next.source.observed).toBe(true);
  });

  it('starts none of the calls that are cancelled together with the probe', () => {
    const { call, scheduler } = halfOpen();
    const subscribed = jest.fn(() => NEVER);
    for (const seen of [1, 2, 3].map(() => call(defer(subscribed), wait))) seen.unsubscribe();
    expect(subscribed).toHaveBeenCalledTimes(1);
    expect(scheduler.actions).toEqual([]);
  });

  it('releases 10,000 calls in order without recursion, but for those that left', () => {
    const { fail, call, advance } = setUpBreaker();
    fail();
    const order = [];
    const calls = Array.from({ length: 10_000 }, (_, i) =>
      call(
        defer(() => (order.push(i), of(i))),
        wait,
      ),
    );
    const stays = (i) => i % 3 !== 0;
    calls.forEach((seen, i) => stays(i) || seen.unsubscribe());
    advance(100);
    expect(order).toEqual([...calls.keys()].filter(stays));
  });

  it('holds a timer only while someone waits', () => {
    const { fail, start, scheduler } = setUpBreaker();
    fail();
    const calls = [start(wait), start(wait)];
    expect(scheduler.actions.length).toBe(1);
    for (const { seen } of calls) seen.unsubscribe();
    expect(scheduler.actions).toEqual([]);
  });

  it('holds no timer for a probe that no one waits behind', () => {
    const { breaker, start, scheduler } = halfOpen();
    observe(breaker.state$);
    start(wait);
    expect(scheduler.actions).toEqual([]);
  });

  it('lets no newcomer pass when the timer is late', () => {
    const { fail, start, scheduler } = setUpBreaker();
    fail();
    const first = start(wait);
    scheduler.frame += 100;
    expect([start().source.observed, first.source.observed]).toEqual([false, true]);
  });

  it('lets no call from a watcher take the probe, yet refuses none once closed', () => {
    const { breaker, fail, call, advance } = setUpBreaker();
    const order = [];
    const log = (id) => defer(() => (order.push(id), of(id)));
    fail();
    call(log('first'), wait);
    call(log('second'), wait);
    observe(breaker.state$, (state) => {
      if (state !== 'open') call(log(`${state} fail`));
      if (state === 'closed') call(log('closed wait'), wait);
    });
    advance(100);
    expect(order).toEqual(['first', 'closed fail', 'second', 'closed wait']);
  });

  it('stops releasing when a released call opens it again', () => {
    const { breaker, call, start } = setUpBreaker();
    breaker.isolate();
    call(
      throwError(() => 'error'),
      wait,
    );
    const next = start(wait);
    breaker.reset();
    expect([breaker.state, next.source.observed]).toEqual(['open', false]);
  });

  it('keeps the others in line when a call that was let in ends', () => {
    const { fail, start, advance } = setUpBreaker();
    fail();
    const [probe, next] = [start(wait), start(wait)];
    advance(100);
    probe.source.error('error');
    advance(100);
    expect(next.source.observed).toBe(true);
  });
});

describe('mistakes', () => {
  it.each([
    [[undefined], TypeError, 'breaker must be a CircuitBreaker that calls share, but got undefined'],
    [
      [{ failureThreshold: 3 }],
      TypeError,
      'breaker must be a CircuitBreaker that calls share, but got [object Object]',
    ],
    [[new CircuitBreaker(), 'wait'], TypeError, 'options must be an object, but got "wait"'],
    [[new CircuitBreaker(), { isSuccess: true }], TypeError, 'isSuccess must be a function, but got true'],
    [[new CircuitBreaker(), { whenOpen: 'queue' }], RangeError, 'whenOpen must be "fail" or "wait", but got "queue"'],
  ])('refuses %p at the call', (args, Kind, message) => {
    expectRefusal(() => circuitBreak(...args), Kind, `circuitBreak: ${message}`);
  });

  it('an isSuccess that throws fails the stream, and has returned the permit by then', () => {
    const { breaker, start } = halfOpen();
    const heard = [];
    of(1)
      .pipe(circuitBreak(breaker, { isSuccess: thrower('thrown') }))
      .subscribe({ error: (error) => heard.push(error, start().source.observed) });
    expect(heard).toEqual(['thrown', true]);
  });

  it.each([
    [{ isFailure: (error) => error === 'error' || thrower('thrown')() }, 'thrown'],
    [{ resetTimeout: (times) => (times === 1 ? 100 : thrower('thrown')()) }, 'thrown'],
    [
      { resetTimeout: (times) => (times === 1 ? 100 : -1) },
      new RangeError('CircuitBreaker: the result of resetTimeout must be a number from 0 to Infinity, but got -1'),
    ],
  ])('a bad %p fails the stream, and returns the permit', (options, error) => {
    const { fail, start } = halfOpen(options);
    expect(fail('second').errors).toEqual([error]);
    expect(start().source.observed).toBe(true);
  });

  it('a subscriber that has left already takes no permit and starts nothing', () => {
    const { breaker, start, scheduler, fail } = setUpBreaker();
    const [trigger, subscribed] = [new Subject(), jest.fn(() => NEVER)];
    fail();
    const seen = observe(trigger.pipe(switchMap(() => defer(subscribed).pipe(circuitBreak(breaker)))));
    observe(breaker.state$, (state) => state === 'half-open' && seen.unsubscribe());
    scheduler.frame += 100;
    trigger.next();
    expect(subscribed).not.toHaveBeenCalled();
    expect(start().source.observed).toBe(true);
  });
});
