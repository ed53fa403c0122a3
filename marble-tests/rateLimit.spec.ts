import {
  EMPTY,
  merge,
  NEVER,
  Observable,
  of,
  Subject,
  take,
  takeUntil,
  throwError,
  timeout,
  TimeoutError,
  VirtualTimeScheduler,
} from 'rxjs';
import { orderedMerge, QueueOverflowError, rateLimit, RateLimiter, retryBackoff } from 'rxjs-steady';
import { observe } from '../spec/support/observe';
import { run } from './run';

const every = (interval: number, limit = 1) => ({ rate: { limit, interval } });

/** The frames at which calls start. Each is given as the frame at which it comes, with its options if it has any. */
function startsOf(limiterOptions, calls: (number | { at?: number; cost?: number; priority?: number })[]) {
  const starts: number[] = [];
  run(({ at, now }) => {
    const limiter = new RateLimiter(limiterOptions);
    calls.forEach((call, index) => {
      const { at: frame = 0, ...options } = typeof call === 'number' ? { at: call } : call;
      const limited = of(0).pipe(rateLimit(limiter, options));
      at(frame, () => limited.subscribe(() => (starts[index] = now())));
    });
  });
  return starts;
}

describe('rateLimit', () => {
  it('mirrors the source, and never retries', () => {
    run(({ cold, expectObservable }) => {
      const limited = rateLimit(new RateLimiter({ concurrency: 9 }));
      for (const marble of ['-a-b|', '|', '-', '-a#', '-#']) expectObservable(cold(marble).pipe(limited)).toBe(marble);
    });
  });

  it('subscribes synchronously when a permit is free', () => {
    const limiter = new RateLimiter({ ...every(1000), concurrency: 1 });
    expect(observe(of('a').pipe(rateLimit(limiter)))).toEqual({ values: ['a'], errors: [], completed: true });
  });

  it('takes a permit for each subscription, and none before', () => {
    run(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-a|');
      const call = source.pipe(rateLimit(new RateLimiter(every(4))));

      expectObservable(call, '-^').toBe('--a|');
      expectObservable(call, '-^').toBe('------a|');
      expectSubscriptions(source.subscriptions).toBe(['-^-!', '-----^-!']);
    });
  });

  it('makes each retry of a retryBackoff after it wait for a permit', () => {
    run(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-#');
      const call = source.pipe(
        rateLimit(new RateLimiter(every(4))),
        retryBackoff({ maxRetries: 2, initialInterval: 1 }),
      );

      expectObservable(call).toBe('---------#');
      expectSubscriptions(source.subscriptions).toBe(['^!', '----^!', '--------^!']);
    });
  });

  it('paces the tasks of an ordering operator', () => {
    run(({ cold, expectObservable }) => {
      const limited = rateLimit(new RateLimiter(every(3)));
      const tasks = of(cold('-a|'), cold('-b|'), cold('-c|'));
      expectObservable(tasks.pipe(orderedMerge((task) => task.pipe(limited)))).toBe('-a--b--c|');
    });
  });
});

