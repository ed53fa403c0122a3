import { setTimeout as sleep } from 'node:timers/promises';
import { runInNewContext } from 'node:vm';
import { from, lastValueFrom, NEVER, of, take, toArray } from 'rxjs';
import { failFastOrdered, fromInputs, orderedMerge, settleEach } from 'rxjs-steady';
import { deferred, observe, settle, thrower } from './support/observe';

const deferreds = (count) => Array.from({ length: count }, () => deferred());
const promisesOf = (list) => list.map(({ promise }) => promise);

describe.each([
  ['from', from],
  ['fromInputs of an array', fromInputs],
  ['fromInputs of a set', (inputs) => fromInputs(new Set(inputs))],
])('promises through %s', (_, source) => {
  it('come out in input order', async () => {
    const [a, b, c] = deferreds(3);
    const seen = observe(source(promisesOf([a, b, c])).pipe(orderedMerge()));
    c.resolve('c');
    a.resolve(undefined);
    await settle();
    expect(seen.values).toStrictEqual([undefined]);
    b.resolve('b');
    await settle();
    expect(seen).toEqual({ values: [undefined, 'b', 'c'], errors: [], completed: true });
  });

  it('orderedMerge holds the rejection of a queued promise until its turn', async () => {
    const [a, b] = deferreds(2);
    const seen = observe(source(promisesOf([a, b])).pipe(orderedMerge(1)));
    b.reject('B');
    await settle();
    expect(seen.errors).toEqual([]);
    a.resolve('a');
    await settle();
    expect(seen).toEqual({ values: ['a'], errors: ['B'], completed: false });
  });

  it.each([1, 3])(
    'failFastOrdered sees a rejection at once at concurrency %d, and reports the rest',
    async (concurrency) => {
      const [a, b, c] = deferreds(3);
      const onSuppressed = jest.fn();
      const seen = observe(source(promisesOf([a, b, c])).pipe(failFastOrdered({ concurrency, onSuppressed })));
      c.reject('C');
      await settle();
      expect(seen.errors).toEqual(['C']);
      a.reject('A');
      b.reject('C');
      await settle();
      expect(onSuppressed.mock.calls).toEqual([
        ['A', 0],
        ['C', 1],
      ]);
    },
  );

  it('failFastOrdered hears promises that have settled already in input order', async () => {
    const seen = observe(
      source([Promise.resolve('a'), Promise.reject('B'), Promise.reject('C')]).pipe(failFastOrdered()),
    );
    await settle();
    expect(seen).toEqual({ values: ['a'], errors: ['B'], completed: false });
  });

  it('failFastOrdered leaves a rejected input to project, which may recover', async () => {
    const inputs = source([Promise.resolve('a'), Promise.reject('B')]);
    const result = inputs.pipe(
      failFastOrdered((promise) => promise.catch(() => 'b'), 1),
      toArray(),
    );
    expect(await lastValueFrom(result)).toEqual(['a', 'b']);
  });

  it('reports rejections that come after unsubscribe, of running and queued promises alike', async () => {
    const all = deferreds(4);
    const onSuppressed = jest.fn();
    observe(source(promisesOf(all)).pipe(settleEach({ concurrency: 1, onSuppressed }))).unsubscribe();
    all.forEach(({ reject }, index) => reject(`E${index}`));
    await settle();
    expect(onSuppressed.mock.calls).toEqual([0, 1, 2, 3].map((index) => [`E${index}`, index]));
  });

  it('does not call a lazy thenable before its turn, nor twice', async () => {
    const lazy = { then: jest.fn((resolve) => resolve('lazy')) };
    const first = deferred();
    const seen = observe(source([first.promise, lazy]).pipe(failFastOrdered(1)));
    await settle();
    expect(lazy.then).not.toHaveBeenCalled();
    first.resolve('a');
    await settle();
    expect(seen.values).toEqual(['a', 'lazy']);
    expect(lazy.then).toHaveBeenCalledTimes(1);
  });
});

describe.each([orderedMerge, failFastOrdered])('%p', (operator) => {
  it('after the first of many rejects: starts nothing, aborts the signals, reports later rejections', async () => {
    const all = deferreds(5);
    const signals = [];
    const onSuppressed = jest.fn();
    const project = ({ promise }, _, { signal }) => (signals.push(signal), promise);
    const seen = observe(from(all).pipe(operator(project, { concurrency: 3, onSuppressed })));
    all[0].reject('first');
    await settle();
    all[1].resolve('too late');
    all[2].reject('later');
    await settle();

    expect(seen).toEqual({ values: [], errors: ['first'], completed: false });
    expect(signals.map(({ aborted }) => aborted)).toEqual([false, true, true]);
    expect(onSuppressed.mock.calls).toEqual([['later', 2]]);
  });
});

