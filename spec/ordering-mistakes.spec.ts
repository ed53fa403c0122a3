import {
  config,
  defer,
  finalize,
  from,
  lastValueFrom,
  map,
  mergeAll,
  NEVER,
  Observable,
  of,
  Subject,
  Subscriber,
  switchMap,
  take,
  throwError,
} from 'rxjs';
import { collectSettled, failFastOrdered, firstFulfilled, orderedMerge, settleEach, trackBatch } from 'rxjs-steady';
import { expectRefusal, observe, thrower, unhandledErrorsOf } from './support/observe';

describe.each([orderedMerge, failFastOrdered, settleEach])('%p', (operator) => {
  it.each([
    [0, RangeError, 'concurrency must be a whole number of 1 or more, but got 0'],
    [1.5, RangeError, 'concurrency must be a whole number of 1 or more, but got 1.5'],
    [NaN, RangeError, 'concurrency must be a whole number of 1 or more, but got NaN'],
    [{ concurrency: '4' }, TypeError, 'concurrency must be a whole number of 1 or more, but got "4"'],
    [{ concurrency: null }, TypeError, 'concurrency must be a whole number of 1 or more, but got null'],
    [{ concurrency: Symbol('x') }, TypeError, 'concurrency must be a whole number of 1 or more, but got Symbol(x)'],
    [{ maxAhead: 0 }, RangeError, 'maxAhead must be a whole number of 1 or more, but got 0'],
    [{ maxQueued: -1 }, RangeError, 'maxQueued must be a whole number of 0 or more, but got -1'],
    [{ onSuppressed: Object.create(null) }, TypeError, 'onSuppressed must be a function, but got [object Object]'],
    ['4', TypeError, 'options must be an object, but got "4"'],
    [null, TypeError, 'options must be an object, but got null'],
    [[], TypeError, 'options must be an object, but got [object Array]'],
    [of(2), TypeError, 'options must be a number or { concurrency }, but got [object Object]'],
  ])('refuses the options %p at the call, in both forms', (options, Kind, message) => {
    expectRefusal(() => operator(options), Kind, `${operator.name}: ${message}`);
    expectRefusal(() => operator(of, options), Kind, `${operator.name}: ${message}`);
  });

  it('refuses a project that is not a function', () => {
    expectRefusal(
      () => operator(undefined, 2),
      TypeError,
      `${operator.name}: project must be a function, but got undefined`,
    );
  });

  it('fails the stream when the teardown of a finished task throws', () => {
    const task = new Subject();
    const later = observe(of(task.pipe(finalize(thrower('teardown')))).pipe(operator()));
    task.next(1);
    task.complete();
    expect(later.errors).toEqual([expect.objectContaining({ errors: ['teardown'] })]);
    expect(
      observe(of(new Observable((s) => (s.next(1), s.complete(), thrower('sync')))).pipe(operator())).errors,
    ).toEqual(['sync']);
  });

  it('cancels the other tasks when one teardown throws, and reports it', () => {
    const [onSuppressed, tornDown] = [jest.fn(), jest.fn()];
    const tasks = [NEVER.pipe(finalize(thrower('task'))), NEVER.pipe(finalize(tornDown))];
    const source = new Observable((subscriber) => (tasks.forEach((task) => subscriber.next(task)), thrower('source')));
    observe(source.pipe(operator({ onSuppressed }))).unsubscribe();
    expect(tornDown).toHaveBeenCalledTimes(1);
    expect(onSuppressed.mock.calls.map(([error, index]) => [error.errors, index])).toEqual([
      [['source'], 2],
      [['task'], 0],
    ]);
  });

  it.each([
    ['completion', Promise.resolve.bind(Promise), []],
    ['a value', Promise.resolve.bind(Promise), [take(1)]],
  ])("hands RxJS, not the promise, what the subscriber's teardown throws after %s", async (_, project, rest) => {
    const throwOnce = (source) => new Observable((subscriber) => (source.subscribe(subscriber), thrower('teardown')));
    const errors = await unhandledErrorsOf(() => observe(of(1).pipe(operator(project), ...rest, throwOnce)));
    expect(errors.map((error) => error.errors)).toEqual(rest.length ? [] : [['teardown']]);
  });
});

it('settleEach refuses an unknown order', () => {
  const must = 'settleEach: order must be "input" or "completion", but got';
  expectRefusal(() => settleEach({ order: 'fast' }), RangeError, `${must} "fast"`);
  expectRefusal(() => settleEach({ order: 1 }), TypeError, `${must} 1`);
});

it('names the cause when project was forgotten', () => {
  expect(observe(of('/chapters/1').pipe(orderedMerge())).errors).toEqual([
    new TypeError('orderedMerge: a task must be a promise, observable or function, but got "/chapters/1"'),
  ]);
});

it("gives RxJS's own error when project returns nothing", () => {
  expect(observe(of(1).pipe(orderedMerge(() => undefined))).errors[0].message).toMatch(/where a stream was expected/);
});

