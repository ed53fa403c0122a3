import { deepEqual, equal, ok, rejects, throws } from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import pMap, { pMapIterable, pMapSkip } from 'p-map';
import {
  concat,
  defer,
  EMPTY,
  filter,
  forkJoin,
  from,
  last,
  lastValueFrom,
  NEVER,
  of,
  range,
  Subject,
  toArray,
} from 'rxjs';
import {
  collectSettled,
  failFastOrdered,
  fromInputs,
  orderedMerge,
  QueueOverflowError,
  settleEach,
  toAsyncIterable,
} from 'rxjs-steady';
import { play, sleep } from './virtualTime.mjs';

const { concatMapEager } = createRequire(import.meta.url)('rxjs-etc/operators');

const all = (source) => lastValueFrom(source.pipe(toArray()));
const mapAll = (inputs, f, concurrency) => all(fromInputs(inputs).pipe(failFastOrdered(f, concurrency)));
/** A mapper whose input is how long it takes. It fails for an odd one. */
const timed = (mark) => async (ms) => {
  mark(ms);
  await sleep(ms);
  if (ms % 2) throw ms;
  return ms;
};

for (const inputs of [
  [30, 10, 40, 2],
  [30, 11, 40, 2],
]) {
  test(`pMap and concatMapEager over ${inputs}`, async () => {
    const ours = await play((mark) => mapAll(inputs, timed(mark), 2));
    deepEqual(ours, await play((mark) => pMap(inputs, timed(mark), { concurrency: 2 })));
    const eager = await play((mark) => all(from(inputs).pipe(concatMapEager(timed(mark), 2))));
    deepEqual([ours.value, ours.error], [eager.value, eager.error]);
  });
}

test('stopOnError: false', async () => {
  const inputs = [11, 30, 41, 2];
  const theirs = await play((mark) => pMap(inputs, timed(mark), { concurrency: 2, stopOnError: false }));
  const ours = await play((mark) =>
    lastValueFrom(fromInputs(inputs).pipe(settleEach(timed(mark), 2), collectSettled())),
  );
  deepEqual([ours.log, ours.error.errors], [theirs.log, theirs.error.errors]);
});

for (const backpressure of [undefined, 4]) {
  test(`pMapIterable with a backpressure of ${backpressure}`, async () => {
    const [inputs, concurrency] = [[100, 2, 4, 6, 8, 10], 2];
    const read = async (iterable, values = []) => {
      for await (const value of iterable) values.push(value);
      return values;
    };
    const options = { concurrency, maxAhead: backpressure ?? concurrency };
    const theirs = await play((mark) => read(pMapIterable(inputs, timed(mark), { concurrency, backpressure })));
    const ours = await play((mark) =>
      read(toAsyncIterable(fromInputs(inputs).pipe(orderedMerge(timed(mark), options)))),
    );
    deepEqual(ours, theirs);
  });
}

test('orderedMerge keeps what came before a failure', async () => {
  const valuesOf = async (operator) => {
    const values = [];
    await play(() =>
      from([30, 11])
        .pipe(
          operator(
            timed(() => {}),
            2,
          ),
        )
        .forEach((value) => values.push(value)),
    );
    return values;
  };
  deepEqual([await valuesOf(concatMapEager), await valuesOf(orderedMerge)], [[], [30]]);
});

test('the default limits', async () => {
  const inputs = Array(100).fill(2);
  const startedAtOnce = async (run) => (await play((mark) => run(timed(mark)))).log.filter((at) => at === '2@0').length;
  equal(await startedAtOnce((f) => pMap(inputs, f)), 100);
  equal(await startedAtOnce((f) => pMapIterable(inputs, f)[Symbol.asyncIterator]().next()), 100);
  equal(await startedAtOnce((f) => all(from(inputs).pipe(concatMapEager(f)))), 100);
  equal(await startedAtOnce((f) => all(forkJoin(inputs.map((ms) => defer(() => f(ms)))))), 100);
  equal(await startedAtOnce((f) => mapAll(inputs, f)), 64);
});

test('an input that is a promise', async () => {
  const kindOf = async (input) => typeof input;
  deepEqual(await pMap([Promise.resolve(1)], kindOf), ['number']);
  deepEqual(await mapAll([Promise.resolve(1)], kindOf), ['object']);
});

