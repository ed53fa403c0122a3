import {
  asyncScheduler,
  BehaviorSubject,
  defer,
  EMPTY,
  NEVER,
  of,
  Subject,
  take,
  throwError,
  timeout,
  VirtualTimeScheduler,
} from 'rxjs';
import { CircuitOpenError, retryBackoff, RetryBudget } from 'rxjs-steady';
import { attempts, httpError, marbleBackend } from 'rxjs-steady/testing';
import { expectRefusal, observe, thrower } from '../spec/support/observe';
import { run } from './run';

const failing = (error = 'error') => throwError(() => error);
const asking = (retryAfter) => failing(httpError(503, { retryAfter }));
const exact = { initialInterval: 2, jitter: 'none' };

/** The gaps between the subscriptions that the source really gets. */
function waitsOf(options, source = failing()) {
  const starts = [];
  run(({ now }) => observe(defer(() => (starts.push(now()), source)).pipe(retryBackoff(options))));
  return starts.slice(1).map((start, index) => start - starts[index]);
}

describe('retryBackoff', () => {
  it('can be left after a value when it has no budget', () => {
    const source = new Subject();
    const seen = observe(source.pipe(retryBackoff()));
    source.next('a');
    expect(seen.unsubscribe).not.toThrow();
  });

  it('mirrors a source that does not fail', () => {
    run(({ cold, expectObservable }) => {
      for (const marble of ['-a-b|', '|', '-']) expectObservable(cold(marble).pipe(retryBackoff())).toBe(marble);
    });
  });

  it('subscribes again after growing waits, and passes the values of every attempt', () => {
    run(({ cold, expectObservable, expectSubscriptions }) => {
      const bad = cold(' x#');
      const good = cold('         -a|');
      const badSubs = [' ^!', '---^!'];
      const goodSubs = ' --------^-!';
      const expected = ' x--x-----a|';

      expectObservable(attempts(bad, bad, good).pipe(retryBackoff(exact))).toBe(expected);
      expectSubscriptions(bad.subscriptions).toBe(badSubs);
      expectSubscriptions(good.subscriptions).toBe(goodSubs);
    });
  });

  it('gives the last error when the retries run out', () => {
    run(({ expectObservable }) => {
      const source = attempts(failing('first'), failing('last'));
      expectObservable(source.pipe(retryBackoff({ ...exact, maxRetries: 1 }))).toBe('--#', undefined, 'last');
    });
  });

  it('leaves no timer and makes no attempt after an unsubscribe during a wait', () => {
    run(({ cold, expectObservable, expectSubscriptions, flush, now }) => {
      const source = cold('-#');
      expectObservable(source.pipe(retryBackoff({ jitter: 'none' })), '^--!').toBe('');
      expectSubscriptions(source.subscriptions).toBe('^!');
      flush();
      expect(now()).toBe(3);
    });
  });

  it('does the work afresh for each attempt', () => {
    run(({ at, expectObservable }) => {
      let token = 'o';
      at(1, () => (token = 'n'));
      expectObservable(defer(() => (token === 'o' ? failing() : of(token))).pipe(retryBackoff(exact))).toBe('--(n|)');
    });
  });

  it('works with a timeout for each attempt before it, and a total one after it', () => {
    run(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-');
      const total = timeout({ first: 7, with: () => failing('total') });
      expectObservable(source.pipe(timeout(3), retryBackoff(exact), total)).toBe('7ms #', undefined, 'total');
      expectSubscriptions(source.subscriptions).toBe(['^--!', '5ms ^-!']);
    });
  });

  it('makes 20,000 retries with no delay on a flat stack', () => {
    expect(waitsOf({ initialInterval: 0, maxRetries: 20_000 })).toEqual(Array(20_000).fill(0));
  });
});

