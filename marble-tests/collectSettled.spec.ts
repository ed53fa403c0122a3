import { of } from 'rxjs';
import { collectSettled, settleEach } from 'rxjs-steady';
import { observe } from '../spec/support/observe';
import { run } from './run';

const asTheyEnd = settleEach({ order: 'completion' });

describe('collectSettled', () => {
  it('emits the values in input order at the end, whatever order they came in', () => {
    run(({ cold, expectObservable }) => {
      const tasks = of(cold('---a|'), cold('b|'), cold('-c|'));
      expectObservable(tasks.pipe(asTheyEnd, collectSettled())).toBe('----(x|)', { x: ['a', 'b', 'c'] });
    });
  });

  it('waits for every task, and then fails with every reason in input order', () => {
    run(({ cold, flush, now }) => {
      const seen = observe(
        of(cold('--#', {}, 'A'), cold('----b|'), cold('#', {}, 'C')).pipe(asTheyEnd, collectSettled()),
      );
      flush();
      expect(seen.errors[0]).toBeInstanceOf(AggregateError);
      expect([now(), seen.errors[0].errors, seen.errors[0].message]).toEqual([5, ['A', 'C'], '2 of 3 tasks failed']);
    });
  });

  it('lists the rejected records, so that each failure can be traced to its input', () => {
    run(({ cold, flush }) => {
      const tasks = { a: cold('--#', {}, 'A'), b: cold('b|'), c: cold('#', {}, 'C') };
      const records = of('a', 'b', 'c').pipe(settleEach((key) => tasks[key], { order: 'completion' }));
      const seen = observe(records.pipe(collectSettled()));
      flush();
      expect(seen.errors[0].rejected).toEqual([
        { status: 'rejected', reason: 'A', index: 0, input: 'a' },
        { status: 'rejected', reason: 'C', index: 2, input: 'c' },
      ]);
      expect(Object.getOwnPropertyDescriptor(seen.errors[0], 'rejected')).toMatchObject({
        enumerable: false,
        writable: true,
        configurable: true,
      });
    });
  });

  it('gives an empty array for no records, and passes a failure of the source', () => {
    run(({ cold, expectObservable }) => {
      expectObservable(cold('-|').pipe(collectSettled())).toBe('-(x|)', { x: [] });
      expectObservable(cold('-#').pipe(collectSettled())).toBe('-#');
    });
  });

  it.each([
    [null, 'null'],
    [{ title: 'One' }, '[object Object]'],
  ])('names the cause when it is given %p and not a record', (value, shown) => {
    expect(observe(of(value).pipe(collectSettled())).errors).toEqual([
      new TypeError(`collectSettled: each value must be a record from settleEach, but got ${shown}`),
    ]);
  });
});
