import { BehaviorSubject, lastValueFrom, map, NEVER, of, Subject, take, throwError, toArray } from 'rxjs';
import { failFastOrdered, fromInputs, orderedMerge, settleEach } from 'rxjs-steady';
import { deferred, expectRefusal, observe, settle, thrower } from './support/observe';

/** An iterable, or an async one, whose `next` gives `step(n)` and whose calls can be counted. */
function spyIterable(isAsync, step = (value) => ({ value, done: false }), onReturn = () => ({ done: true })) {
  const wrap = (fn) => jest.fn(isAsync ? async () => fn() : fn);
  let pulls = 0;
  const iterator = { next: wrap(() => step(pulls++)), return: wrap(onReturn) };
  return { iterator, inputs: { [isAsync ? Symbol.asyncIterator : Symbol.iterator]: () => iterator } };
}

describe.each([
  ['an iterator', false],
  ['an async iterator', true],
])('fromInputs over %s', (_, isAsync) => {
  it.each([orderedMerge, failFastOrdered, settleEach])('is pulled by %p only as far as maxAhead', async (operator) => {
    const { inputs, iterator } = spyIterable(isAsync);
    const seen = observe(fromInputs(inputs).pipe(operator((i) => (i ? of(i) : NEVER), { maxAhead: 8 })));
    await settle();
    expect(iterator.next).toHaveBeenCalledTimes(8);
    expect(iterator.return).not.toHaveBeenCalled();
    seen.unsubscribe();
    expect(iterator.return).toHaveBeenCalledTimes(1);
  });

  it('is pulled once for each free slot', async () => {
    const { inputs, iterator } = spyIterable(isAsync);
    const first = new Subject();
    observe(fromInputs(inputs).pipe(orderedMerge((i) => (i ? NEVER : first), 3)));
    await settle();
    expect(iterator.next).toHaveBeenCalledTimes(3);
    first.complete();
    await settle();
    expect(iterator.next).toHaveBeenCalledTimes(4);
  });

  it('completes when the iterator ends, and then neither pulls nor returns it', async () => {
    const { inputs, iterator } = spyIterable(isAsync, (n) => ({ value: undefined, done: n === 2 }));
    const result = fromInputs(inputs).pipe(
      orderedMerge(async (input) => input),
      toArray(),
    );
    expect(await lastValueFrom(result)).toStrictEqual([undefined, undefined]);
    expect(iterator.next).toHaveBeenCalledTimes(3);
    expect(iterator.return).not.toHaveBeenCalled();
  });

  it('returns the iterator as soon as a task fails', async () => {
    const { inputs, iterator } = spyIterable(isAsync);
    observe(fromInputs(inputs).pipe(orderedMerge((i) => (i ? throwError(() => 'error') : NEVER))));
    await settle();
    expect(iterator.next).toHaveBeenCalledTimes(2);
    expect(iterator.return).toHaveBeenCalledTimes(1);
  });

  it('treats a throw as a failure of the source', async () => {
    const task = new Subject();
    const failing = () => spyIterable(isAsync, (n) => (n ? thrower('cursor')() : { value: task }));
    const { inputs, iterator } = failing();
    const inPlace = observe(fromInputs(inputs).pipe(orderedMerge()));
    const atOnce = observe(fromInputs(failing().inputs).pipe(failFastOrdered()));
    await settle();
    expect([inPlace.errors, atOnce.errors]).toEqual([[], ['cursor']]);
    task.complete();
    expect(inPlace.errors).toEqual(['cursor']);
    expect(iterator.return).not.toHaveBeenCalled();
  });

  it('fails if the iterator cannot be had', () => {
    const inputs = { [isAsync ? Symbol.asyncIterator : Symbol.iterator]: thrower('closed') };
    expect(observe(fromInputs(inputs).pipe(orderedMerge())).errors).toEqual(['closed']);
  });

  it('reports a return() that throws, and needs no return() at all', async () => {
    const onSuppressed = jest.fn();
    const bare = spyIterable(isAsync);
    delete bare.iterator.return;
    const ended = spyIterable(isAsync, (n) => ({ done: n === 1 }));
    for (const { inputs } of [spyIterable(isAsync, undefined, thrower('return')), bare, ended]) {
      const seen = observe(fromInputs(inputs).pipe(orderedMerge(() => NEVER, { concurrency: 2, onSuppressed })));
      await settle();
      seen.unsubscribe();
    }
    await settle();
    expect(onSuppressed.mock.calls).toEqual([['return', 2]]);
  });

  it('starts nothing if the stream ended during the pull, and reports a promise that was pulled', async () => {
    const [onSuppressed, project] = [jest.fn(), jest.fn(() => NEVER)];
    const concurrency = new BehaviorSubject(1);
    const { inputs, iterator } = spyIterable(isAsync, (n) => {
      if (n) seen.unsubscribe();
      return { value: n && Promise.reject('pulled') };
    });
    const seen = observe(fromInputs(inputs).pipe(orderedMerge(project, { concurrency, onSuppressed })));
    concurrency.next(2);
    await settle();
    expect(project).toHaveBeenCalledTimes(1);
    expect(iterator.return).toHaveBeenCalledTimes(1);
    expect(onSuppressed.mock.calls).toEqual([['pulled', 1]]);
  });

  it('marks a promise handled as it is pulled, even if project ignores it', async () => {
    const promise = Promise.resolve();
    const handled = jest.spyOn(promise, 'catch');
    observe(fromInputs(spyIterable(isAsync, () => ({ value: promise })).inputs).pipe(orderedMerge(() => NEVER, 1)));
    await settle();
    expect(handled).toHaveBeenCalledTimes(1);
  });

  it('acts as from anywhere else', async () => {
    const { inputs, iterator } = spyIterable(isAsync);
    const result = fromInputs(inputs).pipe(
      map((i) => i),
      take(3),
      orderedMerge((i) => of(i * 2)),
      toArray(),
    );
    expect(await lastValueFrom(result)).toEqual([0, 2, 4]);
    await settle();
    expect(iterator.return).toHaveBeenCalledTimes(1);
  });
});

