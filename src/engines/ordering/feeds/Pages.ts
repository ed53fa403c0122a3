import {
  defaultIfEmpty,
  defer,
  from,
  isObservable,
  last,
  map,
  take,
  tap,
  type Observable,
  type ObservableInput,
} from 'rxjs';
import { refuse } from '../../../util/check';
import { isIterable } from '../../../util/iterables';
import { isSameData } from '../../../util/isSameData';
import type { TaskContext } from '../types';
import { CursorTrail } from './CursorTrail';

/** One page of a paged API. */
export interface Page<T, C = string> {
  readonly items: Iterable<T> & object;
  /** The cursor of the next page. `undefined` and `null` are the end; `0` and `''` are cursors. */
  readonly next?: C | null | undefined;
}

export type LoadPage<T, C> = (cursor: C | undefined, context: TaskContext) => ObservableInput<Page<T, C>>;

/** One walk through the pages: it keeps the cursor, and checks what `load` gives. */
export class Pages<T, C> {
  hasMore = true;
  readonly #load: LoadPage<T, C>;
  readonly #trail = new CursorTrail();
  #cursor: C | undefined;
  /** What the cursor is a repeat of, if the walk has come round to it again. */
  #repeated: string | undefined;

  constructor(load: LoadPage<T, C>) {
    this.#load = load;
  }

  /** Loads the next page, and emits its items as one array. */
  loadNext(): Observable<T[]> {
    return defer(() => {
      if (this.#repeated) refuse('fromPages', 'next', `other than ${this.#repeated}`, this.#cursor, RangeError);
      const [load, controller] = [this.#load, new AbortController()];
      return from(load(this.#cursor, { signal: controller.signal })).pipe(
        take(1),
        tap({ unsubscribe: () => controller.abort() }),
        defaultIfEmpty(undefined),
        last(), // Holds the page until `tap` has seen the end, so that a load which has finished is never aborted.
        map((page) => this.#turn(page)),
      );
    });
  }

  #turn(page: Page<T, C> | undefined): T[] {
    if (typeof page !== 'object' || !page) refuse('fromPages', 'a page', '{ items, next }', page);
    if (isObservable(page)) {
      refuse('fromPages', 'a page', '{ items, next }, and not an observable that an async load returned', page);
    }
    const { items, next } = page;
    if (!isIterable(items)) refuse('fromPages', "a page's items", 'an array or iterable', items);
    this.hasMore = next !== undefined && next !== null;
    if (this.#trail.repeats(next)) {
      this.#repeated = isSameData(next, this.#cursor) ? 'the cursor just used' : 'a cursor used before';
    }
    this.#cursor = next ?? undefined;
    return [...items];
  }
}
