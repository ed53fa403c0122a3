import type { Observable, Subscriber } from 'rxjs';

/** What a reader, or the next ordering operator, may do with a run of an ordering operator. */
export interface SlowableRun {
  /** The reader keeps `unread` up to date, and calls `advance` when it has lowered it. */
  readonly slots: { unread: number; readonly delivered: number };
  open(): void;
  advance(): void;
}

/** A result whose work a slow reader can hold back. `pipe` makes a plain observable, so only its own reader can. */
export interface Slowable<R> extends Observable<R> {
  /** Two copies of this package can meet in one program, so this name must change whenever `SlowableRun` does. */
  steadyRun?: (subscriber: Subscriber<R>) => SlowableRun;
}
