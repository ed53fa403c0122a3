import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { RedisServer } from '../../bench/crowd/RedisServer.mts';

export { scriptsRun } from '../../bench/crowd/withRedis.mts';

/** Far more than a test needs. It only stops one that hangs. */
export const BOUNDED = { timeout: 90_000 };

export const ignore = () => {};

/** Starts a Redis and a client to look into it. Both end with the test. */
export async function startRedis(test, ...args) {
  const server = await RedisServer.start(...args);
  const admin = new Redis(server.port, '127.0.0.1').on('error', ignore);
  test.after(() => {
    admin.disconnect();
    return server.stop();
  });
  return { server, admin, port: server.port };
}

/** It gives up when the test does. */
export async function until(test, isSo) {
  while (!(await isSo())) await sleep(5, undefined, { signal: test.signal });
}
