import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { ReadableStream } from 'node:stream/web';
import { BehaviorSubject, concat, defer, finalize, map, NEVER, of, range, Subject, tap, throwError } from 'rxjs';
import * as rxjs6 from 'rxjs-6';
import {
  failFastOrdered,
  fromInputs,
  orderedMerge,
  QueueOverflowError,
  settleEach,
  toAsyncIterable,
} from 'rxjs-steady';
import { expectRefusal, settle, thrower } from './support/observe';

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
