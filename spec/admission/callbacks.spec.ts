import { defer, of, throwError, VirtualTimeScheduler } from 'rxjs';
import { circuitBreak, CircuitBreaker, Pacer, steady } from 'rxjs-steady';
import { httpError } from 'rxjs-steady/testing';
import { observe, thrower, unhandledErrorsOf } from '../support/observe';

const failing = throwError(() => httpError(500));
const refusal = (fn: string, option: string) =>
  new TypeError(
    `${fn}: ${option} must be a function that answers at once, and not with a promise, but got [object Promise]`,
  );

describe('a CircuitBreaker takes no promise for an answer', () => {
  it.each([
    ['isFailure', async () => false],
    ['resetTimeout', async () => 100],
  ])('from %s', (option, callback) => {
    const breaker = new CircuitBreaker({ failureThreshold: 1, [option]: callback });
    const { errors } = observe(failing.pipe(circuitBreak(breaker)));
    expect([errors, breaker.state]).toEqual([[refusal('CircuitBreaker', option)], 'closed']);
  });

  it('from isSuccess', () => {
    const seen = observe(of(1).pipe(circuitBreak(new CircuitBreaker(), { isSuccess: async () => false })));
    expect(seen).toMatchObject({ values: [], errors: [refusal('circuitBreak', 'isSuccess')] });
  });
});

describe('a callback of a pacer', () => {
  /** Plays a call that uses the callback, and one that waits for its seat. */
  function play(fn: string, option: string, callback) {
    const scheduler = new VirtualTimeScheduler();
    const pacer = new Pacer({ concurrency: 1, scheduler, ...(fn === 'Pacer' && { [option]: callback }) });
    let attempts = 0;
    const source = defer(() => (option === 'isSuccess' || attempts++ ? of('a') : failing));
    const first = observe(source.pipe(steady(pacer, fn === 'steady' ? { [option]: callback } : {})));
    const second = observe(of('b').pipe(steady(pacer)));
    scheduler.flush();
    expect(second.values).toEqual(['b']);
    expect(pacer.snapshot()).toMatchObject({ state: 'flowing', running: 0, queued: 0 });
    return first;
  }

  const ANSWERING = [
    ['Pacer', 'isFailure'],
    ['Pacer', 'isRefusal'],
    ['Pacer', 'retryAfter'],
    ['Pacer', 'random'],
    ['steady', 'isSuccess'],
  ];

  it.each([...ANSWERING, ['steady', 'onRetry']])("that throws fails that call alone: %s's %s", (fn, option) => {
    const error = new Error('thrown');
    expect(play(fn, option, thrower(error))).toMatchObject({ values: [], errors: [error] });
  });

  it.each(ANSWERING)("whose answer cannot wait may not be async: %s's %s", (fn, option) => {
    expect(play(fn, option, async () => 0)).toMatchObject({ values: [], errors: [refusal(fn, option)] });
  });

  it('may be an async onRetry, whose failure is reported and stops nothing', async () => {
    const error = new Error('thrown');
    const reported = await unhandledErrorsOf(() => {
      expect(play('steady', 'onRetry', () => Promise.reject(error)).values).toEqual(['a']);
    });
    expect(reported).toEqual([error]);
  });
});
