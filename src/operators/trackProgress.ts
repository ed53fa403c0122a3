import { concat, defer, of, scan, type OperatorFunction } from 'rxjs';
import { checkCount, checkOptions } from '../util/check';
import { checkRecord, isFulfilled, type Settled } from '../engines/ordering/Settled';

/** How far a batch has got. */
export interface Progress<R = unknown, T = unknown> {
  /** The `total` that was given, if any. */
  readonly total: number | undefined;
  readonly settled: number;
  readonly fulfilled: number;
  readonly rejected: number;
  /** The newest record. It is `undefined` at subscription. */
  readonly last: Settled<R, T> | undefined;
}

/** The options of `trackProgress`. */
export interface ProgressOptions {
  /**
   * The number of inputs, where it is known.
   * @default none
   */
  total?: number | undefined;
}

/**
 * Counts the records of `settleEach`. It emits once at subscription, and once for each record.
 *
 * ```text
 * records  --A--B-|
 * settled  0-1--2-|
 * ```
 *
 * @example
 * fromInputs(urls).pipe(settleEach(load, { order: 'completion' }), trackProgress({ total: urls.length }));
 *
 * @see {@link settleEach} and {@link collectSettled}
 */
export function trackProgress<R, T>(options: ProgressOptions = {}): OperatorFunction<Settled<R, T>, Progress<R, T>> {
  checkOptions('trackProgress', options);
  const { total } = options;
  if (total !== undefined) checkCount('trackProgress', 'total', total, 0);

  const count = ({ settled, fulfilled, rejected }: Progress<R, T>, last: Settled<R, T>): Progress<R, T> => {
    if (isFulfilled(checkRecord('trackProgress', last))) fulfilled++;
    else rejected++;
    return { total, settled: settled + 1, fulfilled, rejected, last };
  };
  const start = (): Progress<R, T> => ({ total, settled: 0, fulfilled: 0, rejected: 0, last: undefined });
  return (source) => defer(() => concat(of(start()), source.pipe(scan(count, start()))));
}
