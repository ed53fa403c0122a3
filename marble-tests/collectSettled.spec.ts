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
