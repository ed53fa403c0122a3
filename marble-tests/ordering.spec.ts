import { BehaviorSubject, EMPTY, map, NEVER, Observable, of, range, Subject, take, timer } from 'rxjs';
import { failFastOrdered, fromInputs, orderedMerge, QueueOverflowError, settleEach } from 'rxjs-steady';
import { marbleBackend } from 'rxjs-steady/testing';
import { observe } from '../spec/support/observe';
import { run } from './run';

const settledValues =
  (...args) =>
  (source) =>
    source.pipe(
      settleEach(...args),
      map((record) => record.value),
    );

// What the three operators have in common. Each task here gives its value as it completes.
describe.each([
  ['orderedMerge', orderedMerge],
  ['failFastOrdered', failFastOrdered],
  ['settleEach', settledValues],
])('%s', (name, operator) => {
  const after = (ms) => timer(ms).pipe(map(() => ms));
  const starts = (backend) => backend.requests.map(({ start }) => start);

  it('completes with an empty source, and stays open with an endless one', () => {
    run(({ cold, expectObservable }) => {
      expectObservable(cold('--|').pipe(operator())).toBe('--|');
      expectObservable(cold('---').pipe(operator())).toBe('---');
      expectObservable(cold('--#').pipe(operator())).toBe('--#');
    });
  });

  it('starts overlapping tasks together and emits them in input order', () => {
    run((helpers) => {
      const backend = marbleBackend(helpers, { a: '30ms (a|)', b: '10ms (b|)', c: '20ms (c|)' });

      helpers.expectObservable(of('a', 'b', 'c').pipe(operator(backend.get, 3))).toBe('30ms (abc|)');
      helpers.flush();
      expect(starts(backend)).toEqual([0, 0, 0]);
    });
  });

  it('emits each task as soon as those before it are delivered', () => {
    run(({ cold, hot, expectObservable, expectSubscriptions }) => {
      const a = cold('     --(a|)');
      const b = cold('       -------(b|)');
      const c = cold('         -(c|)');
      const source = hot('-a-b-c----------|', { a, b, c });
      const expected = '  ---a------(bc)--|';

      expectObservable(source.pipe(operator())).toBe(expected);
      expectSubscriptions(c.subscriptions).toBe('-----^!');
    });
  });

  it('frees a slot when its task ends, not when it is delivered', () => {
    run((helpers) => {
      const backend = marbleBackend(helpers, { a: '10s (a|)', b: '100ms (b|)', c: '200ms (c|)' });

      helpers.expectObservable(of('a', 'b', 'c').pipe(operator(backend.get, 2))).toBe('10s (abc|)');
      helpers.flush();
      expect(starts(backend)).toEqual([0, 0, 100]);
      expect(backend.peakConcurrency).toBe(2);
    });
  });

  it.each([0, 5])('tears a task of %d ms down before it starts the next', (ms) => {
    run(({ flush }) => {
      const log = [];
      const task = (id) =>
        new Observable((subscriber) => {
          log.push(`start ${id}`);
          (ms ? after(ms) : of(0)).subscribe(subscriber);
          return () => log.push(`teardown ${id}`);
        });
      observe(of(1, 2).pipe(operator(task, 1)));
      flush();
      expect(log).toEqual(['start 1', 'teardown 1', 'start 2', 'teardown 2']);
    });
  });

  it('drains 100,000 synchronous tasks behind one timer, on a flat stack', () => {
    run(({ flush }) => {
      const seen = observe(range(0, 100_001).pipe(operator((i) => (i ? of(i) : timer(1)), 1)));
      flush();
      expect(seen.values.length).toBe(100_001);
      expect(seen.values.every((value, index) => value === index)).toBe(true);
      expect(seen.completed).toBe(true);
    });
  });

  it('loses nothing when maxAhead is below the concurrency', () => {
    run(({ flush, now }) => {
      const task = (i) => timer(1).pipe(map(() => i));
      const seen = observe(range(0, 1000).pipe(operator(task, { concurrency: 64, maxAhead: 4 })));
      flush();
      expect(seen.values).toEqual([...Array(1000).keys()]);
      expect(now()).toBe(250);
    });
  });

  it('runs 64 tasks at once by default, and any number with Infinity', () => {
    const startedWith = (options) => {
      const project = jest.fn(() => NEVER);
      observe(range(0, 2000).pipe(operator(project, options))).unsubscribe();
      return project.mock.calls.length;
    };
    expect(startedWith(undefined)).toBe(64);
    expect(startedWith({ concurrency: undefined, maxAhead: undefined, maxQueued: undefined })).toBe(64);
    expect(startedWith(Infinity)).toBe(2000);
  });

  it('gets at most the current concurrency + 1024 tasks ahead by default', () => {
    const concurrency = new BehaviorSubject(2);
    const project = jest.fn((i) => (i ? of(i) : NEVER));
    observe(range(0, 2000).pipe(operator(project, { concurrency })));
    expect(project).toHaveBeenCalledTimes(1026);
    concurrency.next(10);
    expect(project).toHaveBeenCalledTimes(1034);
  });

  it('tears down the source and the running tasks on unsubscribe, and never projects the queued', () => {
    run(({ cold, expectObservable, expectSubscriptions, flush }) => {
      const source = cold('(abcde)');
      const task = cold('  ---------(x|)');
      const project = jest.fn(() => task);
      const subs = '       ^---!';

      expectObservable(source.pipe(operator(project, 3)), subs).toBe('');
      expectSubscriptions(source.subscriptions).toBe(subs);
      expectSubscriptions(task.subscriptions).toBe([subs, subs, subs]);
      flush();
      expect(project.mock.calls.map((call) => call.slice(0, 2).join())).toEqual(['a,0', 'b,1', 'c,2']);
    });
  });

  it('starts nothing more once the consumer has left', () => {
    const project = jest.fn((i) => of(i));
    expect(observe(range(0, 1e9).pipe(operator(project), take(2))).values).toEqual([0, 1]);
    expect(project).toHaveBeenCalledTimes(2);
  });

  it('takes observables and functions as tasks', () => {
    run(({ cold, expectObservable, expectSubscriptions }) => {
      const b = cold('-(b|)');
      const tasks = of(
        cold('--(a|)'),
        ({ signal }) => (signal.aborted ? EMPTY : b),
        () => ['c'],
      );

      expectObservable(tasks.pipe(operator(1))).toBe('--a(bc|)');
      expectSubscriptions(b.subscriptions).toBe('--^!');
    });
  });

  describe('signal', () => {
    it('aborts for a cancelled task, and not for one that has finished and waits its turn', () => {
      const signals = [];
      const project = (task, _, { signal }) => (signals.push(signal), task);
      observe(of(NEVER, of(1), NEVER).pipe(operator(project))).unsubscribe();
      expect(signals.map(({ aborted }) => aborted)).toEqual([true, false, true]);
    });

    it('is right when it is first read after the task has ended', () => {
      const contexts = [];
      observe(of(of(1), NEVER).pipe(operator((task, _, context) => (contexts.push(context), task)))).unsubscribe();
      expect(contexts.map(({ signal }) => signal.aborted)).toEqual([false, true]);
      expect(contexts[0].signal).toBe(contexts[0].signal);
    });

    it('is not made unless it is read', () => {
      const made = jest.spyOn(globalThis, 'AbortController');
      observe(of(of(1), NEVER).pipe(operator())).unsubscribe();
      expect(made).not.toHaveBeenCalled();
      made.mockRestore();
    });
  });

  describe('live concurrency', () => {
    const limits = { 0: 0, 1: 1, 2: 2, 3: 3 };
    const startsUnder = (marble, source = of(1, 2, 3, 4, 5)) => {
      let frames;
      run((helpers) => {
        const backend = marbleBackend(helpers, { x: '10ms (x|)' });
        observe(source.pipe(operator(() => backend.get('x'), { concurrency: helpers.cold(marble, limits) })));
        helpers.flush();
        expect(backend.requests.filter(({ outcome }) => outcome !== 'completed')).toEqual([]);
        frames = starts(backend);
      });
      return frames;
    };

    it('starts nothing before the first value, and holds the last after it completes', () => {
      expect(startsUnder('---2|')).toEqual([3, 3, 13, 13, 23]);
    });

    it('fills new slots at once when raised', () => {
      expect(startsUnder('1---3')).toEqual([0, 4, 4, 10, 14]);
    });

    it('cancels nothing when lowered', () => {
      expect(startsUnder('3---1')).toEqual([0, 0, 0, 10, 20]);
    });

    it('pauses at 0', () => {
      expect(startsUnder('2---0 20ms 3')).toEqual([0, 0, 25, 25, 25]);
    });

    it('goes by the last of the values given at subscription', () => {
      const project = jest.fn(() => NEVER);
      observe(fromInputs([1, 2, 3]).pipe(operator(project, { concurrency: of(3, 1) })));
      expect(project).toHaveBeenCalledTimes(1);
    });

    it.each([
      ['a pushing source', of(2)],
      ['an array', fromInputs([2])],
    ])('completes while paused when %s has no more inputs, and lets go of the limit', (_, source) => {
      run(({ cold, expectObservable, expectSubscriptions }) => {
        const concurrency = cold('10', limits);
        expectObservable(source.pipe(operator(after, { concurrency }))).toBe('--(a|)', { a: 2 });
        expectSubscriptions(concurrency.subscriptions).toBe('^-!');
      });
    });

    it('fails the stream with its error, at once', () => {
      run(({ cold, expectObservable, expectSubscriptions }) => {
        const task = cold('-----(a|)');
        expectObservable(of(task).pipe(operator({ concurrency: cold('1-#', limits) }))).toBe('--#');
        expectSubscriptions(task.subscriptions).toBe('^-!');
      });
    });

    it.each([-1, 1.5, NaN])('fails the stream on %d, and does not subscribe to the source', (bad) => {
      const subscribe = jest.fn();
      const { errors } = observe(new Observable(subscribe).pipe(operator({ concurrency: of(bad) })));
      expect(errors).toEqual([
        new RangeError(`${name}: concurrency must be a whole number of 0 or more, but got ${bad}`),
      ]);
      expect(subscribe).not.toHaveBeenCalled();
    });
  });

  describe('maxQueued', () => {
    it('fails at the first input past it', () => {
      run(({ cold, expectObservable, expectSubscriptions }) => {
        const source = cold('a-b-c-d-e');
        const task = cold('  ---------');
        const result = source.pipe(operator(() => task, { concurrency: 1, maxQueued: 2 }));

        expectObservable(result).toBe('------#', undefined, new QueueOverflowError(2));
        expectSubscriptions(source.subscriptions).toBe('^-----!');
        expectSubscriptions(task.subscriptions).toBe('^-----!');
      });
    });

    it('does not count an input that has a slot, even one pushed from inside a callback', () => {
      const source = new Subject();
      const seen = observe(source.pipe(operator((i) => of(i), { maxQueued: 0 })), (i) => i < 2 && source.next(i + 1));
      source.next(0);
      expect(seen).toEqual({ values: [0, 1, 2], errors: [], completed: false });
    });

    it('is not tightened by lowering the concurrency', () => {
      const source = new Subject();
      const concurrency = new BehaviorSubject(2);
      const seen = observe(source.pipe(operator({ concurrency, maxQueued: 1 })));
      source.next(NEVER);
      source.next(NEVER);
      concurrency.next(0);
      source.next(NEVER);
      expect(seen.errors).toEqual([]);
    });

    it('leaves room for maxQueued inputs while more tasks run than a lowered concurrency allows', () => {
      const source = new Subject();
      const concurrency = new BehaviorSubject(3);
      const seen = observe(source.pipe(operator({ concurrency, maxQueued: 2 })));
      for (let n = 0; n < 3; n++) source.next(NEVER);
      concurrency.next(1);
      for (let n = 0; n < 2; n++) source.next(NEVER);
      expect(seen.errors).toEqual([]);
      source.next(NEVER);
      expect(seen.errors).toEqual([new QueueOverflowError(2)]);
    });

    it('lets an input from inside a callback take the last free slot', () => {
      const source = new Subject();
      const project = jest.fn((input) => (input === 'first' && source.next('second'), NEVER));
      const seen = observe(source.pipe(operator(project, { concurrency: 2, maxQueued: 0 })));
      source.next('first');
      expect([project.mock.calls.length, seen.errors]).toEqual([2, []]);
    });

    it('lets inputs from inside a callback fill both the free slots and the queue', () => {
      const source = new Subject();
      const project = jest.fn((input) => (input === 'first' && [1, 2, 3].forEach((n) => source.next(n)), NEVER));
      const seen = observe(source.pipe(operator(project, { concurrency: 3, maxQueued: 1 })));
      source.next('first');
      expect([project.mock.calls.length, seen.errors]).toEqual([3, []]);
    });

    it('does not apply to fromInputs', () => {
      const seen = observe(fromInputs([1, 2, 3]).pipe(operator(() => NEVER, { concurrency: 1, maxQueued: 0 })));
      expect(seen.errors).toEqual([]);
    });
  });

  describe('from inside a callback', () => {
    it('takes 50,000 inputs, each pushed by the value before it, in order and on a flat stack', () => {
      const source = new Subject();
      const seen = observe(source.pipe(operator((i) => of(i))), (i) => i < 49_999 && source.next(i + 1));
      source.next(0);
      expect(seen.values.length).toBe(50_000);
      expect(seen.values.every((value, index) => value === index)).toBe(true);
    });

    it('does not subscribe to a task whose project unsubscribed', () => {
      const source = new Subject();
      const subscribe = jest.fn();
      const seen = observe(source.pipe(operator(() => (seen.unsubscribe(), new Observable(subscribe)))));
      source.next(0);
      expect(subscribe).not.toHaveBeenCalled();
    });
  });
});

it('queues 1,000,000 inputs by default, then points to fromInputs', () => {
  const source = new Subject();
  const seen = observe(source.pipe(orderedMerge(() => NEVER, 1)));
  for (let i = 0; i <= 1_000_000; i++) source.next(i);
  expect(seen.errors).toEqual([]);
  source.next(0);
  expect(seen.errors[0]).toMatchObject({
    name: 'QueueOverflowError',
    limit: 1_000_000,
    message: 'More than maxQueued (1000000) inputs are waiting. Pipe straight from fromInputs, which is pulled.',
  });
});

it.each([orderedMerge, failFastOrdered])(
  '%p starts an input that a live value of the head brought about',
  (operator) => {
    const [source, head] = [new Subject(), new Subject()];
    const second = jest.fn(() => NEVER);
    observe(source.pipe(operator()), () => source.next(second));
    source.next(head);
    head.next('a');
    expect(second).toHaveBeenCalledTimes(1);
  },
);