describe('rate', () => {
  it.each([
    ['spaces calls evenly with a limit of 1', every(100), [0, 0, 0, 250], [0, 100, 200, 300]],
    ['lets a whole limit go at once', every(100, 3), [0, 0, 0, 0, 0, 0, 0], [0, 0, 0, 100, 100, 100, 200]],
    ['holds over any span, not in fixed windows', every(100, 2), [0, 90, 100, 100, 100], [0, 90, 100, 190, 200]],
    ['frees a permit in the very ms that its interval ends', every(100), [0, 99, 200], [0, 100, 200]],
    ['saves up nothing while idle', every(100, 2), [0, 5000, 5000, 5000], [0, 5000, 5000, 5100]],
    ['rounds a wait up to a whole ms', every(100 / 3), [0, 0, 0], [0, 34, 68]],
    ['outlasts the longest real timer', every(2 ** 32), [0, 0], [0, 2 ** 32]],
  ])('%s', (_, options, calls, starts) => {
    expect(startsOf(options, calls)).toEqual(starts);
  });

  it('keeps all the rates of an array, in whichever order', () => {
    const rate = [every(10).rate, every(100, 3).rate];
    for (const each of [rate, [...rate].reverse()]) {
      expect(startsOf({ rate: each }, [0, 0, 0, 0, 0])).toEqual([0, 10, 20, 100, 110]);
    }
  });

  it('keeps to two limiters in one pipe, each with its own cost', () => {
    run(({ cold, expectObservable }) => {
      const [requests, tokens] = [new RateLimiter(every(2)), new RateLimiter(every(9, 10))];
      const call = cold('a').pipe(rateLimit(requests), rateLimit(tokens, { cost: 5 }));
      expectObservable(merge(call, call, call)).toBe('a-a------a');
    });
  });

  it('counts starts, however long the calls last and however they end', () => {
    run(({ cold, expectObservable }) => {
      const limited = rateLimit(new RateLimiter(every(3)));
      expectObservable(cold('-').pipe(limited)).toBe('          -');
      expectObservable(cold('#').pipe(limited)).toBe('          ---#');
      expectObservable(cold('a').pipe(limited), '7ms !').toBe(' ------a');
      expectObservable(cold('b').pipe(limited)).toBe('          ---------b');
    });
  });

  it('is not changed by a later edit of the options', () => {
    run(({ cold, expectObservable }) => {
      const options = every(3);
      const call = cold('a').pipe(rateLimit(new RateLimiter(options)));
      Object.assign(options.rate, { limit: 9, interval: 1 });
      expectObservable(merge(call, call)).toBe('a--a');
    });
  });
});

describe('concurrency', () => {
  it('holds over all streams, and gives a seat on when a call completes, fails or is left', () => {
    run(({ cold, expectObservable }) => {
      const limited = rateLimit(new RateLimiter({ concurrency: 2 }));
      expectObservable(cold('-a-|').pipe(limited)).toBe('       -a-|');
      expectObservable(cold('-----#').pipe(limited)).toBe('     -----#');
      expectObservable(cold('b').pipe(limited), '7ms !').toBe(' ---b');
      expectObservable(cold('c').pipe(limited)).toBe('          -----c');
      expectObservable(cold('d').pipe(limited)).toBe('          -------d');
      expectObservable(cold('e').pipe(limited)).toBe('          -');
    });
  });

  it('holds together with a rate, which counts from the start and not from the arrival', () => {
    run(({ cold, expectObservable }) => {
      const limited = rateLimit(new RateLimiter({ ...every(3), concurrency: 1 }));
      expectObservable(cold('a----|').pipe(limited)).toBe('a----|');
      expectObservable(cold('b|').pipe(limited)).toBe('    -----b|');
      expectObservable(cold('c|').pipe(limited)).toBe('    --------c|');
    });
  });

  it('gives a call one seat, whatever its cost', () => {
    run(({ cold, expectObservable }) => {
      const call = cold('a-|').pipe(rateLimit(new RateLimiter({ concurrency: 1 }), { cost: 50 }));
      expectObservable(merge(call, call)).toBe('a-a-|');
    });
  });

  it('has freed the seat by the time that the subscriber hears of the end', () => {
    const limited = rateLimit(new RateLimiter({ concurrency: 1, maxQueued: 0 }));
    let next;
    EMPTY.pipe(limited).subscribe({ complete: () => (next = observe(of('a').pipe(limited))) });
    expect(next.values).toEqual(['a']);
  });

  it('keeps a freed seat for the call that has waited, not for one made on hearing of the end', () => {
    const limited = rateLimit(new RateLimiter({ concurrency: 1 }));
    const [first, waiting, newcomer] = [new Subject(), new Subject(), new Subject()];
    first.pipe(limited).subscribe({ complete: () => observe(newcomer.pipe(limited)) });
    observe(waiting.pipe(limited));
    first.complete();
    expect([waiting.observed, newcomer.observed]).toEqual([true, false]);
  });

  it('gives the seat on at once when a subscriber has had enough', () => {
    const limited = rateLimit(new RateLimiter({ concurrency: 1 }));
    const first = new Subject<void>();
    observe(first.pipe(limited, take(1)));
    const second = observe(of('b').pipe(limited));
    first.next();
    expect(second.values).toEqual(['b']);
  });

  it('sets no timer to give a seat on, however the calls end', () => {
    const scheduler = new VirtualTimeScheduler();
    const schedule = jest.spyOn(scheduler, 'schedule');
    const limited = rateLimit(new RateLimiter({ concurrency: 1, scheduler }));
    const first = new Subject<void>();
    observe(first.pipe(limited, take(1)));
    const leaving = observe(NEVER.pipe(limited));
    const rest = [EMPTY, throwError(() => 'error'), of('last')].map((source) => observe(source.pipe(limited)));
    leaving.unsubscribe();
    first.next();
    expect([rest[2].values, schedule.mock.calls]).toEqual([['last'], []]);
  });

  it('gives it on at once when that is so of a value that came during subscription', () => {
    const limited = rateLimit(new RateLimiter({ concurrency: 1 }));
    let second;
    merge(of('a'), NEVER)
      .pipe(limited, take(1))
      .subscribe(() => (second = observe(of('b').pipe(limited))));
    expect(second.values).toEqual(['b']);
  });
});

