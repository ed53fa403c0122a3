import { loadavg } from 'node:os';
import type { Redis } from 'ioredis';
import { lastValueFrom, mergeMap, of, range } from 'rxjs';
import { rateLimit, RateLimiter, type Rate } from 'rxjs-steady';
import { redisStore } from 'rxjs-steady/redis';
import { markdownTable } from '../markdownTable.ts';
import { withRedis } from './withRedis.mts';

const CASES: [limiters: number, rate: Rate, calls: number][] = [
  [1, { limit: 1e6, interval: 100 }, 20_000],
  [100, { limit: 1e6, interval: 100 }, 20_000],
  [100, { limit: 1e6, interval: 100 }, 200_000],
  [100, { limit: 5000, interval: 1000 }, 30_000],
];

async function cpuSeconds(redis: Redis): Promise<number> {
  const parts = (await redis.info('cpu')).matchAll(/used_cpu_(?:sys|user):([\d.]+)/g);
  return [...parts].reduce((sum, [, seconds]) => sum + Number(seconds), 0);
}

/** Shows how many calls one Redis serves, and what it keeps of them. No input can be lost. */
export async function showCapacity(): Promise<number> {
  console.log('Limiters in one process ask one Redis for permits as fast as they can.\n');
  const printRow = markdownTable({
    limiters: 0,
    rate: 18,
    calls: 6,
    'calls a second': 0,
    "µs of Redis's CPU a call": 0,
    'bytes kept': 0,
    load: 0,
  });
  for (const [limiters, rate, calls] of CASES) {
    await withRedis(async (redis) => {
      const callAll = (): Promise<unknown> => {
        const call$ = of(0).pipe(rateLimit(new RateLimiter({ rate, store: redisStore(redis, 'api') })));
        return lastValueFrom(range(calls / limiters).pipe(mergeMap(() => call$, 2)));
      };
      const [cpuBefore, began] = [await cpuSeconds(redis), performance.now()];
      await Promise.all(Array.from({ length: limiters }, callAll));
      const seconds = (performance.now() - began) / 1000;
      const bytes = await redis.call('MEMORY', 'USAGE', 'rxjs-steady:v1:{api}:starts', 'SAMPLES', 0);
      printRow(
        limiters,
        `${rate.limit} in ${rate.interval} ms`,
        calls,
        Math.round(calls / seconds),
        Math.round((((await cpuSeconds(redis)) - cpuBefore) / calls) * 1e6),
        Number(bytes),
        loadavg()[0]!.toFixed(1),
      );
    });
  }
  return 0;
}
