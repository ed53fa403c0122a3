import { getEventListeners } from 'node:events';
import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { ReadableStream } from 'node:stream/web';
import { BehaviorSubject, concat, defer, finalize, map, NEVER, of, range, Subject, tap, throwError } from 'rxjs';
import * as rxjs6 from 'rxjs-6';
import {
  failFastOrdered,
  fromInputs,
  fromPages,
  orderedMerge,
  QueueOverflowError,
  settleEach,
  toAsyncIterable,
} from 'rxjs-steady';
import { expectRefusal, settle, thrower, unhandledErrorsOf } from './support/observe';

const DONE = { done: true, value: undefined };
const given = (value) => ({ done: false, value });
const open = (source, options?) => toAsyncIterable(source, options)[Symbol.asyncIterator]();
const upTo = (length) => [...Array(length).keys()];

function* endless() {
  for (let n = 0; ; n++) yield n;
}

async function read(iterable) {
  const values = [];
  try {
    for await (const value of iterable) values.push(value);
    return { values };
  } catch (error) {
    return { values, error };
  }
}

describe('toAsyncIterable', () => {
  it('subscribes at the first next, once for each loop', async () => {
    const subscribe = jest.fn(() => of(1, 2));
    const iterable = toAsyncIterable(defer(subscribe));
    const iterator = iterable[Symbol.asyncIterator]();
    await settle();
    expect(subscribe).not.toHaveBeenCalled();
    expect([await read(iterator), await read(iterable)]).toEqual([{ values: [1, 2] }, { values: [1, 2] }]);
    expect(subscribe).toHaveBeenCalledTimes(2);
  });

  it('throws an error after the values before it, and only once', async () => {
    const iterator = open(
      concat(
        of(1, 2),
        throwError(() => 'failed'),
      ),
    );
    expect(await read(iterator)).toEqual({ values: [1, 2], error: 'failed' });
    expect(await iterator.next()).toEqual(DONE);
  });

  it('answers calls of next that overlap in their order', async () => {
    const source = new Subject();
    const iterator = open(source);
    const answers = Promise.allSettled(upTo(4).map(() => iterator.next()));
    source.next('a');
    source.next('b');
    source.error('failed');
    expect((await answers).map(({ value, reason }) => value ?? reason)).toEqual([
      given('a'),
      given('b'),
      'failed',
      DONE,
    ]);
  });

  it.each([
    ['RxJS 7', new Subject()],
    ['RxJS 6', new rxjs6.Subject()],
  ])('unsubscribes from %s at once when it is left, even while a next waits', async (_, source) => {
    const iterator = open(source);
    const waiting = iterator.next();
    const returned = iterator.return();
    expect(source.observers).toEqual([]);
    expect([await waiting, await returned]).toEqual([DONE, DONE]);
  });

  it('gives nothing more once it is left: no value, no error, no subscription', async () => {
    const started = open(
      concat(
        of(1, 2),
        throwError(() => 'failed'),
      ),
    );
    await started.next();
    for (const iterator of [started, open(of(1))]) {
      await iterator.return();
      expect(await iterator.next()).toEqual(DONE);
    }
  });

  it('is left by Symbol.asyncDispose', async () => {
    const source = new Subject();
    const iterator = open(source);
    const waiting = iterator.next();
    const disposed = iterator[Symbol.asyncDispose]();
    expect(source.observed).toBe(false);
    expect([await waiting, await disposed]).toEqual([DONE, undefined]);
  });

  it("gives the loop its source's teardown error", async () => {
    const iterator = open(NEVER.pipe(finalize(thrower('teardown'))));
    void iterator.next();
    await expect(iterator.return()).rejects.toMatchObject({ errors: ['teardown'] });
  });

  it.each([
    [undefined, 100_000],
    [3, 3],
    [0, 0],
  ])('with maxBuffered %p, gives what it holds, then overflows, and stops the producer', async (maxBuffered, limit) => {
    let made = 0;
    const source = range(0, 200_000).pipe(tap(() => made++));
    const { values, error } = await read(toAsyncIterable(source, { maxBuffered }));
    // The first value goes straight to the reader.
    expect([values.length, values.at(-1), made]).toEqual([limit + 1, limit, limit + 2]);
    expect(error).toBeInstanceOf(QueueOverflowError);
    expect(error.limit).toBe(limit);
    expect(error.message).toBe(
      `toAsyncIterable: more than maxBuffered (${limit}) values lie unread. ` +
        'A slow reader holds back the source only if that is the result of an ordering operator.',
    );
  });

  it('counts only what lies unread', async () => {
    const source = new BehaviorSubject(0);
    const iterator = open(source, { maxBuffered: 1 });
    for (const n of upTo(4)) {
      expect(await iterator.next()).toEqual(given(n));
      source.next(n + 1);
    }
  });

  it.each([
    [[[1]], TypeError, 'source must be an observable, but got [object Array]'],
    [[NEVER, 5], TypeError, 'options must be an object, but got 5'],
    [[NEVER, { maxBuffered: -1 }], RangeError, 'maxBuffered must be a whole number of 0 or more, but got -1'],
    [[NEVER, { signal: 'stop' }], TypeError, 'signal must be an AbortSignal, but got "stop"'],
    [
      [NEVER, { signal: new AbortController() }],
      TypeError,
      'signal must be an AbortSignal, but got [object AbortController]',
    ],
    [[NEVER, { max: 1 }], TypeError, '"max" must be left out, since there is no such option, but got 1'],
  ])('refuses bad arguments: %#', (args, Kind, message) => {
    expectRefusal(() => toAsyncIterable(...args), Kind, `toAsyncIterable: ${message}`);
  });
});