describe('cost', () => {
  const costing = (...costs: number[]) => costs.map((cost) => ({ cost }));

  it.each([
    ['counts against the limit', every(100, 5), costing(3, 2, 1, 5), [0, 0, 100, 200]],
    ['may be 0', every(100), costing(1, 0, 0, 1), [0, 0, 0, 100]],
    [
      'may be a fraction, with no loss to rounding',
      every(100, 0.3),
      costing(0.1, 0.1, 0.1, 0.1),
      [0, 0, 0, 100], // 0.1 + 0.1 + 0.1 > 0.3
    ],
    ['counts against each rate', { rate: [every(10, 4).rate, every(100, 8).rate] }, costing(4, 4, 4), [0, 10, 100]],
    ['waits only for as many starts as it must', every(100, 3), [0, 10, 20, { at: 30, cost: 2 }], [0, 10, 20, 110]],
    ['does not let cheap calls starve a dear one', every(100, 3), [0, { cost: 3 }, 10, 20], [0, 100, 200, 200]],
  ])('%s', (_, options, calls, starts) => {
    expect(startsOf(options, calls)).toEqual(starts);
  });
});

describe('priority', () => {
  const ranked = (...priorities: number[]) => priorities.map((priority) => ({ priority }));

  it.each([
    ['sends higher first, and equals in order', ranked(0, 0, 1, 2, 1, 0), [0, 40, 20, 10, 30, 50]],
    ['is 0 by default', [0, { priority: -0.5 }, 0, { priority: 0.5 }], [0, 30, 20, 10]],
    ['may be infinite', ranked(0, -Infinity, Infinity, 0, Infinity), [0, 40, 10, 30, 20]],
  ])('%s', (_, calls, starts) => {
    expect(startsOf(every(10), calls)).toEqual(starts);
  });

  it('lets a call that fits pass a dear one of lower priority', () => {
    expect(startsOf(every(100, 3), [0, { cost: 3 }, { at: 10, priority: 1 }])).toEqual([0, 110, 10]);
  });
});