describe('delays', () => {
  it.each([
    [{ jitter: 'none' }, [1000, 2000, 4000]],
    [{ jitter: 'none', maxRetries: 0 }, []],
    [{ jitter: 'none', maxRetries: 7 }, [1000, 2000, 4000, 8000, 16_000, 30_000, 30_000]],
    [{ jitter: 'none', initialInterval: 15, factor: 1.5, maxInterval: 30 }, [15, 22, 30]],
    [{ jitter: 'none', backoffDelay: (n, initial) => initial + n * 500, maxInterval: 1800 }, [1000, 1500, 1800]],
    [{ random: () => 0.25 }, [250, 500, 1000]],
    [{ random: () => 0 }, [0, 0, 0]],
    [{ random: () => 0.9999 }, [999, 1999, 3999]],
    [{ random: () => 0.25, jitter: 'equal' }, [625, 1250, 2500]],
    [{ random: () => 0.5, maxInterval: 1500 }, [500, 750, 750]],
    [{ random: () => 0.5, backoffDelay: () => 10 }, [5, 5, 5]],
  ])('with %p are %p', (options, waits) => {
    expect(waitsOf(options)).toEqual(waits);
  });

  it('take their chance from Math.random by default', () => {
    const random = jest.spyOn(Math, 'random').mockReturnValue(0.5);
    expect(waitsOf(undefined)).toEqual([500, 1000, 2000]);
    random.mockRestore();
  });

  it('stay finite at retry 1,100 with no maxInterval', () => {
    expect(waitsOf({ jitter: 'none', maxRetries: 1100, maxInterval: Infinity })[1099]).toBe(2 ** 31 - 1);
  });

  it('run on the scheduler that is given', () => {
    const scheduler = new VirtualTimeScheduler();
    const seen = observe(failing().pipe(retryBackoff({ jitter: 'none', scheduler })));
    scheduler.flush();
    expect([scheduler.now(), seen.errors]).toEqual([7000, ['error']]);
  });
});

describe('Retry-After', () => {
  const once = { maxRetries: 1, initialInterval: 100, jitter: 'none' };

  it.each([
    [0, [100]],
    ['Wed, 31 Dec 1969 23:00:00 GMT', [100]],
    ['Thu, 01 Jan 1970 00:00:05 GMT', [5000]],
    [2, [2000]],
    ['soon', [100]],
    [60, [60_000]],
    [61, []],
    [3600, []],
  ])('of %p gives waits of %p', (value, waits) => {
    expect(waitsOf(once, asking(value))).toEqual(waits);
  });

  it('has jitter added on top, or with none yields to a longer backoff', () => {
    expect(waitsOf({ random: () => 0.5 }, asking(2))).toEqual([2500, 3000, 4000]);
    expect(waitsOf({ jitter: 'none' }, asking(2))).toEqual([2000, 2000, 4000]);
  });

  it('is not shortened by maxInterval, nor by the limit of a real timer', () => {
    const setTimer = jest.spyOn(asyncScheduler, 'schedule');
    expect(waitsOf({ ...once, maxInterval: 5, maxRetryAfter: Infinity }, asking(5_000_000))).toEqual([5e9]);
    expect(setTimer.mock.calls.map(([, delay]) => delay)).toEqual([2 ** 31 - 1]);
    setTimer.mockRestore();
  });

  it('is matched by the retryAfter of a CircuitOpenError, for those who choose to retry one', () => {
    const refusedFor = (ms) => failing(new CircuitOpenError(ms));
    const always = { ...once, shouldRetry: () => true, maxRetryAfter: Infinity };
    expect(waitsOf(once, refusedFor(700))).toEqual([]);
    expect(waitsOf(always, refusedFor(700))).toEqual([700]);
    expect(observe(refusedFor(Infinity).pipe(retryBackoff(always))).errors.length).toBe(1);
  });
});

describe('shouldRetry', () => {
  it.each([
    [{ status: 0 }, 3],
    [{ status: 404 }, 0],
  ])('by default reads the shape of %p, and the same object is thrown', (error, retries) => {
    expect(waitsOf(exact, failing(error)).length).toBe(retries);
    run(({ flush }) => {
      const seen = observe(failing(error).pipe(retryBackoff()));
      flush();
      expect(seen.errors[0]).toBe(error);
    });
  });

  it('is asked about each retry that could be made, counting from 1', () => {
    const shouldRetry = jest.fn(() => true);
    waitsOf({ shouldRetry, maxRetries: 2 });
    expect(shouldRetry.mock.calls).toEqual([
      ['error', 1],
      ['error', 2],
    ]);
  });
});

