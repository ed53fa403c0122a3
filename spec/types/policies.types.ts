import { expectTypeOf } from 'expect-type';
import type { Observable } from 'rxjs';
import { circuitBreak, CircuitBreaker, retryBackoff, RetryBudget, type RetryBackoffOptions } from 'rxjs-steady';

declare const dates: Observable<Date>;
declare const shared: RetryBackoffOptions;
const breaker = new CircuitBreaker();

expectTypeOf(dates.pipe(circuitBreak(breaker), retryBackoff(shared))).toEqualTypeOf<Observable<Date>>();
expectTypeOf(dates.pipe(retryBackoff({ budget: new RetryBudget() }))).toEqualTypeOf<Observable<Date>>();
expectTypeOf(dates.pipe(retryBackoff({ resetOnSuccess: (date) => date.getTime() > 0 }))).toEqualTypeOf<
  Observable<Date>
>();
expectTypeOf(dates.pipe(circuitBreak(breaker, { isSuccess: (date) => date.getTime() > 0 }))).toEqualTypeOf<
  Observable<Date>
>();
expectTypeOf(breaker.state$).toEqualTypeOf<Observable<'closed' | 'open' | 'half-open'>>();
retryBackoff({ shouldRetry: (error: Response, retry) => error.status > retry });
retryBackoff({ shouldRetry: (error) => expectTypeOf(error).toBeUnknown() });
new CircuitBreaker({ isFailure: (error: Response) => !error.ok });

// @ts-expect-error A bare number is refused.
retryBackoff(3);
// @ts-expect-error It takes a breaker, never its options.
circuitBreak({ failureThreshold: 3 });
// @ts-expect-error It takes a budget, never its options.
retryBackoff({ budget: { maxTokens: 3 } });
// @ts-expect-error The test is written for other values.
dates.pipe(retryBackoff({ resetOnSuccess: (text: string) => text === 'ok' }));