describe.each([orderedMerge, failFastOrdered, settleEach])('toAsyncIterable over %p', (operator) => {
  it.each([
    ['pulled', () => fromInputs(endless())],
    ['pushed', () => range(0, 100)],
  ])('starts no task while concurrency values lie unread, from a %s source', async (_, source) => {
    const load = jest.fn((n) => of(n));
    const iterator = open(source().pipe(operator(load, 3)));
    for (const taken of [1, 2, 3]) {
      await iterator.next();
      await settle();
      expect(load).toHaveBeenCalledTimes(taken + 3);
    }
    await iterator.return();
    expect(load).toHaveBeenCalledTimes(6);
  });

  it.each([0, 1, 2])('loses nothing of one-value tasks with maxBuffered %d', async (maxBuffered) => {
    const load = (n) => (n % 7 ? of(n) : n % 2 ? Promise.resolve(n) : settle().then(() => n));
    const { values, error } = await read(toAsyncIterable(range(0, 50).pipe(operator(load, 8)), { maxBuffered }));
    expect([values.map((value) => value.value ?? value), error]).toEqual([upTo(50), undefined]);
  });
});

describe("toAsyncIterable over an ordering operator's result", () => {
  it('follows a live concurrency', async () => {
    const [load, concurrency] = [jest.fn((n) => of(n)), new BehaviorSubject(1)];
    await open(fromInputs(endless()).pipe(orderedMerge(load, { concurrency }))).next();
    expect(load).toHaveBeenCalledTimes(2);
    concurrency.next(5);
    expect(load).toHaveBeenCalledTimes(6);
  });

  it('is held back by a full buffer even with no limit on concurrency', async () => {
    const load = jest.fn((n) => of(n));
    await open(range(0, 100).pipe(orderedMerge(load, Infinity)), { maxBuffered: 4 }).next();
    expect(load).toHaveBeenCalledTimes(6);
  });

  it('gives a failure in its place, and cancels the rest when the loop is left', async () => {
    const failing = range(0, 20).pipe(orderedMerge(async (n) => (n === 9 ? thrower('ninth')() : n), 2));
    expect(await read(toAsyncIterable(failing))).toEqual({ values: upTo(9), error: 'ninth' });

    const running = new Subject();
    for await (const value of toAsyncIterable(of(of('first'), running).pipe(orderedMerge()))) {
      expect([value, running.observed]).toEqual(['first', true]);
      break;
    }
    expect(running.observed).toBe(false);
  });

  it('applies maxBuffered to the values of each task', async () => {
    const tasks = (size) => range(0, 4).pipe(orderedMerge((n) => (n ? range(0, size) : settle().then(() => 0))));
    expect((await read(toAsyncIterable(tasks(5), { maxBuffered: 5 }))).values).toHaveLength(16);
    expect((await read(toAsyncIterable(tasks(7), { maxBuffered: 5 }))).error).toBeInstanceOf(QueueOverflowError);
  });

  it('lets one task give any number of values to a reader who keeps up', async () => {
    const task = new BehaviorSubject(0);
    const iterator = open(of(task).pipe(orderedMerge()), { maxBuffered: 1 });
    for (const n of upTo(5)) {
      expect(await iterator.next()).toEqual(given(n));
      task.next(n + 1);
    }
    task.next('one too many');
    expect(await read(iterator)).toEqual({ values: [5], error: expect.any(QueueOverflowError) });
  });

  it('buffers it like any other source once an operator stands between', async () => {
    const mapped = range(0, 9).pipe(
      orderedMerge((n) => of(n), 1),
      map(String),
    );
    expect((await read(toAsyncIterable(mapped, { maxBuffered: 2 }))).error).toBeInstanceOf(QueueOverflowError);
  });
});

