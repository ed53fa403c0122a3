import { map, toArray, type OperatorFunction } from 'rxjs';
import { checkRecord, isFulfilled, isRejected, type Settled } from '../engines/ordering/Settled';

/**
 * Takes the records of `settleEach`, in either order. At the end it emits one array of their values in input order,
 * or fails with an `AggregateError` that holds every reason, in input order. Its `rejected` has their records.
 *
 * ```text
 * records  -B--A-|
 * result   ------(x|)     x is [a, b]
 * ```
 *
 * A failure of the source passes through as it is, and has no `rejected`.
 *
 * @example
 * fromInputs(urls).pipe(settleEach((url) => fetchJson<Chapter>(url)), collectSettled());
 *
 * @see {@link settleEach} and {@link trackProgress}
 */
export function collectSettled<R>(): OperatorFunction<Settled<R>, R[]> {
  return (source) =>
    source.pipe(
      map((record) => checkRecord('collectSettled', record)),
      toArray(),
      map((records) => {
        records.sort((a, b) => a.index - b.index);
        const rejected = records.filter(isRejected);
        if (!rejected.length) return records.filter(isFulfilled).map(({ value }) => value);
        const reasons = rejected.map(({ reason }) => reason);
        const error = new AggregateError(reasons, `${reasons.length} of ${records.length} tasks failed`);
        // Like `errors`, it is not enumerable, so that a logger does not write out the inputs.
        throw Object.defineProperty(error, 'rejected', { value: rejected, writable: true, configurable: true });
      }),
    );
}
