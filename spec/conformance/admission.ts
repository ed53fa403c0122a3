import { catchError, defer, merge, of, throwError } from 'rxjs';
import { Pacer, rateLimit, RateLimiter, steady } from 'rxjs-steady';
import { httpError } from 'rxjs-steady/testing';
import type { Row } from './Row';
import { FAILS } from './Surroundings';

/** A limiter whose one permit for this interval is spent. */
function spentLimiter(interval: number) {
  const limiter = new RateLimiter({ rate: { limit: 1, interval } });
  of(0).pipe(rateLimit(limiter)).subscribe();
  return limiter;
}

const refusedFor = (seconds: number) => ({ end: { error: httpError(429, { retryAfter: seconds }) } });
const pacing = (option: string) => (around, callback) =>
  around.observable(FAILS).pipe(steady(new Pacer({ [option]: callback })));

export const admission: Record<string, Row> = {
  rateLimit: {
    inlets: {
      'a call': {
        make: (around, script) => around.observable(script).pipe(rateLimit(new RateLimiter({ concurrency: 1 }))),
      },
      'a call that waited': { make: (around, script) => around.observable(script).pipe(rateLimit(spentLimiter(10))) },
    },
    callbacks: {},
    waits: {
      'a call waiting for its time': (around) => around.observable().pipe(rateLimit(spentLimiter(3_600_000))),
      'a call running, and one waiting for its seat'(around) {
        const call = around.observable().pipe(rateLimit(new RateLimiter({ concurrency: 1 })));
        return merge(call, call);
      },
    },
    repeatable: {
      make: () => of('a', 'b').pipe(rateLimit(new RateLimiter({ rate: { limit: 1, interval: 10 } }))),
      gives: ['a', 'b'],
    },
  },

  steady: {
    inlets: {
      'the first attempt': { make: (around, script) => around.observable(script).pipe(steady(new Pacer())) },
      'a probe': {
        make(around, script) {
          let attempts = 0;
          const call = defer(() => around.observable(attempts++ ? script : refusedFor(1)));
          return call.pipe(steady(new Pacer({ patience: 5000 })));
        },
      },
    },
    callbacks: {
      isFailure: pacing('isFailure'),
      isRefusal: pacing('isRefusal'),
      retryAfter: pacing('retryAfter'),
      random: pacing('random'),
      onRetry: (around, onRetry) => around.observable(FAILS).pipe(steady(new Pacer(), { onRetry })),
      isSuccess: (around, isSuccess) => around.observable({ values: [1] }).pipe(steady(new Pacer(), { isSuccess })),
    },
    waits: {
      'a call running': (around) => around.observable().pipe(steady(new Pacer())),
      'a stated wait': (around) => around.observable(refusedFor(100)).pipe(steady(new Pacer())),
      'a backoff': (around) => around.observable(FAILS).pipe(steady(new Pacer(), { maxRetries: Infinity })),
      'an outage, and a watcher'() {
        const pacer = new Pacer();
        const call = throwError(() => httpError(503)).pipe(steady(pacer));
        return merge(pacer.state$, call, call, call);
      },
    },
    repeatable: {
      make: (around) =>
        around.observable({ values: ['attempt'], ...FAILS }).pipe(
          steady(new Pacer(), { isSuccess: () => false, idempotent: false }),
          catchError((error) => of(error)),
        ),
      gives: ['attempt', 'error'],
    },
  },
};
