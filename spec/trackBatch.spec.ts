import { lastValueFrom, NEVER, of, Subject, throwError } from 'rxjs';
import { trackBatch } from 'rxjs-steady';
import { deferred, expectRefusal, observe, settle, unhandledErrorsOf } from './support/observe';

const echo = (input) => of(input);

describe('trackBatch', () => {
  it('never changes a state, and keeps a record the same object until its status changes', () => {
    const tasks = [new Subject(), new Subject(), new Subject()];
    const retry = new Subject<void>();
    const attempts = [...tasks, NEVER];
    const { values: states } = observe(trackBatch(['a', 'b', 'c'], () => attempts.shift()!, { auditTime: 0, retry }));
    tasks[0].next('A');
    tasks[0].complete();
    tasks[1].error('failed');
    retry.next();

    const [a, b, c] = ['a', 'b', 'c'].map((input, index) => ({ status: 'pending', index, input }));
    const A = { ...a, status: 'fulfilled', value: 'A' };
    const B = { ...b, status: 'rejected', reason: 'failed' };
    expect(states).toStrictEqual([
      { items: [a, b, c], total: 3, fulfilled: 0, rejected: 0, isDone: false },
      { items: [A, b, c], total: 3, fulfilled: 1, rejected: 0, isDone: false },
      { items: [A, B, c], total: 3, fulfilled: 1, rejected: 1, isDone: false },
      { items: [A, b, c], total: 3, fulfilled: 1, rejected: 0, isDone: false },
    ]);
    expect(states[3].items[0]).toBe(states[1].items[0]);
    expect(states[3].items[2]).toBe(states[0].items[2]);
  });

  it('runs 64 tasks at once by default, and aborts their signals when the subscriber leaves', () => {
    const signals: AbortSignal[] = [];
    const seen = observe(trackBatch(Array(100), (_, __, { signal }) => (signals.push(signal), new Promise(() => {}))));
    seen.unsubscribe();

    expect(signals.map(({ aborted }) => aborted)).toEqual(Array(64).fill(true));
  });

  it('is not held up by a slow first task', () => {
    const load = jest.fn((_, index) => (index ? of(index) : NEVER));
    observe(trackBatch(Array(2000), load, { concurrency: 2 })).unsubscribe();

    expect(load).toHaveBeenCalledTimes(2000);
  });

  it('keeps the stack flat when a subscriber retries a synchronous failure over and over', () => {
    const retry = new Subject<void>();
    let failures = 0;
    const load = () => (failures++ < 20_000 ? throwError(() => 'failed') : of('done'));
    const { values } = observe(trackBatch([0], load, { retry }), ({ rejected }) => rejected && retry.next());

    expect(values.at(-1)).toMatchObject({ fulfilled: 1, isDone: true });
  });

  it.each([1, 2, 64])('queues an immediate retry behind the inputs that wait, at concurrency %d', (concurrency) => {
    const [retry, runs] = [new Subject<void>(), []];
    const load = (n) => (runs.push(n) === 1 ? throwError(() => 'failed') : of(n));
    const batch = trackBatch([0, 1, 2, 3], load, { auditTime: 0, concurrency, retry });
    observe(batch, ({ rejected }) => rejected && retry.next());

    expect(runs).toEqual([0, 1, 2, 3, 0]);
  });

  it('queues a second retry behind the rest of the first', () => {
    const [retry, runs] = [new Subject<void>(), []];
    const load = (n) => (runs.push(n) <= 4 ? throwError(() => 'failed') : of(n));
    observe(trackBatch([0, 1, 2], load, { auditTime: 0, retry }), () => runs.length === 4 && retry.next());
    retry.next();

    expect(runs).toEqual([0, 1, 2, 0, 1, 2, 0]);
  });

  it('queues a retry behind an earlier one, even from the state that shows the earlier one', () => {
    const [retry, runs, tasks] = [new Subject<void>(), [], [new Subject(), new Subject()]];
    const load = (n) => tasks[runs.push(n) - 1] ?? NEVER;
    const onState = jest.fn();
    observe(trackBatch([0, 1], load, { auditTime: 0, retry }), onState);
    tasks[0].error('failed');
    onState.mockImplementation(() => (tasks[1].error('failed'), retry.next()));
    retry.next();

    expect(runs).toEqual([0, 1, 0, 1]);
  });

  it('reads an array anew for each subscription, and not while it runs', async () => {
    const inputs = [1];
    const batch = trackBatch(inputs, async (input) => input);
    const first = lastValueFrom(batch);
    inputs.push(2);

    expect([(await first).total, (await lastValueFrom(batch)).total]).toEqual([1, 2]);
  });

  it('gives each subscriber the error of a generator, and never an empty batch', () => {
    function* inputs() {
      yield 1;
      throw 'broken';
    }
    const batch = trackBatch(inputs(), echo);

    for (const seen of [observe(batch), observe(batch)]) {
      expect(seen).toEqual({ values: [], errors: ['broken'], completed: false });
    }
  });

  it.each([
    ['an array', (promise) => [promise], false],
    ['a set', (promise) => new Set([promise]), false],
    ['an iterator', (promise) => [promise].values(), true],
  ])('marks the promises of %s as handled', (_, wrap, needsSubscriber) => {
    const { promise } = deferred();
    const then = jest.spyOn(Promise.prototype, 'then');
    const batch = trackBatch(wrap(promise), echo, { concurrency: NEVER });
    const isHandledAtTheCall = then.mock.contexts.includes(promise);
    observe(batch).unsubscribe();
    const isHandled = then.mock.contexts.includes(promise);
    then.mockRestore();

    expect([isHandledAtTheCall, isHandled]).toEqual([!needsSubscriber, true]);
  });

  it('fails if a live concurrency gives a bad value', () => {
    expect(observe(trackBatch([1], echo, { concurrency: of(-1) })).errors).toEqual([
      new RangeError('trackBatch: concurrency must be a whole number of 0 or more, but got -1'),
    ]);
  });

  it('keeps quiet about a task that rejects after the subscriber left', async () => {
    const task = deferred();
    const errors = await unhandledErrorsOf(async () => {
      observe(trackBatch([1], () => task.promise)).unsubscribe();
      task.reject('late');
      await settle();
    });

    expect(errors).toEqual([]);
  });

  it.each([
    [['/a', echo], TypeError, 'inputs must be an array or iterable, and not a string, but got "/a"'],
    [[of(1), echo], TypeError, 'inputs must be an array or iterable, and not a string, but got [object Object]'],
    [[[]], TypeError, 'load must be a function, but got undefined'],
    [[[], echo, 4], TypeError, 'options must be an object, but got 4'],
    [[[], echo, { concurrency: 0 }], RangeError, 'concurrency must be a whole number of 1 or more, but got 0'],
    [[[], echo, { auditTime: -1 }], RangeError, 'auditTime must be a number from 0 to Infinity, but got -1'],
    [[[], echo, { retry: 3 }], TypeError, 'retry must be an observable, but got 3'],
    [[[], echo, { scheduler: null }], TypeError, 'scheduler must be an RxJS scheduler, but got null'],
    [[[], echo, { order: 1 }], TypeError, '"order" must be left out, since there is no such option, but got 1'],
  ])('refuses bad arguments: %#', (args, Kind, message) => {
    expectRefusal(() => Reflect.apply(trackBatch, undefined, args), Kind, `trackBatch: ${message}`);
  });
});
