import { loadavg } from 'node:os';
import { markdownTable } from '../markdownTable.ts';
import { startNginx } from '../servers/nginx.mts';
import { evenness, sharesOf } from './evenness.ts';
import { sendCrowd, totalOf } from './sendCrowd.mts';
import { RATE, SHARERS } from './sharers.mts';
import { scriptsRun, withRedis } from './withRedis.mts';

const LIMIT = { perSecond: 100, burst: 20 };
const INPUTS = 2000;
const CONCURRENCY = 16;
/** The percent of the inputs that each process has. */
const WORK = { uneven: [40, 20, 10, 10, 5, 5, 2.5, 2.5, 2.5, 2.5], even: Array<number>(10).fill(10) };

/** `SHARER=redisStore` runs that one alone. */
const NAMES = Object.keys(SHARERS).filter((name) => name === (process.env['SHARER'] ?? name));

/** Sends ten real processes at one nginx, by each way to share its quota. Gives the number of inputs that ours lost. */
export async function showQuota(): Promise<number> {
  console.log(`Ten processes share ${INPUTS} inputs. Each is told to keep to ${RATE.limit} in ${RATE.interval} ms.`);
  console.log(`One nginx takes ${LIMIT.perSecond} a second, with a burst of ${LIMIT.burst}.\n`);
  const columns = { work: 6, by: 21, lost: 0, time: 5, refused: 0, evenness: 0, 'round trips a call': 0, load: 0 };
  const printRow = markdownTable(columns);
  const leastTime = ((INPUTS - LIMIT.burst - 1) / LIMIT.perSecond) * 1000;

  let lostByStore = 0;
  for (const [work, percents] of Object.entries(WORK)) {
    for (const name of NAMES) {
      await withRedis(async (redis, port) => {
        const { url, stop } = await startNginx(LIMIT);
        const orders = percents.map((percent) => ({ url, inputs: (INPUTS * percent) / 100, concurrency: CONCURRENCY }));
        const { reports, ms } = await sendCrowd(orders, 'sharerProcess.mts', name, `${port}`).finally(stop);
        const [lost, refused] = [totalOf(reports, 'lost'), totalOf(reports, 'refused')];
        if (name === 'redisStore') lostByStore += lost;
        printRow(
          work,
          name,
          lost,
          `${(ms / leastTime).toFixed(2)}×`,
          `${((refused / INPUTS) * 100).toFixed(1)}%`,
          work === 'even' ? evenness(sharesOf(reports.map(({ deliveryTimes }) => deliveryTimes))).toFixed(3) : '-',
          ((await scriptsRun(redis)) / (INPUTS + refused)).toFixed(2),
          loadavg()[0]!.toFixed(1),
        );
      });
    }
  }
  return lostByStore;
}
