import type { InteropObservable, Observable, ObservableInput, ObservedValueOf } from 'rxjs';

/** What a task is started with. */
export interface TaskContext {
  /**
   * Aborts when the task is cancelled, and never once it has finished by itself.
   * It is made on first read, so take it by name: spreading the context does not copy it.
   */
  readonly signal: AbortSignal;
}

/** Turns an input into a task. If it throws, that is the task's failure. */
export type Project<T, O> = (input: T, index: number, context: TaskContext) => O;

/** A promise, which is already running, or an observable or function, which starts when it gets a slot. */
export type Task<R = unknown> =
  PromiseLike<R> | Observable<R> | InteropObservable<R> | ((context: TaskContext) => ObservableInput<R>);

/** The type of the values that a task gives. */
export type TaskValue<T> = T extends (context: TaskContext) => infer O ? ObservedValueOf<O> : ObservedValueOf<T>;

/** The options of `orderedMerge` and `failFastOrdered`. */
export interface OrderingOptions {
  /**
   * Most tasks running at once; `Infinity` is allowed. An observable changes the limit live: nothing starts before
   * its first value, 0 pauses, lowering cancels nothing, its last value holds, and its error fails the stream.
   * @default 64
   */
  concurrency?: number | Observable<number> | undefined;
  /**
   * Most tasks started and not yet delivered. It bounds memory behind a slow head.
   * @default the current concurrency + 1024
   */
  maxAhead?: number | undefined;
  /**
   * Most inputs from a pushing source waiting to start. One more fails the stream with a `QueueOverflowError`.
   * @default 1_000_000
   */
  maxQueued?: number | undefined;
  /**
   * Called for each failure that the subscriber will never see: one that lost to another failure, or a promise that
   * rejects after cancellation. Not called for an abort that the operator itself caused.
   * @default none
   */
  onSuppressed?: ((error: unknown, index: number) => void) | undefined;
}

/** The options of `settleEach`. */
export interface SettleOptions extends OrderingOptions {
  /**
   * The order of the records. In completion order a slow task holds nothing back.
   * @default 'input'
   */
  order?: 'input' | 'completion' | undefined;
}
