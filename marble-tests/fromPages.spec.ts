import { map, NEVER, of, take, type Observable } from 'rxjs';
import { failFastOrdered, fromPages, orderedMerge, settleEach } from 'rxjs-steady';
import { run } from './run';

const PAGES = {
  P: { items: ['a', 'b'], next: 1 },
  Q: { items: ['c', 'd'], next: 2 },
  R: { items: ['e'], next: null },
  E: { items: [], next: 2 },
};

/** The cursor of a page is its place in the list. */
const walk = (...pages: Observable<unknown>[]) => fromPages((cursor = 0) => pages[cursor]);

describe('fromPages', () => {
  it('loads page after page, and emits their items', () => {
    run(({ cold, expectObservable, expectSubscriptions }) => {
      const first = cold(' --P|', PAGES);
      const second = cold('  -----Q|', PAGES);
      const third = cold('        -----R|', PAGES);
      const expected = '   --(ab)-(cd)-(e|)';

      expectObservable(walk(first, second, third)).toBe(expected);
      expectSubscriptions(second.subscriptions).toBe('--^----!');
    });
  });

  it('takes the first value of each load, and goes on after an empty page', () => {
    run(({ cold, expectObservable }) => {
      expectObservable(walk(cold('-PR', PAGES), cold('----E', PAGES), cold('-R', PAGES))).toBe('-(ab)-(e|)');
    });
  });

  it('fails after the items before the failure', () => {
    run(({ cold, expectObservable }) => {
      expectObservable(walk(cold('-P', PAGES), cold('-----#'))).toBe('-(ab)-#');
    });
  });

  it('cancels the load when the subscriber leaves', () => {
    run(({ cold, expectObservable, expectSubscriptions }) => {
      const page = cold('-----P', PAGES);

      expectObservable(walk(page), '--!').toBe('');
      expectSubscriptions(page.subscriptions).toBe('^-!');
    });
  });

  it('loads no more for a subscriber who has had enough', () => {
    run(({ cold, expectObservable, expectSubscriptions }) => {
      const second = cold('-Q', PAGES);

      expectObservable(walk(cold('-P', PAGES), second).pipe(take(2))).toBe('-(ab|)');
      expectSubscriptions(second.subscriptions).toBe([]);
    });
  });

  describe('piped straight into an ordering operator', () => {
    it('loads one page ahead of the one whose items are starting, and no further', () => {
      run(({ cold, expectObservable, expectSubscriptions }) => {
        const pages = [cold('-P', PAGES), cold('-Q', PAGES), cold('-R', PAGES)];
        const secondSubs = '-^!';
        const thirdSubs = ' ---------^!';
        const expected = '  -----a---b---c---d---(e|)';

        const task = (item: string) => cold('----(x|)', { x: item });
        expectObservable(walk(...pages).pipe(orderedMerge(task, 1))).toBe(expected);
        expectSubscriptions(pages[1].subscriptions).toBe(secondSubs);
        expectSubscriptions(pages[2].subscriptions).toBe(thirdSubs);
      });
    });

    it('fills its slots from as many pages as that takes, and waits for a late one', () => {
      run(({ cold, expectObservable }) => {
        const items = walk(cold('-P', PAGES), cold('-E', PAGES), cold('--------R', PAGES));
        const task = (item: string) => cold('--(x|)', { x: item });

        expectObservable(items.pipe(orderedMerge(task))).toBe('---(ab)-----(e|)');
      });
    });

    it('loads nothing while it is paused', () => {
      run(({ cold, expectObservable, expectSubscriptions }) => {
        const page = cold('-R', PAGES);
        const concurrency = cold('a--b', { a: 0, b: 1 });

        expectObservable(walk(page).pipe(orderedMerge((item) => of(item), { concurrency }))).toBe('----(e|)');
        expectSubscriptions(page.subscriptions).toBe('---^!');
      });
    });

    it('shows the failure of a page in its place, or with failFastOrdered at once', () => {
      run(({ cold, expectObservable }) => {
        const items = walk(cold('-P', PAGES), cold('-#'));
        const task = (item: string) => cold('---(x|)', { x: item });

        expectObservable(items.pipe(orderedMerge(task, 1))).toBe('----a--(b#)');
        expectObservable(
          items.pipe(
            settleEach(task, 1),
            map(({ input }) => input),
          ),
        ).toBe('----a--(b#)');
        expectObservable(items.pipe(failFastOrdered(task, 1))).toBe('--#');
      });
    });

    it('cancels the page ahead when a task fails', () => {
      run(({ cold, expectObservable, expectSubscriptions }) => {
        const second = cold('---------Q', PAGES);
        const task = (item: string) => (item === 'a' ? NEVER : cold('--#'));

        expectObservable(walk(cold('-P', PAGES), second).pipe(orderedMerge(task))).toBe('');
        expectSubscriptions(second.subscriptions).toBe('-^-!');
      });
    });
  });
});