test('a plain value from the mapper', async () => {
  deepEqual(await mapAll(['ab'], (text) => [text]), await pMap(['ab'], (text) => text));
  deepEqual(await mapAll(['ab'], (text) => text), ['a', 'b']);
});

test('pMapSkip', async () => {
  const skipping = (skip) => async (n) => (n === 2 ? skip : n);
  const isKept = (value) => value !== undefined;
  const ours = await all(fromInputs([1, 2, 3]).pipe(failFastOrdered(skipping(undefined)), filter(isKept)));
  deepEqual(ours, await pMap([1, 2, 3], skipping(pMapSkip)));
  deepEqual(await mapAll([1, 2, 3], skipping([])), [1, [], 3]);
});

test('running work after a failure', async () => {
  const workOf =
    (mark) =>
    async (ms, index, { signal } = {}) => {
      await timed(() => {})(ms);
      mark(signal?.aborted ? 'aborted' : 'going on');
    };
  const afterwards = (run) => play((mark) => run([30, 11], workOf(mark)).catch(() => sleep(50)));
  deepEqual((await afterwards(pMap)).log, ['going on@30']);
  deepEqual((await afterwards(mapAll)).log, ['aborted@30']);
});

test("p-map's signal rejects", async () => {
  await rejects(
    pMap([1], () => new Promise(() => {}), { signal: AbortSignal.abort(new Error('left')) }),
    /left/,
  );
});

test('queues and buffers behind a head that hangs', () => {
  const outcomeOf = (makeOperator) => {
    const outcome = { started: 0, error: undefined };
    const inputs = concat(range(0, 50), NEVER).pipe(makeOperator((n) => (outcome.started++, n ? of(n) : NEVER)));
    inputs.subscribe({ error: (error) => (outcome.error = error) }).unsubscribe();
    return outcome;
  };
  deepEqual(
    outcomeOf((f) => concatMapEager(f, 2)),
    { started: 50, error: undefined },
  );
  deepEqual(
    outcomeOf((f) => orderedMerge(f, { concurrency: 2, maxAhead: 5 })),
    { started: 5, error: undefined },
  );
  const { error } = outcomeOf((f) => orderedMerge(f, { concurrency: 2, maxAhead: 5, maxQueued: 10 }));
  ok(error instanceof QueueOverflowError);
});

// An overflow shows itself in no reliable way, so this measures what leads to it.
test('the stack, as a queue of synchronous tasks drains', () => {
  Error.stackTraceLimit = Infinity;
  const growthOf = (operator) => {
    const [head, depths] = [new Subject(), []];
    const task = defer(() => of(depths.push(new Error().stack.split('\n').length)));
    range(0, 50)
      .pipe(operator((n) => (n ? task : head), 1))
      .subscribe();
    head.complete();
    return depths[48] - depths[0];
  };
  ok(growthOf(concatMapEager) > 48);
  equal(growthOf(failFastOrdered), 0);
});

test('a queued promise that rejects', () => {
  const statusOf = (library, operator) => {
    const program = `require('rxjs').of(new Promise(() => {}), Promise.reject(1))
      .pipe(require('${library}').${operator}((task) => task, 1)).subscribe()`;
    const { status, stderr } = spawnSync(process.execPath, ['-e', program], { cwd: import.meta.dirname });
    return [status, stderr.includes('ERR_UNHANDLED_REJECTION')];
  };
  deepEqual(statusOf('rxjs-etc/operators', 'concatMapEager'), [1, true]);
  deepEqual(statusOf('rxjs-steady', 'failFastOrdered'), [0, false]);
});

test('forkJoin', async () => {
  const join = (tasks) => all(fromInputs(tasks).pipe(failFastOrdered(), toArray()));
  deepEqual(await join([of(1, 2).pipe(last()), of(3)]), await all(forkJoin([of(1, 2), of(3)])));
  deepEqual(await join([of(1, 2), of(3)]), [[1, 2, 3]]);
  deepEqual([await all(forkJoin([EMPTY, of(3)])), await join([EMPTY, of(3)])], [[], [[3]]]);
  deepEqual([await all(forkJoin([])), await join([])], [[], [[]]]);
  deepEqual(await all(forkJoin({ a: of(1) })), [{ a: 1 }]);
  throws(() => fromInputs({ a: of(1) }), TypeError);
});