describe('fromInputs over a slow async iterator', () => {
  it('never has two tasks running at a concurrency of 1, though maxAhead is 2', async () => {
    let [running, peak] = [0, 0];
    async function* inputs() {
      for (let i = 0; i < 10; i++) yield await settle().then(() => i);
    }
    const task = async (i) => {
      peak = Math.max(peak, ++running);
      await settle().then(settle);
      running--;
      return i;
    };
    const result = fromInputs(inputs()).pipe(orderedMerge(task, { concurrency: 1, maxAhead: 2 }), toArray());
    expect(await lastValueFrom(result)).toEqual([...Array(10).keys()]);
    expect(peak).toBe(1);
  });

  function pausedDuringPull() {
    const [pull, project, onSuppressed] = [deferred(), jest.fn(() => NEVER), jest.fn()];
    const concurrency = new BehaviorSubject(2);
    const { inputs, iterator } = spyIterable(true, () => pull.promise);
    const seen = observe(fromInputs(inputs).pipe(orderedMerge(project, { concurrency, onSuppressed })));
    concurrency.next(1);
    concurrency.next(0);
    return { pull, project, onSuppressed, concurrency, iterator, seen };
  }

  it('makes one pull at a time, and holds its input while the slot is gone', async () => {
    const { pull, project, concurrency, iterator } = pausedDuringPull();
    pull.resolve({ value: 'a' });
    await settle();
    expect(project).not.toHaveBeenCalled();
    concurrency.next(1);
    expect(project.mock.calls.map(([input]) => input)).toEqual(['a']);
    expect(iterator.next).toHaveBeenCalledTimes(1);
  });

  it('reports a held promise that never gets to start', async () => {
    const { pull, onSuppressed, seen } = pausedDuringPull();
    pull.resolve({ value: Promise.reject('held') });
    await settle();
    seen.unsubscribe();
    await settle();
    expect(onSuppressed.mock.calls).toEqual([['held', 0]]);
  });

  it('reports a pull that fails after unsubscribe', async () => {
    const { pull, onSuppressed, seen } = pausedDuringPull();
    seen.unsubscribe();
    pull.reject('cursor');
    await settle();
    expect(onSuppressed.mock.calls).toEqual([['cursor', 0]]);
  });
});

describe('fromInputs', () => {
  it.each([(list) => list, (list) => new Set(list)])(
    'marks the promises of an array or set handled at the call',
    (make) => {
      const promise = Promise.resolve();
      const handled = jest.spyOn(promise, 'catch');
      fromInputs(make([1, null, promise]));
      expect(handled).toHaveBeenCalledTimes(1);
    },
  );

  it.each([[[]], [[1, 2]], [new Set([1])], [new Map([[1, 2]])], [new Uint8Array([1, 2])]])(
    'gives all of %p to each subscription',
    (inputs) => {
      const result = fromInputs(inputs).pipe(orderedMerge((input) => of(input)));
      const expected = { values: [...inputs], errors: [], completed: true };
      expect([observe(result), observe(result), observe(fromInputs(inputs))]).toEqual([expected, expected, expected]);
    },
  );

  it.each([
    ['/chapters/1', '"/chapters/1"'],
    [new String('ab'), '[object String]'],
    [undefined, 'undefined'],
    [null, 'null'],
    [{ length: 1 }, '[object Object]'],
    [Promise.resolve([]), '[object Promise]'],
  ])('refuses %p', (inputs, shown) => {
    const message = `fromInputs: inputs must be an array, iterable or async iterable, and not a string, but got ${shown}`;
    expectRefusal(() => fromInputs(inputs), TypeError, message);
  });
});
