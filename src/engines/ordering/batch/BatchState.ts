import type { Settled } from '../Settled';

/** The record of an input whose task is queued or running. */
export interface Pending<T = unknown> {
  readonly status: 'pending';
  readonly index: number;
  readonly input: T;
}

/** What `trackBatch` emits. A state never changes after it is emitted. */
export interface BatchState<R = unknown, T = unknown> {
  /** One record for each input, in input order. A record stays the same object until its status changes. */
  readonly items: readonly (Pending<T> | Settled<R, T>)[];
  readonly total: number;
  readonly fulfilled: number;
  readonly rejected: number;
  /** True while no item is pending. A retry makes it false again. */
  readonly isDone: boolean;
}
