import { NEVER, of, Subject, take, tap, throwError, map, type Observable } from 'rxjs';
import { trackBatch, type BatchState, type TrackBatchOptions } from 'rxjs-steady';
import { run } from './run';

/** A state as a word: an item's value, `#` if it is rejected, or `_` while it is pending. A full stop means done. */
const word = ({ items, isDone }: BatchState) =>
  items.map((item) => (item.status === 'fulfilled' ? item.value : item.status === 'rejected' ? '#' : '_')).join('') +
  (isDone ? '.' : '');

const words = (tasks: Observable<string>[], options?: TrackBatchOptions) =>
  trackBatch(tasks, (task) => task, options).pipe(map(word));

/** A batch in which each input is the list of its attempts. */
const attempts = (inputs: Observable<string>[][], options?: TrackBatchOptions) =>
  trackBatch(inputs, (input) => input.shift()!, options).pipe(map(word));

describe('trackBatch', () => {
  it('emits at subscription, gathers the changes of auditTime ms, and emits the last state at once', () => {
    run(({ cold, expectObservable }) => {
      const first = cold(' -a|');
      const second = cold('---#');
      const third = cold(' --------c|');
      const expected = '   0----1---(2|)';

      expectObservable(words([first, second, third], { auditTime: 3 })).toBe(expected, ['___', 'a#_', 'a#c.']);
    });
  });

  it('gathers for 50 ms by default, and sets no timer while nothing changes', () => {
    run(({ cold, expectObservable }) => {
      const tasks = [cold('10ms (a|)'), cold('200ms (b|)'), cold('300ms (c|)')];

      expectObservable(words(tasks)).toBe('0 59ms 1 189ms 2 49ms (3|)', ['___', 'a__', 'ab_', 'abc.']);
    });
  });

  it('gathers any number of changes under the one timer that the first of them set', () => {
    run(({ cold, expectObservable }) => {
      const tasks = [cold('-(a|)'), cold('--(b|)'), cold('---(c|)'), cold('------------(d|)')];
      const expected = '   0-----1-----(2|)';

      expectObservable(words(tasks, { auditTime: 5 })).toBe(expected, ['____', 'abc_', 'abcd.']);
    });
  });

  it('gives every change with an auditTime of 0, in whatever order the tasks end', () => {
    run(({ cold, expectObservable }) => {
      const first = cold(' ----(a|)');
      const second = cold('--(b|)');
      const expected = '   0-1-(2|)';

      expectObservable(words([first, second], { auditTime: 0 })).toBe(expected, ['__', '_b', 'ab.']);
    });
  });

  it('gives only the first and the last with an auditTime of Infinity', () => {
    run(({ cold, expectObservable }) => {
      expectObservable(words([cold('-a|'), cold('1s (b|)')], { auditTime: Infinity })).toBe('0 999ms (1|)', [
        '__',
        'ab.',
      ]);
    });
  });

  it('keeps the last value of a task, and rejects one that has none', () => {
    run(({ cold, expectObservable }) => {
      expectObservable(words([cold('ab|'), cold('-|')])).toBe('0-(1|)', ['__', 'b#.']);
    });
  });

  it('is done at once with no inputs', () => {
    run(({ expectObservable }) => expectObservable(words([])).toBe('(0|)', ['.']));
  });

  it('shows synchronous loads as pending first', () => {
    run(({ expectObservable }) => {
      expectObservable(words([of('a'), of('b')])).toBe('(01|)', ['__', 'ab.']);
      expectObservable(words([of('a'), of('b')], { auditTime: 0 })).toBe('(012|)', ['__', 'a_', 'ab.']);
    });
  });

  it('holds to the concurrency, also a live one', () => {
    run(({ cold, expectObservable, expectSubscriptions }) => {
      const concurrency = cold('-a---b', { a: 1, b: 2 });
      const task = cold('---(a|)');

      expectObservable(words([task, task, task], { concurrency })).toBe('0-------(1|)', ['___', 'aaa.']);
      expectSubscriptions(task.subscriptions).toBe(['-^--!', '----^--!', '-----^--!']);
    });
  });

  it('leaves no timer behind when it is done', () => {
    run(({ cold, expectObservable, flush, now }) => {
      expectObservable(words([cold('-(a|)'), cold('--(b|)')])).toBe('0-(1|)', ['__', 'ab.']);
      flush();
      expect(now()).toBe(2);
    });
  });

  it('cancels its tasks, its timer and retry when the subscriber leaves', () => {
    run(({ cold, expectObservable, expectSubscriptions, flush, now }) => {
      const slow = cold('-');
      const retry = cold('-');

      expectObservable(words([cold('-(a|)'), slow], { retry }), '---!').toBe('0', ['__']);
      expectSubscriptions(slow.subscriptions).toBe('^--!');
      expectSubscriptions(retry.subscriptions).toBe('^--!');
      flush();
      expect(now()).toBe(3);
    });
  });

  it('starts nothing for a subscriber who leaves at the first state', () => {
    run(({ cold, expectObservable, expectSubscriptions }) => {
      const task = cold('-a|');

      expectObservable(words([task], { retry: task }).pipe(take(1))).toBe('(0|)', ['_']);
      expectSubscriptions(task.subscriptions).toBe([]);
    });
  });

  describe('with retry', () => {
    it('runs only the rejected inputs again, and shows at once that it is no longer done', () => {
      run(({ cold, expectObservable }) => {
        const inputs = [[cold('-(a|)')], [cold('--#'), cold('--#'), cold('--(b|)')]];
        const retry = cold('----r---r-----|');
        const expected = '  0-1-2-1-2-3---|';

        expectObservable(attempts(inputs, { retry })).toBe(expected, ['__', 'a#.', 'a_', 'ab.']);
      });
    });

    it('does nothing while nothing is rejected', () => {
      run(({ cold, expectObservable }) => {
        const retry = cold('-r---r-|');
        const expected = '  0--1---|';

        expectObservable(words([cold('---(a|)')], { retry, auditTime: 0 })).toBe(expected, ['_', 'a.']);
      });
    });

    it('completes only when done, if retry completes first', () => {
      run(({ cold, expectObservable }) => {
        const inputs = [[cold('-#'), cold('---(a|)')]];
        const retry = cold('--(r|)');
        const expected = '  010--(2|)';

        expectObservable(attempts(inputs, { retry })).toBe(expected, ['_', '#.', 'a.']);
      });
    });

    it('stays open with no inputs until retry completes', () => {
      run(({ cold, expectObservable }) => expectObservable(words([], { retry: cold('-r-|') })).toBe('0--|', ['.']));
    });

    it('queues a retry behind the inputs that wait, within the one limit, and gathers that change too', () => {
      run(({ cold, expectObservable, expectSubscriptions }) => {
        const again = cold('---(a|)');
        const inputs = [[cold('-#'), again], [cold('-------(b|)')], [cold('-(c|)')]];
        const retry = cold('----(rr|)');
        const expected = '  0--1--0---2-(3|)';

        const states = ['___', '#__', '_bc', 'abc.'];
        expectObservable(attempts(inputs, { retry, concurrency: 1, auditTime: 2 })).toBe(expected, states);
        expectSubscriptions(again.subscriptions).toBe('---------^--!');
      });
    });

    it('retries in input order, whatever the order of failure, each with its own index', () => {
      run(({ cold, flush }) => {
        const calls: unknown[] = [];
        const tasks = { a: cold('(a|)'), b: cold('--#'), c: cold('-#') };
        const load = (key: keyof typeof tasks, index: number) => (calls.push(key + index), tasks[key]);
        let last!: BatchState;
        trackBatch(['a', 'b', 'c'] as const, load, { retry: cold('---r|') }).subscribe((state) => (last = state));
        flush();

        expect(calls).toEqual(['a0', 'b1', 'c2', 'b1', 'c2']);
        expect(last).toEqual({
          items: [
            { status: 'fulfilled', value: 'a', index: 0, input: 'a' },
            { status: 'rejected', reason: 'error', index: 1, input: 'b' },
            { status: 'rejected', reason: 'error', index: 2, input: 'c' },
          ],
          total: 3,
          fulfilled: 1,
          rejected: 2,
          isDone: true,
        });
      });
    });

    it('keeps states in order when the subscriber itself asks for the retry, and then ends retry', () => {
      run(({ expectObservable }) => {
        const retry = new Subject<void>();
        const retryOnce = (state: string) => state === '#.' && (retry.next(), retry.complete());
        const states = attempts([[throwError(() => 'error'), of('a')]], { retry }).pipe(tap(retryOnce));

        expectObservable(states).toBe('(0102|)', ['_', '#.', 'a.']);
      });
    });

    it('fails with the error of retry, after the changes not yet shown', () => {
      run(({ cold, expectObservable }) => {
        expectObservable(words([cold('-(a|)'), NEVER], { retry: cold('---#') })).toBe('0--(1#)', ['__', 'a_']);
        expectObservable(words([NEVER], { retry: cold('---#') })).toBe('0--#', ['_']);
      });
    });
  });
});
