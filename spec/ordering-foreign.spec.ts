// Inputs, tasks and sources that other libraries made, and that are not quite what they seem.
import { AsyncLocalStorage, AsyncResource } from 'node:async_hooks';
import { runInNewContext } from 'node:vm';
import { from, lastValueFrom, NEVER, of, Subject, toArray } from 'rxjs';
import * as rxjs6 from 'rxjs-6';
import {
  collectSettled,
  failFastOrdered,
  firstFulfilled,
  fromInputs,
  fromPages,
  orderedMerge,
  settleEach,
  toAsyncIterable,
  trackBatch,
  trackProgress,
} from 'rxjs-steady';
import { deferred, observe, settle, thrower } from './support/observe';

const all = (source) => lastValueFrom(source.pipe(toArray()));

/** Like a query of postgres.js: the promise itself settles, once `then` or `catch` has run it. */
class Query extends Promise<unknown> {
  static get [Symbol.species]() {
    return Promise;
  }
  constructor(work) {
    let resolve;
    super((settle) => (resolve = settle));
    this.run = () => resolve(work());
  }
  then(...handlers) {
    this.run();
    return super.then(...handlers);
  }
}

/** Like p-lazy: only a shell, whose constructor cannot make a derived promise. */
class Shell extends Promise<unknown> {
  constructor(work) {
    super((resolve) => resolve(null));
    this.work = work;
  }
  then(...handlers) {
    return Promise.resolve(this.work()).then(...handlers);
  }
}

const builder = (work) => ({
  [Symbol.toStringTag]: 'Promise',
  then: (...handlers) => Promise.resolve(work()).then(...handlers),
  catch: (handler) => Promise.resolve(work()).catch(handler),
});

describe.each([
  ['a lazy subclass of Promise', (work) => new Query(work)],
  ['a lazy shell of a Promise', (work) => new Shell(work)],
  ['a query builder that calls itself a Promise', builder],
  ['a promise with a then of its own', (work) => Object.assign(Promise.resolve(), { then: builder(work).then })],
])('%s', (_, lazy) => {
  it.each([
    ['an array', (tasks) => fromInputs(tasks).pipe(orderedMerge(1))],
    ['a set', (tasks) => fromInputs(new Set(tasks)).pipe(failFastOrdered(1))],
    ['an iterator', (tasks) => fromInputs(tasks.values()).pipe(settleEach(1))],
    ['a pushing source', (tasks) => from(tasks).pipe(orderedMerge(1))],
    ['trackBatch', (tasks) => trackBatch(tasks, (task) => task, { concurrency: 1 })],
  ])('from %s starts in its turn, and not at all if that never comes', async (_, make) => {
    const [gates, started] = [[deferred(), deferred(), deferred()], []];
    const result = make(gates.map(({ promise }, index) => lazy(() => (started.push(index), promise))));
    await settle();
    expect(started).toEqual([]);
    const seen = observe(result);
    await settle();
    expect(started).toEqual([0]);
    gates[0].resolve('first');
    await settle();
    seen.unsubscribe();
    await settle();
    expect([started, seen.errors]).toEqual([[0, 1], []]);
  });

  it('is not started by firstFulfilled once another has won', async () => {
    const work = jest.fn();
    expect(await all(firstFulfilled([lazy(() => 'won'), lazy(work)]))).toEqual(['won']);
    expect(work).not.toHaveBeenCalled();
  });
});

describe('a promise that is running already', () => {
  class Traced extends Promise<unknown> {
    then(...handlers) {
      return super.then(...handlers);
    }
  }
  /** Like zone.js's, which does not extend the native one. */
  class Standalone {
    static resolve() {}
    [Symbol.toStringTag] = 'Promise';
    constructor(readonly error) {}
    then(_, onRejected) {
      queueMicrotask(() => onRejected(this.error));
    }
    catch(onRejected) {
      this.then(undefined, onRejected);
    }
  }

  it.each([
    ['a subclass', () => class extends Promise<unknown> {}.reject('early')],
    ['a subclass with its own then', () => Traced.reject('early')],
    ['a subclass from another realm', () => runInNewContext('(class extends Promise {}).reject("early")')],
    ['a replacement for Promise', () => new Standalone('early')],
  ])('is heard while queued, if it is of %s', async (_, make) => {
    const seen = observe(of(NEVER, make()).pipe(failFastOrdered(1)));
    await settle();
    expect(seen.errors).toEqual(['early']);
  });

  it('is marked handled inside a shell, as the SDKs of OpenAI and Anthropic keep it', () => {
    const [{ promise }, work] = [deferred(), jest.fn()];
    const then = jest.spyOn(Promise.prototype, 'then');
    fromInputs([Object.assign(new Shell(work), { responsePromise: promise, client: null })]);
    const isHandled = then.mock.contexts.includes(promise);
    then.mockRestore();
    expect(isHandled).toBe(true);
    expect(work).not.toHaveBeenCalled();
  });
});

