import { of, throwError } from 'rxjs';
import { Pacer, rateLimit, RateLimiter, steady } from 'rxjs-steady';
import { httpError } from 'rxjs-steady/testing';

// Six calls wait for each of these, and all leave. A timer that was left would hold the process for minutes.
const rate = { limit: 1, interval: 3_600_000 };
const patient = () => new Pacer({ patience: Infinity });
const paused = patient();
const calls = [
  of(1).pipe(rateLimit(new RateLimiter({ rate }))),
  of(1).pipe(steady(new Pacer({ rate }))),
  throwError(() => httpError(429, { retryAfter: 3600 })).pipe(steady(paused)),
  throwError(() => httpError(503)).pipe(steady(patient(), { maxRetries: Infinity })),
  paused.state$,
];

const timers = () => (process.getActiveResourcesInfo().includes('Timeout') ? 'timers' : 'no timer');
const subscriptions = calls.flatMap((call) => Array.from({ length: 7 }, () => call.subscribe()));
console.log(timers());
for (const subscription of subscriptions) subscription.unsubscribe();
console.log(timers());
