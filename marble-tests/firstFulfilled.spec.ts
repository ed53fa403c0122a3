import { EMPTY, EmptyError, NEVER, Observable, of, range, throwError } from 'rxjs';
import { firstFulfilled } from 'rxjs-steady';
import { marbleBackend } from 'rxjs-steady/testing';
import { deferred, expectRefusal, observe, settle, thrower } from '../spec/support/observe';
import { run } from './run';

/** Races the marbles, and gives each request as "start-end outcome". */
function race(marbles, options, expected, subscription?) {
  let log;
  run((helpers) => {
    const backend = marbleBackend(helpers, { ...marbles });
    helpers
      .expectObservable(firstFulfilled(Object.keys(marbles).map(backend.get), options), subscription)
      .toBe(expected);
    helpers.flush();
    log = backend.requests.map(({ start, end, outcome }) => `${start}-${end} ${outcome}`);
    expect(helpers.now()).toBe(Math.max(...backend.requests.map(({ end }) => end)));
  });
  return log;
}

describe('firstFulfilled', () => {
  it('by default is a fallback chain, and emits the last value of the winner', () => {
    expect(race(['-x#', '-|', 'ab|', 'c|'], undefined, '-----(b|)')).toEqual([
      '0-2 failed',
      '2-3 completed',
      '3-5 completed',
    ]);
  });

  it('with a stagger of 0 starts all at once, and cancels the losers', () => {
    expect(race(['x----a|', '-#', '--c|'], { stagger: 0 }, '---(c|)')).toEqual([
      '0-3 cancelled',
      '0-1 failed',
      '0-3 completed',
    ]);
  });

  it('with a stagger of 0 needs no timer to start them', () => {
    expect(observe(firstFulfilled([NEVER, of(1)], { stagger: 0 })).values).toEqual([1]);
  });

  it('hedges: the next starts after the stagger, and an earlier one may still win', () => {
    const log = race(['------a|', '-', '-', '-'], { stagger: 3 }, '-------(a|)');
    expect(log).toEqual(['0-7 completed', '3-7 cancelled', '6-7 cancelled']);
  });

  it('starts the next at once on a failure, and counts the stagger from there', () => {
    const log = race(['--#', '-', '-c|'], { stagger: 3 }, '-------(c|)');
    expect(log).toEqual(['0-2 failed', '2-7 cancelled', '5-7 completed']);
  });

  it('cancels the tasks and the timer on unsubscribe', () => {
    expect(race(['-', '-', '-'], { stagger: 3 }, '', '^---!')).toEqual(['0-4 cancelled', '3-4 cancelled']);
  });

  it('gives every reason in input order when all fail', () => {
    run(({ cold, flush }) => {
      const seen = observe(firstFulfilled([cold('--#', {}, 'A'), EMPTY, thrower(undefined)], { stagger: 0 }));
      flush();
      expect(seen.errors[0]).toBeInstanceOf(AggregateError);
      expect(seen.errors[0].message).toBe('All 3 tasks failed');
      expect(seen.errors[0].errors).toStrictEqual(['A', expect.any(EmptyError), undefined]);
    });
  });

  it('fails when there are no tasks', () => {
    expect(observe(firstFulfilled([])).errors[0].errors).toEqual([]);
  });

  it("has aborted the losers' signals, and not the winner's, when it emits", () => {
    const [signals, heard] = [[], []];
    const tasks = [NEVER, of(1)].map(
      (task) =>
        ({ signal }) => (signals.push(signal), task),
    );
    observe(firstFulfilled(tasks, { stagger: 0 }), () => heard.push(...signals.map(({ aborted }) => aborted)));
    expect(heard).toEqual([true, false]);
  });

  it('lets a promise that is running already win only in its turn', async () => {
    const first = deferred();
    const seen = observe(firstFulfilled([first.promise, Promise.resolve('second')]));
    await settle();
    expect(seen.values).toEqual([]);
    first.reject('error');
    await settle();
    expect(seen.values).toEqual(['second']);
  });

  it('gets through 50,000 synchronous failures on a flat stack', () => {
    const tasks = [...Array(50_000).fill(throwError(() => 'error')), range(1, 3)];
    expect(observe(firstFulfilled(tasks)).values).toEqual([3]);
  });

  it('fails with what a teardown throws', () => {
    const seen = observe(firstFulfilled([new Observable((task) => (task.complete(), thrower('teardown'))), NEVER]));
    expect(seen.errors).toEqual(['teardown']);
  });

  it('names a task that is none', () => {
    expect(observe(firstFulfilled(['/url'])).errors[0].errors[0].message).toMatch(/^firstFulfilled: a task must be/);
  });

  it.each([
    [[of(1)], TypeError, 'tasks must be an array or iterable, but got [object Object]'],
    [[[], 100], TypeError, 'options must be an object, but got 100'],
    [[[], { stagger: -1 }], RangeError, 'stagger must be a number from 0 to Infinity, but got -1'],
    [[[], { scheduler: 1 }], TypeError, 'scheduler must be an RxJS scheduler, but got 1'],
  ])('refuses %p at the call', (args, Kind, message) => {
    expectRefusal(() => firstFulfilled(...args), Kind, `firstFulfilled: ${message}`);
  });
});
