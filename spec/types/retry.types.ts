import { reactive } from '@vue/reactivity';
import { expectTypeOf } from 'expect-type';
import { cold } from 'jasmine-marbles';
import { identity, map, pipe, tap, type MonoTypeOperatorFunction, type Observable } from 'rxjs';
import { retryBackoff, RetryBudget, type RetryBackoffOptions, type RetryEvent } from 'rxjs-steady';
import { marbleBackend } from 'rxjs-steady/testing';

declare const dates: Observable<Date>;
declare const texts: Observable<string>;
declare const shared: RetryBackoffOptions;
declare const isOn: boolean;

// An operator that is kept suits any stream, unless its options look at the values.
const policy = retryBackoff({ maxRetries: 5, resetOnSuccess: true, shouldRetry: (error) => !!error });
const sharedPolicy = retryBackoff(shared);
const datePolicy = retryBackoff({ resetOnSuccess: (date: Date) => date.getTime() > 0 });
expectTypeOf(dates.pipe(policy)).toEqualTypeOf<Observable<Date>>();
expectTypeOf(texts.pipe(policy, sharedPolicy)).toEqualTypeOf<Observable<string>>();
expectTypeOf(dates.pipe(datePolicy)).toEqualTypeOf<Observable<Date>>();
// @ts-expect-error The test is written for other values.
texts.pipe(datePolicy);
// @ts-expect-error There is no such option.
retryBackoff({ maxRetries: 5, maxRetrys: 5 });

const toTime = map((date: Date) => date.getTime());
expectTypeOf(dates.pipe(isOn ? retryBackoff() : identity, toTime)).toEqualTypeOf<Observable<number>>();
expectTypeOf(retryBackoff<Date>()).toEqualTypeOf<MonoTypeOperatorFunction<Date>>();
export const composed = <T>(options: RetryBackoffOptions<T>): MonoTypeOperatorFunction<T> =>
  pipe(retryBackoff(options), retryBackoff(), tap());

retryBackoff({ shouldRetry: async (error: Response) => (await error.text()) === 'busy' });
retryBackoff({ retryAfter: (error: { waitMs?: number }) => error.waitMs, idempotent: false });
retryBackoff({ onRetry: ({ minimum }) => expectTypeOf(minimum).toEqualTypeOf<number | undefined>() });
retryBackoff({ budget: reactive({ budget: new RetryBudget() }).budget });
export const event: RetryEvent = { error: 'error', retry: 1, delay: 0 };

expectTypeOf(marbleBackend({ cold }, { '/': '-a|' }).get('/')).toEqualTypeOf<Observable<string>>();