describe('an onSuppressed that throws', () => {
  it('fails a stream that is still open', () => {
    const [second, third] = [new Subject(), throwError(() => 'C')];
    const onSuppressed = jest.fn().mockImplementationOnce(thrower('thrown'));
    const seen = observe(of(NEVER, second, third).pipe(orderedMerge({ onSuppressed })));
    second.error('B');
    expect(seen.errors).toEqual(['thrown']);
    expect(onSuppressed.mock.calls).toEqual([
      ['C', 2],
      ['B', 1],
    ]);
  });

  it('goes to RxJS once the stream is over', async () => {
    const result = of(Promise.reject('late')).pipe(orderedMerge({ onSuppressed: thrower('thrown') }));
    expect(await unhandledErrorsOf(() => observe(result).unsubscribe())).toEqual(['thrown']);
  });
});

it('stays silent about a suppressed failure when there is no onSuppressed', async () => {
  const result = of(Promise.reject('late')).pipe(orderedMerge());
  expect(await unhandledErrorsOf(() => observe(result).unsubscribe())).toEqual([]);
});

it('needs no onSuppressed when the subscriber leaves during the teardown for a failure', async () => {
  const failing = new Subject();
  const seen = observe(of(new Observable(() => () => seen.unsubscribe()), failing).pipe(failFastOrdered()));
  expect(await unhandledErrorsOf(() => failing.error('lost'))).toEqual([]);
  expect(seen.errors).toEqual([]);
});

it('reports what a subscriber throws, and goes on', async () => {
  const next = jest.fn().mockImplementationOnce(thrower('thrown'));
  const subscriber = new Subscriber({ next, error: () => {}, complete: () => {} });
  const source = of(1, 2).pipe(orderedMerge((n) => Promise.resolve(n)));
  expect(await unhandledErrorsOf(() => source.subscribe(subscriber))).toEqual(['thrown']);
  expect(next.mock.calls).toEqual([[1], [2]]);
});

it('sends nothing to a subscriber that has left', async () => {
  config.onStoppedNotification = jest.fn();
  const head = new Subject();
  const seen = observe(of(head, of(1, 2, 3)).pipe(orderedMerge()), () => seen.unsubscribe());
  await unhandledErrorsOf(() => head.complete());
  expect(config.onStoppedNotification).not.toHaveBeenCalled();
  config.onStoppedNotification = null;
});

describe.each([orderedMerge, failFastOrdered, settleEach])('%p', (operator) => {
  it('reports a teardown that throws, also when the task has read its signal', () => {
    const onSuppressed = jest.fn();
    const task = ({ signal }) => NEVER.pipe(finalize(thrower(signal && 'teardown')));
    observe(of(task).pipe(operator({ onSuppressed }))).unsubscribe();
    expect(onSuppressed.mock.calls).toEqual([[expect.objectContaining({ errors: ['teardown'] }), 0]]);
  });

  it('hands RxJS the rejection of an async onSuppressed, once the stream is over', async () => {
    const result = of(Promise.reject('late')).pipe(operator({ onSuppressed: async () => thrower('thrown')() }));
    expect(await unhandledErrorsOf(() => observe(result).unsubscribe())).toEqual(['thrown']);
  });
});

describe('an async onSuppressed that rejects', () => {
  const onSuppressed = () => Promise.reject('thrown');

  it('fails a stream that is still open', async () => {
    const [second, third] = [new Subject(), new Subject()];
    const seen = observe(of(NEVER, second, third).pipe(orderedMerge({ onSuppressed })));
    await unhandledErrorsOf(() => (third.error('C'), second.error('B')));
    expect(seen.errors).toEqual(['thrown']);
  });

  it('goes to RxJS when the subscriber left during the teardown for a failure', async () => {
    const failing = new Subject();
    const tasks = of(new Observable(() => () => seen.unsubscribe()), failing);
    const seen = observe(tasks.pipe(failFastOrdered({ onSuppressed })));
    expect(await unhandledErrorsOf(() => failing.error('lost'))).toEqual(['thrown']);
  });
});

describe.each([
  ['orderedMerge', (work) => of(0).pipe(orderedMerge(work))],
  ['failFastOrdered', (work) => of(0).pipe(failFastOrdered(work))],
  ['settleEach', (work) => of(0).pipe(settleEach(work), collectSettled(), mergeAll())],
  ['the task form', (work) => of(work).pipe(orderedMerge())],
  ['firstFulfilled', (work) => firstFulfilled([work])],
  ['trackBatch', (work) => trackBatch([0], work).pipe(map(({ items: [item] }) => item.value))],
])('an async function that returns an observable, in %s,', (_, run) => {
  it('gives that observable as its value, unsubscribed, as it does in concatMap', async () => {
    const send = jest.fn(() => of('answer'));
    const request = defer(send);
    expect(await lastValueFrom(run(async () => request))).toBe(request);
    expect(send).not.toHaveBeenCalled();
  });

  it('gives the answer when it is written as the docs advise', async () => {
    const work = () => from(Promise.resolve('token')).pipe(switchMap((token) => of(`answer to ${token}`)));
    expect(await lastValueFrom(run(work))).toBe('answer to token');
  });
});
