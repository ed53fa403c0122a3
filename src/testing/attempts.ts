import { defer, isObservable, type Observable, type ObservedValueOf } from 'rxjs';
import { refuse } from '../util/check';

/**
 * An observable whose each subscription plays the next of the given ones. The last repeats.
 *
 * @example
 * attempts(cold('--#'), cold('--a|')).pipe(retryBackoff());
 */
export function attempts<A extends readonly Observable<unknown>[]>(
  ...observables: A
): Observable<ObservedValueOf<A[number]>> {
  if (!observables.length) refuse('attempts', 'the number of observables', '1 or more', 0, RangeError);
  for (const attempt of observables) {
    if (!isObservable(attempt)) refuse('attempts', 'each attempt', 'an observable', attempt);
  }
  let played = 0;
  return defer(() => observables[Math.min(played++, observables.length - 1)] as A[number]);
}