describe.each([
  ['a length', { length: 1, 0: 'by index' }],
  ['a then', { then: (resolve) => resolve('as a promise') }],
  ['an observable side', { '@@observable': () => of('as an observable') }],
])('inputs that also have %s', (_, extra) => {
  const iterable = {
    ...extra,
    list: [1, 2],
    *[Symbol.iterator]() {
      yield* this.list;
    },
  };
  const asyncIterable = {
    ...extra,
    list: [1, 2],
    async *[Symbol.asyncIterator]() {
      yield* this.list;
    },
  };

  it.each([[iterable], [asyncIterable]])('are iterated, whether pulled or not: %#', async (inputs) => {
    expect(await all(fromInputs(inputs))).toEqual([1, 2]);
    expect(await all(fromInputs(inputs).pipe(orderedMerge((input) => of(input))))).toEqual([1, 2]);
  });
});

describe('an observable of RxJS 6', () => {
  /** A subject, and whether anyone listens to it. */
  const subject6 = () => {
    const subject = new rxjs6.Subject();
    return [subject, () => subject.observers.length > 0] as const;
  };

  it.each([
    ['the source', (old) => old.pipe(orderedMerge((input) => of(input)))],
    ['a task', (old) => of(old).pipe(orderedMerge())],
    ['the concurrency', (old) => of(of(1), NEVER).pipe(orderedMerge({ concurrency: old }))],
  ])('works as %s, passes on its error, and is let go of', (_, make) => {
    const [old, isHeard] = subject6();
    const [leaving, staying] = [observe(make(old)), observe(make(old))];
    old.next(1);
    leaving.unsubscribe();
    expect(old.observers).toHaveLength(1);
    old.error('failed');
    expect([leaving.values, staying.errors, isHeard()]).toEqual([[1], ['failed'], false]);
  });

  it('completes as source and task, at once or later', async () => {
    const project = (input) => (input % 2 ? rxjs6.from(Promise.resolve(input)) : rxjs6.of(input));
    const records = rxjs6.of(1, 2, 3).pipe(settleEach(project, { concurrency: rxjs6.of(2) }));
    expect(await all(records.pipe(collectSettled()))).toEqual([[1, 2, 3]]);
    expect(await all(firstFulfilled([rxjs6.throwError('failed'), rxjs6.of('won')]))).toEqual(['won']);
  });

  it('works as a source of records', async () => {
    const records = rxjs6.of({ status: 'fulfilled', value: 'a', index: 0 });
    expect(observe(records.pipe(collectSettled()))).toMatchObject({ values: [['a']], completed: true });
    expect(observe(records.pipe(trackProgress())).values.map(({ settled }) => settled)).toEqual([0, 1]);
  });

  it("works as trackBatch's retry, and is let go of", () => {
    const [retry, isHeard] = subject6();
    const load = jest.fn(thrower('failed'));
    const seen = observe(trackBatch([0], load, { retry }));
    retry.next();
    seen.unsubscribe();
    expect([load.mock.calls.length, isHeard()]).toEqual([2, false]);
  });
});

it('pulls a source and slows a result that are each behind a Proxy, as in a reactive store', async () => {
  const load = jest.fn((page = 0) => of({ items: [page], next: page + 1 }));
  const result = new Proxy(fromPages(load), {}).pipe(orderedMerge((page) => of(page), 1));
  const reader = toAsyncIterable(new Proxy(result, {}))[Symbol.asyncIterator]();
  expect(await reader.next()).toEqual({ done: false, value: 0 });
  await settle();
  expect(load).toHaveBeenCalledTimes(3);
  await reader.return();
});

it("starts a task that waited in its own subscriber's async context, when two share an operator", async () => {
  const storage = new AsyncLocalStorage();
  const operator = orderedMerge(async () => storage.getStore(), 1);
  const pages = fromPages(async (page = 0) => ({ items: [page, page], next: page ? null : 1 }));
  const results = ['a', 'b'].map((caller) => storage.run(caller, () => all(pages.pipe(operator))));
  expect(await Promise.all(results)).toEqual([[...'aaaa'], [...'bbbb']]);
});

it('keeps the context of each caller who feeds one subscription with a bound task', async () => {
  const [storage, tasks] = [new AsyncLocalStorage(), new Subject()];
  const results = all(tasks.pipe(orderedMerge(1)));
  for (const caller of 'abc') storage.run(caller, () => tasks.next(AsyncResource.bind(async () => storage.getStore())));
  tasks.complete();
  expect(await results).toEqual([...'abc']);
});