describe('an abort', () => {
  class APIUserAbortError extends Error {}
  const errorWith = (message, fields) => Object.assign(new Error(message), fields);
  const wrapped = (cause, times) => (times ? wrapped(new Error('step', { cause }), times - 1) : cause);
  const rejectOnAbort =
    (toError) =>
    ({ signal }) =>
      new Promise((_, reject) => signal.addEventListener('abort', () => reject(toError(signal.reason))));
  const suppressedBy = async (task) => {
    const onSuppressed = jest.fn();
    observe(of(task).pipe(orderedMerge({ onSuppressed }))).unsubscribe();
    await settle();
    return onSuppressed.mock.calls.map(([error]) => error);
  };

  it.each([
    ["the signal's reason", rejectOnAbort((reason) => reason)],
    ['an error caused by it', rejectOnAbort((cause) => new Error('stopped', { cause }))],
    ["axios's CanceledError", rejectOnAbort(() => ({ name: 'CanceledError' }))],
    ["Node's AbortError", ({ signal }) => sleep(10_000, undefined, { signal })],
  ])('of our own is not reported when it comes back as %s', async (_, task) => {
    expect(await suppressedBy(task)).toEqual([]);
  });

  it.each([
    ['the SDKs of OpenAI and Anthropic', () => new APIUserAbortError('Request was aborted.')],
    ['the same, minified', () => new Error('Request was aborted.')],
    ['a class that only its constructor names', () => new APIUserAbortError('Stopped')],
    ['got', () => errorWith('Promise was canceled', { name: 'CancelError' })],
    ['Elasticsearch', () => errorWith('', { name: 'RequestAbortedError' })],
    ['superagent', () => errorWith('Aborted', { code: 'ABORTED' })],
    ['gRPC', () => errorWith('1 CANCELLED: Cancelled on client', { code: 1 })],
    ['Supabase', () => ({ message: 'AbortError: This operation was aborted', code: '' })],
    ['a client that keeps only the words', () => new Error('The user aborted a request')],
    ['grammY', (error) => errorWith('Network request failed!', { name: 'HttpError', error })],
    ['a client that spells it with one l', () => new Error('The operation was canceled')],
    ['an object with no prototype', () => Object.assign(Object.create(null), { message: 'Aborted' })],
    ['eight wrappers', (reason) => wrapped(reason, 8)],
    ['two wrappers', (cause) => new Error('job', { cause: new Error('step', { cause }) })],
    ['a wrapper of an SDK', () => new Error('job', { cause: new APIUserAbortError('Request was aborted.') })],
  ])('of our own is not reported in the shape of %s', async (_, toError) => {
    expect(await suppressedBy(rejectOnAbort(toError))).toEqual([]);
  });

  const circular = new Error('circular');
  circular.cause = circular;

  it.each([
    ["a database's", new Error('current transaction is aborted')],
    ["a domain's", errorWith('The order was cancelled', { name: 'OrderCancelledError' })],
    ["a server's", errorWith('Request was aborted.', { status: 409 })],
    ['a timeout', errorWith('timeout of 5ms exceeded', { code: 'ECONNABORTED' })],
    ['one whose name goes on', errorWith('Could not clean up', { name: 'AbortErrorHandlerFailure' })],
    ['one with an abort too deep inside it', wrapped({ name: 'AbortError' }, 9)],
    ['one that is its own cause', circular],
    ['one that cannot be read', Object.defineProperty({}, 'name', { get: thrower('getter') })],
  ])('does not hide a failure that only looks like one: %s', async (_, error) => {
    expect((await suppressedBy(rejectOnAbort(() => error))).map((heard) => heard === error)).toEqual([true]);
  });

  it('is reported if the task never had our signal', async () => {
    expect(await suppressedBy(() => Promise.reject({ name: 'AbortError' }))).toEqual([{ name: 'AbortError' }]);
  });

  it('does not hide another failure, even undefined', async () => {
    expect(await suppressedBy(rejectOnAbort(() => undefined))).toStrictEqual([undefined]);
  });

  it('never reaches a promise whose value made the consumer leave', async () => {
    let signal;
    await lastValueFrom(of(async (context) => ({ signal } = context)).pipe(orderedMerge(), take(1)));
    expect(signal.aborted).toBe(false);
  });
});

describe('kinds of task', () => {
  it('takes whatever RxJS takes', async () => {
    const tasks = [
      () => [1, 2],
      function* () {
        yield 3;
      },
      async function* () {
        yield 4;
      },
      Object.assign(of(5), { then: (resolve) => resolve('as a thenable') }),
      { then: (resolve) => (resolve(6), resolve('again')) },
    ];
    expect(await lastValueFrom(from(tasks).pipe(orderedMerge(), toArray()))).toEqual([1, 2, 3, 4, 5, 6]);
  });

  it('knows a promise from another realm', async () => {
    const seen = observe(of(NEVER, runInNewContext('Promise.reject("foreign")')).pipe(failFastOrdered(1)));
    await settle();
    expect(seen.errors).toEqual(['foreign']);
  });

  it('takes null and undefined as inputs', () => {
    expect(observe(of(null, undefined).pipe(orderedMerge((input) => [input]))).values).toStrictEqual([null, undefined]);
  });
});
