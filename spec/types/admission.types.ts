import { reactive } from '@vue/reactivity';
import { expectTypeOf } from 'expect-type';
import type { Observable } from 'rxjs';
import {
  circuitBreak,
  CircuitBreaker,
  CircuitBreakerGroup,
  Pacer,
  rateLimit,
  RateLimiter,
  steady,
  type RateLimitOptions,
  type SteadyOptions,
} from 'rxjs-steady';

declare const dates: Observable<Date>;
declare const weight: RateLimitOptions;
declare const shared: SteadyOptions;
declare const forObjects: SteadyOptions<object>;
const rate = { limit: 5, interval: 1000 } as const;
const limiter = new RateLimiter({ rate: [rate, rate] as const, concurrency: undefined });
const pacer = new Pacer();

expectTypeOf(dates.pipe(rateLimit(limiter, weight), steady(pacer, weight))).toEqualTypeOf<Observable<Date>>();
expectTypeOf(dates.pipe(steady(pacer, shared))).toEqualTypeOf<Observable<Date>>();
expectTypeOf(dates.pipe(steady(pacer, forObjects))).toEqualTypeOf<Observable<Date>>();
expectTypeOf(dates.pipe(steady(pacer, { isSuccess: (date) => date.getTime() > 0 }))).toEqualTypeOf<Observable<Date>>();

// An operator that is made first and used later keeps the type of each source.
const operators = [rateLimit(limiter), steady(pacer), steady(pacer, { priority: 1 }), steady(pacer, shared)] as const;
expectTypeOf(dates.pipe(...operators)).toEqualTypeOf<Observable<Date>>();

// Vue maps a class to its public members.
const store = reactive({ limiter, pacer, breaker: new CircuitBreaker(), group: new CircuitBreakerGroup() });
dates.pipe(
  rateLimit(store.limiter),
  steady(store.pacer),
  circuitBreak(store.breaker),
  circuitBreak(store.group.get(1)),
);

type State = 'flowing' | 'paced' | 'paused' | 'down';
expectTypeOf(pacer.state).toEqualTypeOf<State>();
expectTypeOf(pacer.state$).toEqualTypeOf<Observable<State>>();
expectTypeOf(pacer.snapshot().perSecond).toEqualTypeOf<number | null>();
expectTypeOf(limiter.snapshot()).toEqualTypeOf<{ readonly running: number; readonly queued: number }>();
new Pacer({ isFailure: (error: Response) => !error.ok, isRefusal: (error: Response) => error.status === 420 });
new Pacer({ retryAfter: (error: { wait?: number }) => error.wait });
steady(pacer, {
  onRetry: ({ error, retry }) => expectTypeOf([error, retry] as const).toExtend<readonly [unknown, number]>(),
});

// @ts-expect-error A limiter needs its limits.
new RateLimiter();
// @ts-expect-error A rate needs its interval.
new RateLimiter({ rate: { limit: 5 } });
// @ts-expect-error It takes a limiter, never its options.
rateLimit({ rate });
// @ts-expect-error It takes a pacer, never its options.
steady({ rate });
// @ts-expect-error A limiter is no pacer.
steady(limiter);
// @ts-expect-error The answer cannot wait.
steady(pacer, { isSuccess: async () => true });
// @ts-expect-error It never retries.
rateLimit(limiter, { maxRetries: 1 });
// @ts-expect-error The option is the pacer's.
steady(pacer, { patience: 1 });
// @ts-expect-error The test is written for other values.
dates.pipe(steady(pacer, { isSuccess: (text: string) => text === 'ok' }));
// @ts-expect-error The state is the pacer's own.
pacer.state = 'down';
