import { finalize, NEVER, of, Subject } from 'rxjs';
import { failFastOrdered } from 'rxjs-steady';
import { observe, thrower } from '../spec/support/observe';
import { run } from './run';

describe('failFastOrdered', () => {
  it('streams the head live, and the next task from where it has got to', () => {
    run(({ cold, expectObservable }) => {
      const first = cold(' -a---b-|');
      const second = cold('--c-d--------e-|');
      const expected = '   -a---b-(cd)--e-|';

      expectObservable(of(first, second).pipe(failFastOrdered())).toBe(expected);
    });
  });

  it('errors at once, and cancels the task before the failure', () => {
    run(({ cold, expectObservable, expectSubscriptions }) => {
      const a = cold('30ms (a|)');

      expectObservable(of(a, cold('10ms #')).pipe(failFastOrdered())).toBe('10ms #');
      expectSubscriptions(a.subscriptions).toBe('^ 9ms !');
    });
  });

  it('drops what was buffered, leaves the source and starts nothing more', () => {
    run(({ cold, expectObservable, expectSubscriptions }) => {
      const a = cold('     -a------|');
      const b = cold('     --b-----|');
      const c = cold('     ---c#');
      const d = cold('     d|');
      const source = cold('(abcd)---', { a, b, c, d });
      const expected = '   -a--#';

      expectObservable(source.pipe(failFastOrdered(3))).toBe(expected);
      for (const { subscriptions } of [source, a, b, c]) expectSubscriptions(subscriptions).toBe('^---!');
      expectSubscriptions(d.subscriptions).toBe([]);
    });
  });

  it('lets the first failure in time win, and does not report it as suppressed', () => {
    run(({ cold, expectObservable, flush }) => {
      const onSuppressed = jest.fn();
      const tasks = of(cold('----#', {}, 'A'), cold('--#', {}, 'B'));

      expectObservable(tasks.pipe(failFastOrdered({ onSuppressed }))).toBe('--#', {}, 'B');
      flush();
      expect(onSuppressed).not.toHaveBeenCalled();
    });
  });

  it('errors at once when project throws', () => {
    run(({ cold, expectObservable }) => {
      const project = (input) => (input === 'a' ? cold('-----a|') : thrower('error')());
      expectObservable(cold('a-b').pipe(failFastOrdered(project))).toBe('--#');
    });
  });

  it('errors at once when the source fails', () => {
    run(({ cold, expectObservable, expectSubscriptions }) => {
      const task = cold('-----x|');

      expectObservable(cold('a-#').pipe(failFastOrdered(() => task))).toBe('--#');
      expectSubscriptions(task.subscriptions).toBe('^-!');
    });
  });

  it('has cancelled everything by the time the subscriber hears', () => {
    const log = [];
    const failing = new Subject();
    of(NEVER.pipe(finalize(() => log.push('cancelled'))), failing)
      .pipe(failFastOrdered())
      .subscribe({ error: () => log.push('error') });
    failing.error('error');
    expect(log).toEqual(['cancelled', 'error']);
  });

  it('reports, once, a failure that the cancelling itself brings about', () => {
    const [failing, last] = [new Subject(), new Subject()];
    const onSuppressed = jest.fn();
    const first = NEVER.pipe(finalize(() => last.error('second')));
    const seen = observe(of(first, failing, last).pipe(failFastOrdered({ onSuppressed })));
    failing.error('first');
    expect(seen.errors).toEqual(['first']);
    expect(onSuppressed.mock.calls).toEqual([['second', 2]]);
  });

  it.each([jest.fn(), undefined])('does not lose the failure if the cancelling unsubscribes', (onSuppressed) => {
    const failing = new Subject();
    const first = NEVER.pipe(finalize(() => seen.unsubscribe()));
    const seen = observe(of(first, failing).pipe(failFastOrdered({ onSuppressed })));
    failing.error('error');
    expect(seen.errors).toEqual([]);
    if (onSuppressed) expect(onSuppressed.mock.calls).toEqual([['error', 1]]);
  });
});
