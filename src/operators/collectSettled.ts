import { map, toArray, type OperatorFunction } from 'rxjs';
import { checkRecord, isFulfilled, isRejected, type Settled } from '../engines/ordering/Settled';

/**
 * Takes the records of `settleEach`, in either order. At the end it emits one array of their values in input order,
 * or fails with an `AggregateError` that holds every reason, in input order.
 *
 * ```text
 * records  -B--A-|
 * result   ------(x|)     x is [a, b]
 * ```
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
        const reasons = records.filter(isRejected).map(({ reason }) => reason);
        if (reasons.length) throw new AggregateError(reasons, `${reasons.length} of ${records.length} tasks failed`);
        return records.filter(isFulfilled).map(({ value }) => value);
      }),
    );
}
