import { NEVER, of } from 'rxjs';
import { trackProgress } from 'rxjs-steady';
import { expectRefusal, observe } from '../spec/support/observe';
import { run } from './run';

describe('trackProgress', () => {
  it('emits at subscription, and once for each record', () => {
    run(({ cold, expectObservable }) => {
      const a = { status: 'fulfilled', value: 1, index: 0, input: 'a' };
      const b = { status: 'rejected', reason: 'error', index: 1, input: 'b' };
      const source = cold('--a--b-|', { a, b });
      const expected = '   0-1--2-|';

      expectObservable(source.pipe(trackProgress({ total: 2 }))).toBe(expected, {
        0: { total: 2, settled: 0, fulfilled: 0, rejected: 0, last: undefined },
        1: { total: 2, settled: 1, fulfilled: 1, rejected: 0, last: a },
        2: { total: 2, settled: 2, fulfilled: 1, rejected: 1, last: b },
      });
    });
  });

  it('needs no total', () => {
    expect(observe(NEVER.pipe(trackProgress())).values).toEqual([{ settled: 0, fulfilled: 0, rejected: 0 }]);
  });

  it('names the cause of a mistake', () => {
    expectRefusal(() => trackProgress(5), TypeError, 'trackProgress: options must be an object, but got 5');
    const total = 'trackProgress: total must be a whole number of 0 or more, but got -1';
    expectRefusal(() => trackProgress({ total: -1 }), RangeError, total);
    expect(observe(of(1).pipe(trackProgress())).errors[0].message).toMatch(
      /^trackProgress: each value must be a record/,
    );
  });
});
