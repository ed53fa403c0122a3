import { noop, type Subscription } from 'rxjs';
import { createSubscriber } from '../../../util/subscribers';
import type { Feed, FeedHost, None } from './Feed';
import type { Pages } from './Pages';

/** Pulls the items of pages. While one page is being taken the next is loaded, and none beyond it. */
export class PageFeed<T, C> implements Feed<T> {
  readonly #host: FeedHost<T>;
  readonly #none: None;
  readonly #pages: Pages<T, C>;
  /** The items of the page in hand, last first. */
  #current: T[] = [];
  #ahead: T[] | undefined;
  #load: Subscription | undefined;
  #isLoading = false;
  #hasStopped = false;
  #taken = 0;
  #received = 0;

  constructor(host: FeedHost<T>, none: None, pages: Pages<T, C>) {
    this.#host = host;
    this.#none = none;
    this.#pages = pages;
  }

  open(): void {
    this.#host.advance();
  }

  prepare(isStalled: boolean): void {
    // With every item taken, a page that is ahead is empty.
    while (isStalled && this.#taken === this.#received && !this.#isLoading && this.#hasMore()) {
      this.#ahead = undefined;
      this.#loadAhead();
    }
  }

  take(): T | None {
    // A loop, since pages may come synchronously, and be empty.
    for (this.#loadAhead(); !this.#current.length; this.#loadAhead()) {
      if (!this.#ahead) return this.#none;
      this.#current = this.#ahead.reverse();
      this.#ahead = undefined;
    }
    this.#taken++;
    return this.#current.pop() as T;
  }

  isSpent(): boolean {
    return this.#taken === this.#received && !this.#hasMore();
  }

  close(): void {
    this.#hasStopped = true;
    const left = [...this.#current.reverse(), ...(this.#ahead ?? [])];
    this.#current = [];
    this.#ahead = undefined;
    for (const item of left) this.#host.drop(item, this.#taken++);
    this.#load?.unsubscribe();
  }

  #hasMore(): boolean {
    return this.#pages.hasMore && !this.#hasStopped;
  }

  #loadAhead(): void {
    if (this.#ahead || this.#isLoading || !this.#hasMore()) return;
    this.#isLoading = true;
    const observer = createSubscriber<T[]>({
      next: (items) => {
        this.#isLoading = false;
        this.#ahead = items;
        for (const item of items) this.#host.watch(item, this.#received++);
        this.#host.advance();
      },
      error: (error) => {
        this.#hasStopped = true;
        this.#host.failSource(error, this.#received);
      },
      complete: noop,
    });
    this.#load = observer;
    this.#pages.loadNext().subscribe(observer);
  }
}
