import { Redis } from 'ioredis';
import { RedisServer } from './RedisServer.mts';

/** Does some work with an empty Redis of its own. */
export async function withRedis<T>(work: (redis: Redis, port: number) => Promise<T>): Promise<T> {
  const server = await RedisServer.start();
  const redis = new Redis(server.port, '127.0.0.1');
  try {
    return await work(redis, server.port);
  } finally {
    redis.disconnect();
    await server.stop();
  }
}

/** How many scripts Redis has been asked to run. */
export async function scriptsRun(redis: Redis): Promise<number> {
  const counts = (await redis.info('commandstats')).matchAll(/cmdstat_eval(?:sha)?:calls=(\d+)/g);
  return [...counts].reduce((sum, [, count]) => sum + Number(count), 0);
}