describe('idempotent', () => {
  const unsafe = { ...exact, idempotent: false };

  it.each([
    ['a 429', httpError(429), 3],
    ['a 503 that states a wait', httpError(503, { retryAfter: 1 }), 3],
    ['a 500', httpError(500), 0],
    ['an unknown error', 'error', 0],
  ])('of false lets %s be sent again only if it was not carried out', (_, error, retries) => {
    expect(waitsOf(unsafe, failing(error)).length).toBe(retries);
    expect(waitsOf(exact, failing(error)).length).toBe(3);
  });

  it('is true by default, also for a POST', () => {
    expect(waitsOf(exact, failing({ status: 500, method: 'POST' })).length).toBe(3);
  });

  it('is not overruled by shouldRetry, and does not overrule it', () => {
    expect(waitsOf({ ...unsafe, shouldRetry: () => true }, failing(httpError(500)))).toEqual([]);
    expect(waitsOf({ ...unsafe, shouldRetry: () => false }, failing(httpError(429)))).toEqual([]);
  });

  it('judges each attempt, and gives the error of the one that may have been carried out', () => {
    run(({ expectObservable }) => {
      const source = attempts(failing(httpError(429)), failing('cut'), of('a'));
      expectObservable(source.pipe(retryBackoff(unsafe))).toBe('--#', undefined, 'cut');
    });
  });

  it('still charges a budget for the failure that it may not retry', () => {
    const budget = new RetryBudget();
    expect(waitsOf({ ...unsafe, budget })).toEqual([]);
    expect(waitsOf({ budget, maxRetries: 100 }).length).toBe(3);
  });
});

describe('retryAfter', () => {
  const once = { maxRetries: 1, initialInterval: 100, jitter: 'none' };

  it.each([
    [700, [700]],
    [700.2, [701]],
    [0, [100]],
    [undefined, [2000]],
    [60_001, []],
    [Infinity, []],
  ])('that gives %p, where the header says 2 s, gives waits of %p', (ms, waits) => {
    expect(waitsOf({ ...once, retryAfter: () => ms }, asking(2))).toEqual(waits);
  });

  it('is given the error, and only one that is to be retried', () => {
    const retryAfter = jest.fn();
    waitsOf({ ...once, retryAfter }, attempts(failing('first'), failing('last')));
    waitsOf({ ...once, retryAfter }, failing(httpError(404)));
    expect(retryAfter.mock.calls).toEqual([['first']]);
  });

  it('is not cut short by retryNow', () => {
    expect(waitsOf({ ...once, initialInterval: 900, retryAfter: () => 700, retryNow: of(0) })).toEqual([700]);
  });
});

describe('maxElapsed', () => {
  it.each([
    [6, '------#'],
    [5, '--#'],
    [0, '#'],
  ])('of %d begins no wait that would end later', (maxElapsed, expected) => {
    run(({ expectObservable }) =>
      expectObservable(failing().pipe(retryBackoff({ ...exact, maxElapsed }))).toBe(expected),
    );
  });

  it('counts from subscription, with the time of the attempts', () => {
    run(({ cold, expectObservable }) => {
      const result = cold('---#').pipe(retryBackoff({ ...exact, maxElapsed: 11 }));
      expectObservable(result, '10ms ^').toBe('18ms #');
    });
  });
});

describe('resetOnSuccess', () => {
  const valueThenError = (value) =>
    defer(() =>
      (function* () {
        yield value;
        throw 'error';
      })(),
    );

  it.each([
    [true, [100, 200, 100]],
    [(value) => value === 'ok', [100, 200, 100]],
    [(value) => value !== 'ok', [100, 200, 400]],
    [undefined, [100, 200, 400]],
  ])('of %p: fail, fail, value, fail waits %p', (resetOnSuccess, waits) => {
    const source = attempts(failing(), failing(), valueThenError('ok'), EMPTY);
    expect(waitsOf({ initialInterval: 100, jitter: 'none', resetOnSuccess }, source)).toEqual(waits);
  });

  it('restarts the count and maxElapsed', () => {
    const source = attempts(failing(), valueThenError('ok'), valueThenError('ok'), failing());
    expect(waitsOf({ ...exact, maxRetries: 1, maxElapsed: 2, resetOnSuccess: true }, source)).toEqual([2, 2, 2]);
  });

  it('is off by default, so a Sent event before each 503 leaves 2 retries at 3 requests', () => {
    run((helpers) => {
      const backend = marbleBackend(helpers, { '/': helpers.cold('s-#', undefined, httpError(503)) });
      observe(backend.get('/').pipe(retryBackoff({ maxRetries: 2 })));
      helpers.flush();
      expect(backend.requests.length).toBe(3);
    });
  });
});

