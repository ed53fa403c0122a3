import { concatMap, EMPTY, finalize, NEVER, of, range, Subject, take, throwError } from 'rxjs';
import { orderedMerge } from 'rxjs-steady';
import { observe, thrower } from '../spec/support/observe';
import { run } from './run';

describe('orderedMerge', () => {
  it('streams the head live, and the next task from where it has got to', () => {
    run(({ cold, expectObservable }) => {
      const first = cold(' -a---b-|');
      const second = cold('--c-d--------e-|');
      const expected = '   -a---b-(cd)--e-|';

      expectObservable(of(first, second).pipe(orderedMerge())).toBe(expected);
    });
  });

  it('gives what concatMap gives at a concurrency of 1', () => {
    run(({ cold, expectObservable }) => {
      const source = of(cold('-a-b|'), EMPTY, cold('--c#'), cold('d|'));
      expectObservable(source.pipe(orderedMerge(1))).toEqual(source.pipe(concatMap((task) => task)));
    });
  });

  it('holds an early failure until the tasks before it have finished', () => {
    run(({ cold, expectObservable }) => {
      expectObservable(of(cold('30ms (a|)'), cold('10ms #')).pipe(orderedMerge())).toBe('30ms (a#)');
    });
  });

  it('at a failure, leaves the source, cancels later tasks and starts no more', () => {
    run(({ cold, expectObservable, expectSubscriptions }) => {
      const a = cold('     -------a|');
      const b = cold('     -b-#');
      const c = cold('     -c-------|');
      const d = cold('     d|');
      const source = cold('(abcd)-----', { a, b, c, d });
      const expected = '   -------a(b#)';

      expectObservable(source.pipe(orderedMerge(3))).toBe(expected);
      expectSubscriptions(source.subscriptions).toBe('^--!');
      expectSubscriptions(a.subscriptions).toBe('^-------!');
      expectSubscriptions(c.subscriptions).toBe('^--!');
      expectSubscriptions(d.subscriptions).toBe([]);
    });
  });

  it('lets the lowest failing index win, and reports each loser when it has lost', () => {
    run(({ cold, expectObservable, flush, now }) => {
      const suppressed = [];
      const onSuppressed = (error, index) => suppressed.push([now(), error, index]);
      const tasks = of(cold('------|'), cold('----#', {}, 'B'), cold('--#', {}, 'C'), cold('-#', {}, 'D'));

      expectObservable(tasks.pipe(orderedMerge({ onSuppressed }))).toBe('------#', {}, 'B');
      flush();
      expect(suppressed).toEqual([
        [2, 'D', 3],
        [4, 'C', 2],
      ]);
    });
  });

  it('takes a project that throws for a failure of that task', () => {
    run(({ cold, expectObservable }) => {
      const project = (input) => (input === 'a' ? cold('---a|') : thrower('error')());
      expectObservable(of('a', 'b').pipe(orderedMerge(project))).toBe('---a#');
    });
  });

  it('shows a failure of the source after everything received, the queued too', () => {
    run(({ cold, expectObservable }) => {
      expectObservable(cold('ab#').pipe(orderedMerge(() => cold('---x|'), 1))).toBe('---x---x#');
    });
  });

  it('puts a failure of a task before one of the source, which it reports', () => {
    run(({ cold, expectObservable, flush }) => {
      const onSuppressed = jest.fn();
      const result = cold('ab#', undefined, 'source').pipe(orderedMerge(() => cold('---#'), { onSuppressed }));

      expectObservable(result).toBe('---#');
      flush();
      expect(onSuppressed.mock.calls).toEqual([['source', 2]]);
    });
  });

  it('reports a waiting failure when the subscriber leaves', () => {
    const onSuppressed = jest.fn();
    const failing = throwError(() => 'late');
    observe(of(NEVER, failing).pipe(orderedMerge({ onSuppressed }))).unsubscribe();
    expect(onSuppressed.mock.calls).toEqual([['late', 1]]);
  });

  it('stops a synchronous head when the consumer leaves', () => {
    expect(observe(of(range(0, Infinity)).pipe(orderedMerge(), take(3))).values).toEqual([0, 1, 2]);
  });

  it('keeps the order when the subscriber makes tasks emit and end', () => {
    const [first, second] = [new Subject(), new Subject()];
    const seen = observe(of(first, second).pipe(orderedMerge()), (value) => {
      if (value === 'a') {
        second.next('c');
        first.next('b');
        first.complete();
      } else if (value === 'c') {
        second.next('d');
      }
    });
    first.next('a');
    expect(seen.values).toEqual(['a', 'b', 'c', 'd']);
  });

  it("starts no input that a failed task's teardown pushes", () => {
    const [source, failing] = [new Subject(), new Subject()];
    const late = jest.fn(() => NEVER);
    observe(source.pipe(orderedMerge()));
    source.next(NEVER);
    source.next(failing.pipe(finalize(() => source.next(late))));
    failing.error('error');
    expect(late).not.toHaveBeenCalled();
  });
});
