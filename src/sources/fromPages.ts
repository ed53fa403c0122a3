import { Observable, type ObservableInput, type Subscriber } from 'rxjs';
import type { Pullable } from '../engines/ordering/feeds/Feed';
import { PageFeed } from '../engines/ordering/feeds/PageFeed';
import { Pages, type Page } from '../engines/ordering/feeds/Pages';
import type { TaskContext } from '../engines/ordering/types';
import { checkFunction } from '../util/check';
import { markAllHandled } from '../util/promises';
import { createSubscriber } from '../util/subscribers';

/**
 * Emits the items of a paged API. Straight before an ordering operator or `toAsyncIterable` it is pulled, and reads at
 * most one page ahead. Elsewhere it loads page after page until it is unsubscribed. Cursors that go round in a cycle
 * fail it with a `RangeError`.
 *
 * ```text
 * page 0  --P               { items: [a, b], next: 'x' }
 * page x    -------Q        { items: [c] }
 * result  --(ab)---(c|)
 * ```
 *
 * Cursors that are dates, URLs, bytes, arrays or plain objects are compared by value. A cycle of up to 32 cursors is
 * found before any page comes twice. A longer one repeats pages first, but is found before the walk has tripled in
 * length. A `load` that gives no page, such as an `async` one that returns an observable, fails it with a `TypeError`.
 *
 * @example
 * fromPages(async (cursor, { signal }) => {
 *   const { users, nextToken } = await listUsers(cursor, signal);
 *   return { items: users, next: nextToken || null }; // An empty string would be a cursor.
 * }).pipe(orderedMerge(loadAvatar));
 *
 * @param load - Gives the page at a cursor, as its first value. The first cursor is `undefined`. Cursors are strings
 * unless the parameter has another type.
 * @see {@link fromInputs} for an iterable, and {@link toAsyncIterable} for the other end.
 */
export function fromPages<T, C = string>(
  load: (cursor: C | undefined, context: TaskContext) => ObservableInput<Page<T, C>>,
): Observable<T> {
  checkFunction('fromPages', 'load', load);
  const source: Pullable<T> = new Observable((subscriber) => pushItems(new Pages(load), subscriber));
  source.steadyFeed = (host, none) => new PageFeed(host, none, new Pages(load));
  return source;
}

function pushItems<T, C>(pages: Pages<T, C>, subscriber: Subscriber<T>): void {
  let isLoading = false;
  let isLooping = false;

  // A page that comes synchronously leaves the next one to the loop, so the stack stays flat.
  const loadPages = (): void => {
    if (isLooping) return;
    isLooping = true;
    while (!isLoading && !subscriber.closed) {
      if (pages.hasMore) loadPage();
      else subscriber.complete();
    }
    isLooping = false;
  };

  const loadPage = (): void => {
    isLoading = true;
    const observer = createSubscriber<T[]>({
      next: (items) => {
        markAllHandled(items);
        for (const item of items) if (!subscriber.closed) subscriber.next(item);
      },
      error: (error) => subscriber.error(error),
      complete: () => {
        isLoading = false;
        loadPages();
      },
    });
    subscriber.add(observer);
    pages.loadNext().subscribe(observer);
  };

  loadPages();
}