describe('onRetry', () => {
  it('is told of each wait before it begins', () => {
    run(({ flush, now }) => {
      const events = [];
      observe(
        failing().pipe(retryBackoff({ ...exact, maxRetries: 2, onRetry: (event) => events.push([now(), event]) })),
      );
      flush();
      expect(events).toEqual([
        [0, { error: 'error', retry: 1, delay: 2 }],
        [2, { error: 'error', retry: 2, delay: 4 }],
      ]);
    });
  });

  it('is told the minimum, if a wait was stated', () => {
    const onRetry = jest.fn();
    const busy = httpError(429, { retryAfter: 2 });
    waitsOf({ random: () => 0.5, onRetry }, attempts(failing(busy), failing(), EMPTY));
    expect(onRetry.mock.calls).toStrictEqual([
      [{ error: busy, retry: 1, delay: 2500, minimum: 2000 }],
      [{ error: 'error', retry: 2, delay: 1000 }],
    ]);
  });

  it('may unsubscribe', () => {
    run(({ cold, expectSubscriptions }) => {
      const [source, retryNow] = [cold('-#'), cold('x')];
      const seen = observe(source.pipe(retryBackoff({ retryNow, onRetry: () => seen.unsubscribe() })));
      expectSubscriptions(source.subscriptions).toBe('^!');
      expectSubscriptions(retryNow.subscriptions).toBe([]);
    });
  });
});

describe('retryNow', () => {
  const slow = { initialInterval: 10, jitter: 'none' };

  it('cuts the current wait short, and is not heard between waits', () => {
    run(({ cold, hot, expectObservable, expectSubscriptions }) => {
      const source = cold(' --#');
      const retryNow = hot('-x--xx');
      const subs = ['       ^-!', '----^-!', '26ms ^-!'];

      expectObservable(source.pipe(retryBackoff({ ...slow, maxRetries: 2, retryNow }))).toBe('28ms #');
      expectSubscriptions(source.subscriptions).toBe(subs);
      expectSubscriptions(retryNow.subscriptions).toBe(['--^-!', '6ms ^ 19ms !']);
    });
  });

  it('retries in the same tick', () => {
    const retryNow = new Subject();
    const seen = observe(attempts(failing(), of('a')).pipe(retryBackoff({ retryNow })));
    retryNow.next();
    expect(seen.values).toEqual(['a']);
  });

  it("does not go below the server's minimum, and is heard once", () => {
    run(({ cold, hot, expectObservable, expectSubscriptions }) => {
      const retryNow = hot('500ms xx');
      const source = attempts(cold('100ms #', undefined, httpError(429, { retryAfter: 2 })), of('a'));
      expectObservable(source.pipe(retryBackoff({ retryNow, random: () => 0.9 }))).toBe('2100ms (a|)');
      expectSubscriptions(retryNow.subscriptions).toBe('100ms ^ 399ms !');
    });
  });

  it('changes nothing by completing, and fails the stream by failing', () => {
    expect(waitsOf({ ...slow, retryNow: EMPTY })).toEqual([10, 20, 40]);
    run(({ cold, expectObservable }) => {
      const retryNow = cold('--#', undefined, 'button');
      expectObservable(failing().pipe(retryBackoff({ ...slow, retryNow }))).toBe('--#', undefined, 'button');
    });
  });

  it('does not recurse when it emits at once', () => {
    expect(waitsOf({ ...slow, maxRetries: 10_000, retryNow: new BehaviorSubject(0) })).toEqual(Array(10_000).fill(0));
  });
});

describe('RetryBudget', () => {
  const retriesOf = (budget, options = {}, source?) => waitsOf({ budget, maxRetries: 100, ...options }, source).length;
  const succeed = (budget, times, source = of(1), ...rest) => {
    for (let i = 0; i < times; i++) observe(source.pipe(retryBackoff({ budget }), ...rest));
  };

  it('starts full, stops retries at half, and still lets first attempts go', () => {
    const budget = new RetryBudget();
    expect([retriesOf(budget), retriesOf(budget)]).toEqual([4, 0]);
    expect(observe(of(1).pipe(retryBackoff({ budget }))).values).toEqual([1]);
  });

  it.each([
    [10, 0],
    [11, 1],
    [1000, 4],
  ])('from half, %d successes buy %d retries', (successes, retries) => {
    const budget = new RetryBudget();
    retriesOf(budget);
    succeed(budget, successes);
    expect(retriesOf(budget)).toBe(retries);
  });

  it('goes no lower than empty', () => {
    const budget = new RetryBudget({ maxTokens: 4, tokenRatio: 1 });
    for (let i = 0; i < 20; i++) retriesOf(budget);
    succeed(budget, 4);
    expect(retriesOf(budget)).toBe(1);
  });

  it('charges for the last failure of a call, and not for one that is not retryable', () => {
    const budget = new RetryBudget();
    expect(retriesOf(budget, { maxRetries: 0 })).toBe(0);
    expect(retriesOf(budget, {}, failing({ status: 404 }))).toBe(0);
    expect(retriesOf(budget)).toBe(3);
  });

  it.each([
    ['many values and completion', (budget) => succeed(budget, 1, of(1, 2, 3)), 1],
    ['an empty completion', (budget) => succeed(budget, 1, EMPTY), 1],
    ['leaving after a value', (budget) => succeed(budget, 1, new BehaviorSubject(1), take(1)), 1],
    ['leaving before a value', (budget) => observe(NEVER.pipe(retryBackoff({ budget }))).unsubscribe(), 0],
    [
      'leaving after a value that resetOnSuccess turns down',
      (budget) =>
        observe(new BehaviorSubject('sent').pipe(retryBackoff({ budget, resetOnSuccess: () => false }), take(1))),
      0,
    ],
    [
      'a value and then a 404',
      (budget) =>
        succeed(
          budget,
          1,
          defer(function* () {
            yield 1;
            throw { status: 404 };
          }),
        ),
      0,
    ],
  ])('counts %s as %d successes', (_, call, successes) => {
    const budget = new RetryBudget({ tokenRatio: 2 });
    retriesOf(budget);
    call(budget);
    expect(retriesOf(budget)).toBe(successes);
  });

  it.each([
    [5, TypeError, 'options must be an object, but got 5'],
    [{ maxTokens: Infinity }, RangeError, 'maxTokens must be a number above 0, up to 1000000, but got Infinity'],
    [{ tokenRatio: 0 }, RangeError, 'tokenRatio must be a number above 0, up to Infinity, but got 0'],
  ])('refuses %p', (options, Kind, message) => {
    expectRefusal(() => new RetryBudget(options), Kind, `RetryBudget: ${message}`);
  });
});

