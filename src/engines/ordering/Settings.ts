import { isObservable, type Observable, type ObservableInput } from 'rxjs';
import { checkCount, checkOptionalFunction } from '../../util/check';
import type { Delivery } from './Delivery';
import type { OrderingOptions, Project } from './types';

/** How the three operators differ. With no flag, a failure shows in its place. */
export interface Mode {
  /** A failure shows at once. */
  readonly failFast?: boolean;
  /** A failure shows as a value, since this delivers each task as a record. */
  readonly asRecords?: typeof Delivery;
}

/** The ordering options, checked and with their defaults. */
export interface Limits {
  readonly concurrency: number | Observable<number>;
  readonly maxAhead: number | undefined;
  readonly maxQueued: number;
  readonly onSuppressed: OrderingOptions['onSuppressed'];
}

/** All that the runs of one operator have in common. */
export interface Settings<T, R> extends Limits, Mode {
  /** The public function, for messages. */
  readonly name: string;
  readonly project: Project<T, ObservableInput<R>>;
  /** The task form, in which an input that rejects is a task that has failed. */
  readonly inputsAreTasks?: boolean;
}

export function readLimits(name: string, options: OrderingOptions): Limits {
  const { concurrency = 64, maxAhead, maxQueued = 1_000_000, onSuppressed } = options;
  if (!isObservable(concurrency)) checkCount(name, 'concurrency', concurrency, 1);
  if (maxAhead !== undefined) checkCount(name, 'maxAhead', maxAhead, 1);
  checkCount(name, 'maxQueued', maxQueued, 0);
  checkOptionalFunction(name, 'onSuppressed', onSuppressed);
  return { concurrency, maxAhead, maxQueued, onSuppressed };
}