describe('a call that leaves while it waits', () => {
  it('is never subscribed, and spends nothing', () => {
    run(({ cold, expectObservable, expectSubscriptions }) => {
      const limited = rateLimit(new RateLimiter(every(5)));
      const left = cold('b');
      expectObservable(cold('a').pipe(limited)).toBe('a');
      expectObservable(left.pipe(limited), '---!').toBe('');
      expectObservable(cold('c').pipe(limited)).toBe('-----c');
      expectSubscriptions(left.subscriptions).toBe([]);
    });
  });

  it('makes way for a cheaper one behind it', () => {
    run(({ cold, expectObservable }) => {
      const limiter = new RateLimiter(every(9, 2));
      expectObservable(cold('a').pipe(rateLimit(limiter))).toBe('a');
      expectObservable(cold('b').pipe(rateLimit(limiter, { cost: 2 })), '---!').toBe('');
      expectObservable(cold('c').pipe(rateLimit(limiter))).toBe('---c');
    });
  });

  it('may do so by a timeout after the operator', () => {
    run(({ expectObservable }) => {
      const limited = rateLimit(new RateLimiter({ concurrency: 1 }));
      expectObservable(NEVER.pipe(limited)).toBe('-');
      expectObservable(of('b').pipe(limited, timeout(3))).toBe('---#', undefined, expect.any(TimeoutError));
    });
  });

  it.each([
    ['by the subscriber', '---', (batch, cold) => batch.pipe(takeUntil(cold('--x')))],
    ['by the subscriber, after a value', 'a--', (batch, cold) => batch.pipe(takeUntil(cold('--x')))],
    ['at the first value', '--a', (batch) => batch.pipe(take(1))],
    ['by a failure', '--#', (batch) => batch],
  ])('is not started when the running call is cancelled with it %s', (_, marble, cancelled) => {
    run(({ cold, expectSubscriptions }) => {
      const source = cold(marble);
      const call = source.pipe(rateLimit(new RateLimiter({ concurrency: 1 })));
      observe(cancelled(merge(call, call, call), cold));
      expectSubscriptions(source.subscriptions).toBe('^-!');
    });
  });

  it('spends nothing if it had left before it came', () => {
    const limiter = new RateLimiter(every(1000));
    new Observable((subscriber) => {
      subscriber.complete();
      of('a').pipe(rateLimit(limiter)).subscribe(subscriber);
    }).subscribe();
    expect(observe(of('b').pipe(rateLimit(limiter))).values).toEqual(['b']);
  });
});

describe('maxQueued', () => {
  const overflow = (limit: number) =>
    new QueueOverflowError(limit, `This RateLimiter lets no more than maxQueued (${limit}) calls wait.`);

  it('fails one call too many, whatever its priority, and no other', () => {
    run(({ cold, expectObservable }) => {
      const limiter = new RateLimiter({ ...every(3), maxQueued: 1 });
      const call = (value, options?) => cold(value).pipe(rateLimit(limiter, options));
      expectObservable(call('a')).toBe('                 a');
      expectObservable(call('b')).toBe('                 ---b');
      expectObservable(call('c', { priority: 9 })).toBe('#', undefined, overflow(1));
      expectObservable(call('d'), '----^').toBe('        ------d');
    });
  });

  it('of 0 refuses rather than waits, and a refused call spends nothing', () => {
    run(({ cold, expectObservable }) => {
      const call = cold('a').pipe(rateLimit(new RateLimiter({ ...every(3), maxQueued: 0 })));
      expectObservable(call).toBe('        a');
      expectObservable(call, '--^').toBe(' --#', undefined, overflow(0));
      expectObservable(call, '---^').toBe('---a');
    });
  });

  it('gives a QueueOverflowError with the limit', () => {
    const call = NEVER.pipe(rateLimit(new RateLimiter({ concurrency: 1, maxQueued: 2 })));
    const [error] = observe(merge(call, call, call, call)).errors;
    expect(error).toBeInstanceOf(QueueOverflowError);
    expect(error).toMatchObject({ limit: 2 });
  });
});

describe('snapshot', () => {
  it('counts the calls that run and that wait', () => {
    const seen = [];
    run(({ cold, at }) => {
      const limiter = new RateLimiter({ concurrency: 2 });
      const call = cold('--|').pipe(rateLimit(limiter));
      at(1, () => merge(call, call, call).subscribe());
      for (const frame of [0, 2, 4, 6]) at(frame, () => seen.push(limiter.snapshot()));
    });
    expect(seen).toStrictEqual([
      { running: 0, queued: 0 },
      { running: 2, queued: 1 },
      { running: 1, queued: 0 },
      { running: 0, queued: 0 },
    ]);
  });
});