describe('mistakes', () => {
  it.each([
    [3, TypeError, 'options must be { maxRetries } or { initialInterval }, but got 3'],
    [null, TypeError, 'options must be an object, but got null'],
    [{ maxRetries: -1 }, RangeError, 'maxRetries must be a whole number of 0 or more, but got -1'],
    [{ initialInterval: NaN }, RangeError, 'initialInterval must be a number from 0 to Infinity, but got NaN'],
    [{ factor: 0.5 }, RangeError, 'factor must be a number from 1 to Infinity, but got 0.5'],
    [{ maxInterval: '1' }, TypeError, 'maxInterval must be a number from 0 to Infinity, but got "1"'],
    [{ backoffDelay: 5 }, TypeError, 'backoffDelay must be a function, but got 5'],
    [{ jitter: true }, TypeError, 'jitter must be "full" or "equal" or "none", but got true'],
    [{ shouldRetry: true }, TypeError, 'shouldRetry must be a function, but got true'],
    [{ idempotent: 'no' }, TypeError, 'idempotent must be true or false, but got "no"'],
    [{ retryAfter: 5 }, TypeError, 'retryAfter must be a function, but got 5'],
    [{ maxRetryAfter: -1 }, RangeError, 'maxRetryAfter must be a number from 0 to Infinity, but got -1'],
    [{ maxElapsed: -1 }, RangeError, 'maxElapsed must be a number from 0 to Infinity, but got -1'],
    [{ resetOnSuccess: 1 }, TypeError, 'resetOnSuccess must be true, false or a function, but got 1'],
    [{ onRetry: 'log' }, TypeError, 'onRetry must be a function, but got "log"'],
    [{ retryNow: () => {} }, TypeError, 'retryNow must be an observable, but got [object Function]'],
    [{ budget: { maxTokens: 5 } }, TypeError, 'budget must be a RetryBudget, but got [object Object]'],
    [{ budget: null }, TypeError, 'budget must be a RetryBudget, but got null'],
    [{ scheduler: { now: Date.now } }, TypeError, 'scheduler must be an RxJS scheduler, but got [object Object]'],
    [{ random: 0.5 }, TypeError, 'random must be a function, but got 0.5'],
  ])('refuses %p at the call', (options, Kind, message) => {
    expectRefusal(() => retryBackoff(options), Kind, `retryBackoff: ${message}`);
  });

  it.each([
    [
      { backoffDelay: () => NaN },
      new RangeError('retryBackoff: the result of backoffDelay must be a number from 0 to Infinity, but got NaN'),
    ],
    [{ random: () => 2 }, new RangeError('retryBackoff: the result of random must be a number from 0 to 1, but got 2')],
    [{ onRetry: thrower('thrown') }, 'thrown'],
    [{ retryAfter: thrower('thrown') }, 'thrown'],
  ])('fails the stream for %p', (options, error) => {
    expect(observe(failing().pipe(retryBackoff(options))).errors).toEqual([error]);
  });
});