describe('toAsyncIterable with a signal', () => {
  function abortable(source) {
    const controller = new AbortController();
    const listeners = () => getEventListeners(controller.signal, 'abort').length;
    return { controller, listeners, iterator: open(source, { signal: controller.signal }) };
  }

  it.each([new Error('stop'), 'stop', 0, null])('unsubscribes at once, and gives a waiting loop %p', async (reason) => {
    const source = new Subject();
    const { controller, iterator, listeners } = abortable(source);
    const [first, second] = [iterator.next(), iterator.next()];
    controller.abort(reason);
    expect([source.observed, listeners()]).toEqual([false, 0]);
    await expect(first).rejects.toBe(reason);
    expect([await second, await iterator.next()]).toEqual([DONE, DONE]);
  });

  it.each([
    ['is open', NEVER],
    ['has completed', of()],
    ['has failed', throwError(() => 'failed')],
  ])('gives a busy loop the reason in place of the unread values, when the source %s', async (_, rest) => {
    const onEnd = jest.fn();
    const { controller, iterator } = abortable(concat(of(1, 2, 3), rest).pipe(finalize(onEnd)));
    await iterator.next();
    controller.abort('stop');
    expect(onEnd).toHaveBeenCalled();
    expect([await read(iterator), await iterator.next()]).toEqual([{ values: [], error: 'stop' }, DONE]);
  });

  it('never subscribes if it was aborted before', async () => {
    const subscribe = jest.fn(() => of(1));
    const iterable = toAsyncIterable(defer(subscribe), { signal: AbortSignal.abort('stop') });
    expect([await read(iterable), await read(iterable)]).toEqual(Array(2).fill({ values: [], error: 'stop' }));
    expect(subscribe).not.toHaveBeenCalled();
  });

  it('stops a synchronous source that aborts it', async () => {
    const onValue = jest.fn((n) => n === 2 && controller.abort('stop'));
    const { controller, iterator } = abortable(range(0, 100).pipe(tap(onValue)));
    expect(await read(iterator)).toEqual({ values: [0], error: 'stop' });
    expect(onValue).toHaveBeenCalledTimes(3);
  });

  it.each([
    ['has ended', of(1), read],
    ['has failed', throwError(() => 'failed'), read],
    ['was left', concat(of(1), NEVER), (iterator) => iterator.next().then(() => iterator.return())],
  ])('neither listens nor answers to it once the loop %s', async (_, source, finish) => {
    const { controller, iterator, listeners } = abortable(source);
    expect(listeners()).toBe(0);
    await finish(iterator);
    expect(listeners()).toBe(0);
    controller.abort();
    expect(await iterator.next()).toEqual(DONE);
  });

  it('shares one listener among many loops', async () => {
    const controller = new AbortController();
    const loops = upTo(20).map(() => read(toAsyncIterable(NEVER, { signal: controller.signal })));
    expect(getEventListeners(controller.signal, 'abort')).toHaveLength(1);
    controller.abort('stop');
    expect(await Promise.all(loops)).toEqual(Array(20).fill({ values: [], error: 'stop' }));
  });

  it('gives the reason even if a teardown throws', async () => {
    const { controller, iterator } = abortable(NEVER.pipe(finalize(thrower('teardown'))));
    const loop = read(iterator);
    expect(await unhandledErrorsOf(() => controller.abort('stop'))).toMatchObject([{ errors: ['teardown'] }]);
    expect(await loop).toEqual({ values: [], error: 'stop' });
  });
});

