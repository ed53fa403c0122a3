import { AsyncLocalStorage } from 'node:async_hooks';
import { reactive, readonly } from '@vue/reactivity';
import { config, defer, finalize, of, Subject, Subscription, throwError, VirtualTimeScheduler } from 'rxjs';
import * as rxjs6 from 'rxjs-6';
import { retryBackoff, RetryBudget } from 'rxjs-steady';
import { attempts, httpError } from 'rxjs-steady/testing';
import { deferred, observe, settle, thrower, unhandledErrorsOf } from './support/observe';

const failing = (error: unknown = 'error') => throwError(() => error);

/** Subscribes in virtual time. `finish` plays promises and timers in turn until neither is left. */
function start(options, source = failing()) {
  const scheduler = new VirtualTimeScheduler();
  const starts = [];
  const counted = defer(() => (starts.push(scheduler.now()), source));
  const seen = observe(counted.pipe(retryBackoff({ jitter: 'none', scheduler, ...options })));
  const finish = async () => {
    for (await settle(); scheduler.actions.length; await settle()) scheduler.flush();
  };
  return { scheduler, starts, seen, finish };
}

describe('a shouldRetry that gives a promise', () => {
  it.each([
    ['no', async () => false, [0]],
    ['yes', async () => true, [0, 1000, 3000, 7000]],
    ['yes, and then no', async (_, retry) => retry < 2, [0, 1000]],
    ['no, through a thenable', () => ({ then: (resolve) => resolve(false) }), [0]],
    ['yes twice, through a thenable', () => ({ then: (yes) => (yes(true), yes(true)) }), [0, 1000, 3000, 7000]],
  ])('is awaited, and says %s', async (_, shouldRetry, expected) => {
    const { starts, seen, finish } = start({ shouldRetry });
    await finish();
    expect([starts, seen.errors]).toEqual([expected, ['error']]);
  });

  it.each(['thrown', undefined])('fails the stream by rejecting with %p', async (reason) => {
    const { starts, seen, finish } = start({ shouldRetry: () => Promise.reject(reason) });
    await finish();
    expect([starts, seen.errors]).toEqual([[0], [reason]]);
  });

  it.each([
    [1500, [0, 1500]],
    [1499, [0]],
  ])('delays the wait, and its time counts against a maxElapsed of %d', async (maxElapsed, expected) => {
    const answer = deferred();
    const { scheduler, starts, finish } = start({ shouldRetry: () => answer.promise, maxElapsed });
    scheduler.frame = 500;
    answer.resolve(true);
    await finish();
    expect(starts).toEqual(expected);
  });

  it.each(['resolve', 'reject'])('may %s after the subscriber has left, to no effect', async (end) => {
    const [answer, onRetry, onStopped] = [deferred(), jest.fn(), jest.fn()];
    const budget = new RetryBudget({ maxTokens: 3 });
    const { starts, seen, finish } = start({ shouldRetry: () => answer.promise, onRetry, budget });
    seen.unsubscribe();
    config.onStoppedNotification = onStopped;
    const unhandled = await unhandledErrorsOf(() => (answer[end](true), finish()));
    config.onStoppedNotification = null;
    expect([starts, unhandled, onRetry.mock.calls, onStopped.mock.calls]).toEqual([[0], [], [], []]);
    expect(retriesWith(budget)).toBe(1);
  });

  it.each([
    [true, 3],
    [false, 4],
  ])('costs a token only by saying yes: %p leaves %d retries', async (answer, left) => {
    const budget = new RetryBudget();
    await start({ shouldRetry: async () => answer, maxRetries: 0, budget }).finish();
    expect(retriesWith(budget)).toBe(left);
  });

  it('fails the stream with what a later callback throws', async () => {
    const { seen, finish } = start({ shouldRetry: async () => true, onRetry: thrower('thrown') });
    await finish();
    expect(seen.errors).toEqual(['thrown']);
  });

  it('hands a teardown that throws to RxJS, and not to the promise', async () => {
    const stream = failing().pipe(retryBackoff({ shouldRetry: async () => false }), finalize(thrower('teardown')));
    expect(await unhandledErrorsOf(() => observe(stream))).toMatchObject([{ errors: ['teardown'] }]);
  });
});

describe('another callback that gives a promise', () => {
  it.each([
    ['resetOnSuccess', of(1)],
    ['backoffDelay', failing()],
    ['random', failing()],
    ['retryAfter', failing()],
  ])('is refused if it is %s, whose answer cannot wait', async (option, source) => {
    const { seen, finish } = start({ jitter: 'full', [option]: () => Promise.reject('late') }, source);
    await finish();
    const expected = 'a function that answers at once, and not with a promise, but got [object Promise]';
    expect(seen.errors).toEqual([new TypeError(`retryBackoff: ${option} must be ${expected}`)]);
  });

  it('is not awaited if it is onRetry, and its failure goes to RxJS', async () => {
    const onRetry = ({ retry }) => (retry === 1 ? new Promise(() => {}) : Promise.reject('log'));
    let run;
    const unhandled = await unhandledErrorsOf(() => (run = start({ onRetry, maxRetries: 2 })).finish());
    expect([run.starts, run.seen.errors, unhandled]).toEqual([[0, 1000, 3000], ['error'], ['log']]);
  });
});

