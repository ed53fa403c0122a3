import { EMPTY, EmptyError, finalize, NEVER, of, Subject, throwError } from 'rxjs';
import { isFulfilled, isRejected, settleEach } from 'rxjs-steady';
import { marbleBackend } from 'rxjs-steady/testing';
import { observe, thrower } from '../spec/support/observe';
import { run } from './run';

const records = {
  A: { status: 'fulfilled', value: 'a', index: 0, input: '/a' },
  B: { status: 'rejected', reason: 'error', index: 1, input: '/b' },
  C: { status: 'fulfilled', value: 'c', index: 2, input: '/c' },
};
const urls = of('/a', '/b', '/c');

describe('settleEach', () => {
  it('emits a record for each task in input order, with its last value, and goes on after a failure', () => {
    run((helpers) => {
      const { get } = marbleBackend(helpers, {
        '/a': '         -x--a|',
        '/b': '         -y#',
        '/c': '         ----------c|',
      });
      const expected = '-----(AB)--(C|)';

      helpers.expectObservable(urls.pipe(settleEach(get))).toBe(expected, records);
    });
  });

  it('in completion order, emits each record when its task ends', () => {
    run((helpers) => {
      const { get } = marbleBackend(helpers, {
        '/a': '         ------a|',
        '/b': '         --#',
        '/c': '         ---c|',
      });
      const expected = '--B-C--(A|)';

      helpers.expectObservable(urls.pipe(settleEach(get, { order: 'completion' }))).toBe(expected, records);
    });
  });

  it('in completion order, lets no slow task hold the rest back at maxAhead', () => {
    const seen = observe(of(NEVER, of(1), of(2), of(3)).pipe(settleEach({ order: 'completion', maxAhead: 2 })));
    expect(seen.values.map(({ index }) => index)).toEqual([1, 2, 3]);
  });

  it('in completion order, keeps that order for tasks that end inside a callback', () => {
    const tasks = [new Subject(), new Subject(), new Subject()];
    const seen = observe(of(...tasks).pipe(settleEach({ order: 'completion' })), ({ index }) => {
      if (index === 1) [2, 0].forEach((other) => tasks[other].error('error'));
    });
    tasks[1].error('error');
    expect(seen.values.map(({ index }) => index)).toEqual([1, 2, 0]);
    expect(seen.completed).toBe(true);
  });

  it('gives a record for every way in which a task can end', () => {
    const tasks = [thrower('thrown'), () => throwError(() => 'failed'), () => EMPTY, () => of(1)];
    const seen = observe(of(...tasks).pipe(settleEach((task) => task())));

    expect(seen.values).toStrictEqual([
      { status: 'rejected', reason: 'thrown', index: 0, input: tasks[0] },
      { status: 'rejected', reason: 'failed', index: 1, input: tasks[1] },
      { status: 'rejected', reason: expect.any(EmptyError), index: 2, input: tasks[2] },
      { status: 'fulfilled', value: 1, index: 3, input: tasks[3] },
    ]);
    expect(seen.values.map(isFulfilled)).toEqual([false, false, false, true]);
    expect(seen.values.map(isRejected)).toEqual([true, true, true, false]);
    expect(seen.completed).toBe(true);
  });

  it.each(['input', 'completion'])('shows a failure of the source after every record, in %s order', (order) => {
    run((helpers) => {
      const { get } = marbleBackend(helpers, { '/a': '--a|', '/b': '--#' });
      const source = helpers.cold('ab#', { a: '/a', b: '/b' }, 'source');

      helpers
        .expectObservable(source.pipe(settleEach(get, { concurrency: 1, order })))
        .toBe('---A-(B#)', records, 'source');
    });
  });

  it('reports a rejected record that the subscriber left before seeing', () => {
    const onSuppressed = jest.fn();
    const failing = throwError(() => 'unseen');
    observe(of(NEVER, failing).pipe(settleEach({ onSuppressed }))).unsubscribe();
    expect(onSuppressed.mock.calls).toEqual([['unseen', 1]]);
  });

  it('in completion order, reports failures that come about as the subscriber leaves', () => {
    const tasks = [new Subject(), new Subject(), new Subject()];
    const onSuppressed = jest.fn();
    const source = of(tasks[0], tasks[1], NEVER.pipe(finalize(() => tasks[2].error('C'))), tasks[2]);
    const seen = observe(source.pipe(settleEach({ order: 'completion', onSuppressed })), () => {
      tasks[1].error('B');
      seen.unsubscribe();
    });
    tasks[0].error('A');
    expect(seen.values.length).toBe(1);
    expect(onSuppressed.mock.calls).toEqual([
      ['B', 1],
      ['C', 3],
    ]);
  });
});
