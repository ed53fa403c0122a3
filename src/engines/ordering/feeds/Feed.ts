import type { Observable } from 'rxjs';

/** Stands for "no input" and "no value", since `undefined` is a valid one of each. */
export const NONE: unique symbol = /* @__PURE__ */ Symbol();
export type None = typeof NONE;

/** Where the engine gets its inputs. One feed serves one subscription. */
export interface Feed<T> {
  open(): void;
  /**
   * Called before each `take`, and also when no slot is free for one. A host that `isStalled` may never take again, so
   * a feed that is pulled then reads as far as one input, to find out whether the source has ended.
   */
  prepare?: ((isStalled: boolean) => void) | undefined;
  /** The next input, if one is ready. It is called only when a slot is free. */
  take(): T | None;
  /** True once the source has ended and every input has been taken. */
  isSpent(): boolean;
  /** Stops the source, and drops the inputs that were never taken. */
  close(): void;
}

/** What a feed may ask of the engine. A failure of the source has the index that the next input would have had. */
export interface FeedHost<T> {
  /** An input is ready, or the source has ended. */
  advance(): void;
  freeSlots(): number;
  /** An input has arrived. If it is a promise, it is running already. */
  watch(input: T, index: number): void;
  /** An input that has arrived will never start. */
  drop(input: T, index: number): void;
  failSource(error: unknown, index: number): void;
  /** Ends the stream with the error now, or reports it as suppressed if the stream is over. */
  fail(error: unknown, index: number): void;
  suppress(error: unknown, index: number): void;
}

/** A source that can be pulled. `pipe` makes a plain observable, so only a direct neighbour sees the feed. */
export interface Pullable<T> extends Observable<T> {
  /**
   * Two copies of this package can meet in one program. So the host's own `NONE` is passed in, and this name must
   * change whenever `Feed` or `FeedHost` does, unless by a method that either side can do without.
   */
  steadyFeed?: (host: FeedHost<T>, none: None) => Feed<T>;
}
