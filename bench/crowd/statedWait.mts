import { setTimeout as sleep } from 'node:timers/promises';
import { backend, listen } from '../servers/backend.mts';
import { sendCrowd, totalOf } from './sendCrowd.mts';
import { withRedis } from './withRedis.mts';

const PROCESSES = 10;
const EACH = { inputs: 50, concurrency: 16 };
/** The one request that is refused, and the ms that it is told to wait. */
const REFUSAL = { request: 300, wait: 2000 };

/** Shows what still reaches a server after it has told one of many busy processes to wait. Gives the inputs lost. */
export function showStatedWait(): Promise<number> {
  return withRedis(async (redis, port) => {
    const answer = backend();
    const arrivals: number[] = [];
    let storedEnd: Promise<string | null> | undefined;
    const { url, stop } = await listen((request, response) => {
      if (arrivals.push(Date.now()) !== REFUSAL.request) return answer(request, response);
      response.writeHead(429, { 'retry-after': `${REFUSAL.wait / 1000}` }).end();
      storedEnd = sleep(REFUSAL.wait / 2).then(() => redis.get('rxjs-steady:v1:{api}:pause'));
    });
    const orders = Array.from({ length: PROCESSES }, () => ({ ...EACH, url }));
    const { reports } = await sendCrowd(orders, 'sharerProcess.mts', 'redisStore', `${port}`).finally(stop);

    const refusedAt = arrivals[REFUSAL.request - 1]!;
    const later = arrivals.slice(REFUSAL.request).map((time) => time - refusedAt);
    const during = later.filter((ms) => ms < REFUSAL.wait);
    console.log(`One of ${PROCESSES} busy processes that share a store is told to wait ${REFUSAL.wait} ms.`);
    console.log(`Redis had heard of it after ${Number(await storedEnd) - REFUSAL.wait - refusedAt} ms.`);
    console.log(`${during.length} requests came during the wait, at these ms: ${during.join(', ')}.`);
    console.log(`The next came after ${later[during.length]} ms.`);
    return totalOf(reports, 'lost');
  });
}
