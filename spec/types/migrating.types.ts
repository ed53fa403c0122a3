// What docs/migrating.md says of types.
import type { RetryBackoffConfig } from 'backoff-rxjs';
import { expectTypeOf } from 'expect-type';
import { forkJoin, of, toArray, type Observable } from 'rxjs';
import { failFastOrdered, fromInputs, retryBackoff } from 'rxjs-steady';

expectTypeOf<Required<RetryBackoffConfig>['shouldRetry']>().parameter(0).toBeAny();
retryBackoff({ shouldRetry: (error) => expectTypeOf(error).toBeUnknown() });
retryBackoff({ shouldRetry: (error: Response) => error.status === 503 });

expectTypeOf(forkJoin([of(1), of('a')])).toEqualTypeOf<Observable<[number, string]>>();
expectTypeOf(fromInputs([of(1), of('a')]).pipe(failFastOrdered(), toArray())).toEqualTypeOf<
  Observable<(number | string)[]>
>();
