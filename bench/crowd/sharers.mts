import Bottleneck from 'bottleneck';
import { Redis } from 'ioredis';
import { RateLimiterRedis, RateLimiterRes } from 'rate-limiter-flexible';
import { defer, lastValueFrom, retry, switchMap, timer, type Observable } from 'rxjs';
import { Pacer, steady } from 'rxjs-steady';
import { redisStore } from 'rxjs-steady/redis';
import type { Client } from '../gauntlet/contenders.ts';

/** 100 calls a second, with the margin of 5% that the manual advises. */
export const RATE = { limit: 10, interval: 105 };
const GAP = RATE.interval / RATE.limit;

/** The other libraries only limit, so a call that is refused goes through them again until it succeeds. */
const again = <T,>(call$: Observable<T>): Observable<T> => call$.pipe(retry({ delay: 100 }));

/** Ways for processes to share a quota. Each is given a client of its own, on one Redis. */
export const SHARERS = {
  'a pacer each': () => ({ protect: steady(new Pacer()) }),

  redisStore: (redis) => ({ protect: steady(new Pacer({ rate: RATE, store: redisStore(redis, 'api') })) }),

  Bottleneck: async (redis) => {
    const connection = new Bottleneck.IORedisConnection({ client: redis, Redis });
    const limiter = new Bottleneck({ id: 'api', connection, minTime: GAP });
    await limiter.ready();
    return { protect: (call$) => again(defer(() => limiter.schedule(() => lastValueFrom(call$)))) };
  },

  // Its windows are whole seconds.
  'rate-limiter-flexible': (redis) => {
    const limiter = new RateLimiterRedis({ storeClient: redis, points: Math.floor(1000 / GAP), duration: 1 });
    const delay = (refusal: unknown): Observable<0> =>
      timer(refusal instanceof RateLimiterRes ? refusal.msBeforeNext : 0);
    const permit$ = defer(() => limiter.consume('api')).pipe(retry({ delay }));
    return { protect: (call$) => again(permit$.pipe(switchMap(() => call$))) };
  },
} satisfies Record<string, (redis: Redis) => Client | Promise<Client>>;

export type SharerName = keyof typeof SHARERS;
