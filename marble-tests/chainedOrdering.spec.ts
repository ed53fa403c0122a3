import { BehaviorSubject, EMPTY, map, NEVER, of, range, Subject, take, throwError, timer } from 'rxjs';
import { failFastOrdered, fromInputs, fromPages, orderedMerge, QueueOverflowError, settleEach } from 'rxjs-steady';
import { observe } from '../spec/support/observe';
import { run } from './run';

const OPERATORS = [orderedMerge, failFastOrdered, settleEach];
const echo = (input) => of(input);
const after = (ms, value) => timer(ms).pipe(map(() => value));
const upTo = (length) => [...Array(length).keys()];

describe.each(OPERATORS.flatMap((first) => OPERATORS.map((second) => [first, second])))(
  '%p with %p straight after it',
  (first, second) => {
    it.each([
      ['pulled', fromInputs(upTo(100))],
      ['pushed', range(0, 100)],
    ])('starts no task while its concurrency of values wait for the second, from a %s source', (_, source) => {
      run(({ flush, now }) => {
        const starts = [];
        const fast = first((n) => (starts.push(now()), of(n)), 3);
        const seen = observe(
          source.pipe(
            fast,
            second((n) => after(10, n), 2),
          ),
        );
        flush();

        expect(starts.slice(0, 9)).toEqual([0, 0, 0, 0, 0, 10, 10, 20, 20]);
        expect([seen.values.length, seen.completed, now()]).toEqual([100, true, 500]);
      });
    });
  },
);

describe('an ordering operator straight after another', () => {
  it('keeps both at work at once', () => {
    run(({ cold, expectObservable }) => {
      const task = (x) => cold('---(x|)', { x });

      expectObservable(of('a', 'b', 'c').pipe(orderedMerge(task, 1), orderedMerge(task, 1))).toBe('------a--b--(c|)');
    });
  });

  it('slows a whole chain, up to its pages', () => {
    const load = jest.fn((page = 0) => of({ items: [1, 2, 3, 4], next: page < 99 ? page + 1 : null }));
    const stuck = orderedMerge(() => NEVER, 1);
    observe(fromPages(load).pipe(orderedMerge(echo, 2), settleEach(echo, 2), stuck));

    expect(load).toHaveBeenCalledTimes(3);
  });

  it('pauses the first when it is paused, and goes on with a flat stack', () => {
    const [load, concurrency] = [jest.fn(echo), new BehaviorSubject(0)];
    const seen = observe(range(0, 50_000).pipe(orderedMerge(load, 2), orderedMerge(echo, { concurrency })));
    expect(load).toHaveBeenCalledTimes(2);
    concurrency.next(1);

    expect(seen).toEqual({ values: upTo(50_000), errors: [], completed: true });
  });

  it.each([0, 1, 5])('loses nothing of one-value tasks with maxQueued %d, even behind a slow head', (maxQueued) => {
    run(({ flush }) => {
      const uneven = orderedMerge((n: number) => (n % 20 ? of(n) : after(5, n)), 8);
      const slow = orderedMerge((n) => after(1, n), { concurrency: 1, maxQueued });
      const seen = observe(range(0, 50).pipe(uneven, slow));
      flush();

      expect(seen).toEqual({ values: upTo(50), errors: [], completed: true });
    });
  });

  it('holds back a first that has no limit on concurrency, once its queue is full', () => {
    const load = jest.fn(echo);
    const stuck = orderedMerge(() => NEVER, { concurrency: 1, maxQueued: 4 });
    const seen = observe(range(0, 100).pipe(orderedMerge(load, Infinity), stuck));

    expect([load.mock.calls.length, seen.errors]).toEqual([6, []]);
  });

  it('applies maxQueued to the values of one task, which nothing can slow', () => {
    const stuck = orderedMerge(() => NEVER, { concurrency: 1, maxQueued: 4 });

    expect(observe(of(range(0, 100)).pipe(orderedMerge(), stuck)).errors).toEqual([new QueueOverflowError(4)]);
  });

  it('is not stalled by tasks that give no value', () => {
    run(({ expectObservable }) => {
      const sparse = orderedMerge((n: number) => (n % 10 ? EMPTY : of(n)), 1);
      const slow = orderedMerge((n) => after(2, n), 1);

      expectObservable(range(0, 30).pipe(sparse, slow)).toBe('--a-b-(c|)', { a: 0, b: 10, c: 20 });
    });
  });

  it.each([
    [orderedMerge, '--a-b-(c#)'],
    [failFastOrdered, '--a-(b#)'],
  ])("as %p, shows the first's failure as that of any source", (second, expected) => {
    run(({ cold, expectObservable }) => {
      const first = orderedMerge((x) => (x === 'd' ? throwError(() => 'error') : of(x)), 1);
      const slow = second((x) => cold('--(x|)', { x }), 1);

      expectObservable(of(...'abcde').pipe(first, slow)).toBe(expected);
    });
  });

  it('starts nothing in either once the subscriber has left', () => {
    const [load, gate] = [jest.fn((n) => (n === 2 ? gate : of(n))), new Subject()];
    const concurrency = new BehaviorSubject(0);
    const seen = observe(range(0, 9).pipe(orderedMerge(load, 2), orderedMerge(echo, { concurrency }), take(1)));
    concurrency.next(1);

    expect([seen.values, load.mock.calls.length, gate.observed]).toEqual([[0], 2, false]);
  });

  it('slows nothing once another operator stands between', () => {
    const load = jest.fn(echo);
    observe(
      range(0, 100).pipe(
        orderedMerge(load, 1),
        map(String),
        orderedMerge(() => NEVER, 1),
      ),
    );

    expect(load).toHaveBeenCalledTimes(100);
  });
});