describe('toAsyncIterable over fromPages', () => {
  const pagesOf = (wrap, pages) =>
    jest.fn((page = 0) => wrap({ items: [2 * page, 2 * page + 1], next: page + 1 < pages ? page + 1 : null }));

  it.each([of, (page) => Promise.resolve(page)])('loads one page ahead of the one being read: %#', async (wrap) => {
    const [load, loaded] = [pagesOf(wrap, 4), []];
    for await (const item of toAsyncIterable(fromPages(load), { maxBuffered: 0 })) {
      await settle();
      loaded[item] = load.mock.calls.length;
    }
    expect(loaded).toEqual([2, 2, 3, 3, 4, 4, 4, 4]);
  });

  it('gives the failure of the page ahead after the items before it', async () => {
    const pages = fromPages((page) => (page ? throwError(() => undefined) : of({ items: [1, 2], next: 1 })));
    expect(await read(toAsyncIterable(pages))).toStrictEqual({ values: [1, 2], error: undefined });
  });

  it('handles the promises among items that are not read', async () => {
    const item = Promise.resolve();
    const handled = jest.spyOn(item, 'catch');
    await open(fromPages(() => of({ items: [1, item], next: null }))).next();
    expect(handled).toHaveBeenCalled();
  });

  it('cancels the page ahead when the loop is left', async () => {
    const ahead = new Subject();
    const iterator = open(fromPages((page) => (page ? ahead : of({ items: [1, 2], next: 1 }))));
    await iterator.next();
    expect(ahead.observed).toBe(true);
    await iterator.return();
    expect(ahead.observed).toBe(false);
  });
});

describe.each([
  ['a generator', (inputs) => inputs],
  [
    'an async generator',
    async function* (inputs) {
      yield* inputs;
    },
  ],
])('toAsyncIterable over fromInputs of %s', (_, wrap) => {
  it('pulls one input for each next, and closes it when the loop is left', async () => {
    const state = { pulled: 0, isOpen: true };
    function* inputs() {
      try {
        while (state.pulled < 1000) yield state.pulled++;
      } finally {
        state.isOpen = false;
      }
    }
    const iterator = open(fromInputs(wrap(inputs())));
    expect(await Promise.all(upTo(3).map(() => iterator.next()))).toEqual(upTo(3).map(given));
    await settle();
    expect(state).toEqual({ pulled: 3, isOpen: true });
    await iterator.return();
    await settle();
    expect(state).toEqual({ pulled: 3, isOpen: false });
  });

  it('gives its failure after its inputs', async () => {
    function* inputs() {
      yield* [undefined, 0];
      throw 'broken';
    }
    expect(await read(toAsyncIterable(fromInputs(wrap(inputs()))))).toEqual({
      values: [undefined, 0],
      error: 'broken',
    });
  });
});

it.each([[[]], [[1, 2, 3]], [new Set([1, 2, 3])], [[Promise.resolve(1), [2], of(3)]]])(
  'toAsyncIterable over fromInputs gives the inputs of %p as they are, and buffers none',
  async (inputs) => {
    expect(await read(toAsyncIterable(fromInputs(inputs), { maxBuffered: 0 }))).toEqual({ values: [...inputs] });
  },
);

describe('toAsyncIterable with streams', () => {
  function work() {
    const state = { started: 0, isOpen: true };
    function* inputs() {
      try {
        yield* endless();
      } finally {
        state.isOpen = false;
      }
    }
    return [toAsyncIterable(fromInputs(inputs()).pipe(orderedMerge(async () => state.started++, 4))), state] as const;
  }

  it.each([
    ['as it is', (iterable) => iterable],
    ['through Readable.from', (iterable) => Readable.from(iterable, { highWaterMark: 1 })],
  ])('keeps to the pace of stream.pipeline, and stops when the destination fails: %s', async (_, wrap) => {
    const [[iterable, state], written, full] = [work(), [], new Error('full')];
    const write = (value, _, done) => setImmediate(() => done(written.push(value) === 50 ? full : null));
    const destination = new Writable({ objectMode: true, highWaterMark: 1, write });
    await expect(pipeline(wrap(iterable), destination)).rejects.toBe(full);
    await settle();
    expect([written, state.isOpen]).toEqual([upTo(50), false]);
    expect(state.started).toBeLessThan(65);
  });

  it('passes on the error that is thrown into it, and unsubscribes', async () => {
    const [iterable, state] = work();
    const delegating = (async function* () {
      yield* iterable;
    })();
    await delegating.next();
    await expect(delegating.throw('destroyed')).rejects.toBe('destroyed');
    expect(state.isOpen).toBe(false);
  });

  it('feeds ReadableStream.from, and stops when that is cancelled', async () => {
    const [iterable, state] = work();
    const reader = ReadableStream.from(iterable).getReader();
    expect([await reader.read(), await reader.read()]).toEqual([given(0), given(1)]);
    await reader.cancel();
    expect(state.isOpen).toBe(false);
    expect(state.started).toBeLessThan(12);
  });
});
