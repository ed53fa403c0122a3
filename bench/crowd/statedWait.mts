import { backend, listen } from '../servers/backend.mts';
import { sendCrowd, totalOf } from './sendCrowd.mts';
import { withRedis } from './withRedis.mts';

const PROCESSES = 10;
const EACH = { inputs: 50, concurrency: 16 };
/** The one request that is refused, and the seconds that it is told to wait. */
const REFUSAL = { request: 300, seconds: 2 };

/** Shows what still reaches a server after it has told one of many busy processes to wait. Gives the inputs lost. */
export async function showStatedWait(): Promise<number> {
  const answer = backend();
  const arrivals: number[] = [];
  const { url, stop } = await listen((request, response) => {
    if (arrivals.push(performance.now()) !== REFUSAL.request) answer(request, response);
    else response.writeHead(429, { 'retry-after': `${REFUSAL.seconds}` }).end();
  });
  const orders = Array.from({ length: PROCESSES }, () => ({ ...EACH, url }));
  const { reports } = await withRedis((_, port) =>
    sendCrowd(orders, 'sharerProcess.mts', 'redisStore', `${port}`),
  ).finally(stop);

  const later = arrivals.slice(REFUSAL.request).map((time) => Math.round(time - arrivals[REFUSAL.request - 1]!));
  const during = later.filter((ms) => ms < REFUSAL.seconds * 1000);
  console.log(`One of ${PROCESSES} busy processes that share a store is told to wait ${REFUSAL.seconds} s.`);
  console.log(`${during.length} requests came during the wait, at these ms: ${during.join(', ')}.`);
  console.log(`The next came after ${later[during.length]} ms.`);
  return totalOf(reports, 'lost');
}
