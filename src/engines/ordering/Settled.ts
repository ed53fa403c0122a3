import { refuse } from '../../util/check';

/** The record of a task that completed: its last value, and the input that it came from. */
export interface Fulfilled<R, T = unknown> {
  readonly status: 'fulfilled';
  readonly value: R;
  readonly index: number;
  readonly input: T;
}

/** The record of a task that failed, or that completed with no value. */
export interface Rejected<T = unknown> {
  readonly status: 'rejected';
  readonly reason: unknown;
  readonly index: number;
  readonly input: T;
}

/** What `settleEach` emits for a task. It is assignable to `PromiseSettledResult<R>`. */
export type Settled<R, T = unknown> = Fulfilled<R, T> | Rejected<T>;

/** Narrows a record to one that has a `value`. */
export function isFulfilled<R, T>(record: Settled<R, T>): record is Fulfilled<R, T> {
  return record.status === 'fulfilled';
}

/** Narrows a record to one that has a `reason`. */
export function isRejected<R, T>(record: Settled<R, T>): record is Rejected<T> {
  return record.status === 'rejected';
}

/** Gives the record back, if it is one. */
export function checkRecord<R, T>(fn: string, record: Settled<R, T>): Settled<R, T> {
  if (record && (isFulfilled(record) || isRejected(record))) return record;
  refuse(fn, 'each value', 'a record from settleEach', record);
}