function retriesWith(budget) {
  const { scheduler, starts, seen } = start({ budget, maxRetries: 100 });
  scheduler.flush();
  expect(seen.errors).toEqual(['error']);
  return starts.length - 1;
}

describe('a RetryBudget in a store', () => {
  const freezeDeeply = (value) => {
    if (Object(value) !== value || Object.isFrozen(value)) return value;
    Object.values(Object.freeze(value)).forEach(freezeDeeply);
    return value;
  };

  it.each([
    ['a Proxy', (budget) => new Proxy(budget, {})],
    ["Vue's reactive", (budget) => reactive({ budget }).budget],
    ["Vue's readonly", (budget) => readonly({ budget }).budget],
    ['a deep freeze', freezeDeeply],
    ['a Proxy and a deep freeze', (budget) => new Proxy(freezeDeeply(budget), {})],
  ])('spends and refunds the same tokens behind %s', (_, wrap) => {
    const budget = new RetryBudget({ tokenRatio: 3 });
    const wrapped = wrap(budget);
    expect(retriesWith(wrapped)).toBe(4);
    expect(start({ budget: wrapped }, of(1)).seen).toEqual({ values: [1], errors: [], completed: true });
    expect(retriesWith(budget)).toBe(2);
  });

  it('shows what it is', () => {
    expect(String(new RetryBudget())).toBe('[object RetryBudget]');
  });
});

describe('observables of RxJS 6', () => {
  it('are retried, and pass their values and their end', () => {
    const scheduler = new VirtualTimeScheduler();
    const script = [rxjs6.concat(rxjs6.of('a'), rxjs6.throwError(httpError(503))), rxjs6.of('b')];
    const seen = observe(rxjs6.defer(() => script.shift()).pipe(retryBackoff({ scheduler })));
    scheduler.flush();
    expect(seen).toEqual({ values: ['a', 'b'], errors: [], completed: true });
  });

  it('are unsubscribed when the subscriber leaves', () => {
    const teardown = jest.fn();
    observe(new rxjs6.Observable(() => teardown).pipe(retryBackoff())).unsubscribe();
    expect(teardown).toHaveBeenCalledTimes(1);
  });

  it('leave nothing of a failed attempt in the subscription', () => {
    const scheduler = new VirtualTimeScheduler();
    const held = (source) => {
      const added = jest.spyOn(Subscription.prototype, 'add');
      const subscription = source.pipe(retryBackoff({ scheduler, maxRetries: 50 })).subscribe();
      scheduler.flush();
      const open = added.mock.calls.filter(([part]) => part?.closed === false).length;
      added.mockRestore();
      subscription.unsubscribe();
      return open;
    };
    const failsOften = (times) => new rxjs6.Observable((observer) => void (times-- && observer.error('error')));
    expect(held(failsOften(50))).toBe(held(failsOften(1)));
  });

  it('cut a wait short as retryNow, and are left after each wait', () => {
    const retryNow = new rxjs6.Subject();
    const { scheduler, starts, seen } = start({ retryNow }, attempts(failing(), failing(), new Subject()));
    retryNow.next();
    expect([starts, retryNow.observers.length]).toEqual([[0, 0], 1]);
    scheduler.flush();
    expect([starts, retryNow.observers.length, seen.errors]).toEqual([[0, 0, 2000], 0, []]);
  });

  it('are left as retryNow when the subscriber leaves', () => {
    const retryNow = new rxjs6.Subject();
    start({ retryNow }).seen.unsubscribe();
    expect(retryNow.observers).toEqual([]);
  });
});

it.each(['next', 'error'])('resumes each call in its own async context at the %s of a shared retryNow', (signal) => {
  const [user, retryNow, users] = [new AsyncLocalStorage(), new Subject(), []];
  const note = () => users.push(user.getStore());
  const call = () => attempts(failing(), of(1)).pipe(retryBackoff({ retryNow, jitter: 'none' }));
  for (const name of ['a', 'b']) user.run(name, () => call().subscribe({ next: note, error: note }));
  user.run('waker', () => retryNow[signal]('now'));
  expect(users).toEqual(['a', 'b']);
});

it('makes a retry with a delay of 0 in a later task', async () => {
  const seen = observe(attempts(failing(), of('a')).pipe(retryBackoff({ initialInterval: 0 })));
  await Promise.resolve();
  expect(seen.values).toEqual([]);
  await new Promise((resolve) => setTimeout(resolve, 5));
  expect(seen.values).toEqual(['a']);
});
