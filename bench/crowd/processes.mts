import { markdownTable } from '../markdownTable.ts';
import { startNginx } from '../servers/nginx.mts';
import { evenness, sharesOf } from './evenness.ts';
import { sendCrowd, totalOf } from './sendCrowd.mts';

const CLIENTS = 10;
const EACH = { inputs: 400, concurrency: 16 };
const LIMIT = { perSecond: 100, burst: 20 };

/** Sends real processes, each with its own pacer, at one nginx. Gives the number of inputs lost. */
export async function showProcesses(): Promise<number> {
  console.log(`${CLIENTS} processes, each with ${EACH.inputs} inputs at concurrency ${EACH.concurrency}.`);
  console.log(`One nginx takes ${LIMIT.perSecond} a second, with a burst of ${LIMIT.burst}.\n`);
  const { url, stop } = await startNginx(LIMIT);
  const orders = Array.from({ length: CLIENTS }, () => ({ ...EACH, url }));
  const { reports, ms } = await sendCrowd(orders, 'clientProcess.mts').finally(stop);

  const inputs = CLIENTS * EACH.inputs;
  const leastTime = ((inputs - LIMIT.burst - 1) / LIMIT.perSecond) * 1000;
  const shares = sharesOf(reports.map(({ deliveryTimes }) => deliveryTimes));
  markdownTable({ lost: 0, time: 5, refused: 0, evenness: 0, 'smallest share': 0, 'largest share': 0 })(
    totalOf(reports, 'lost'),
    `${(ms / leastTime).toFixed(2)}×`,
    `${((totalOf(reports, 'refused') / inputs) * 100).toFixed(1)}%`,
    evenness(shares).toFixed(2),
    Math.min(...shares),
    Math.max(...shares),
  );
  return totalOf(reports, 'lost');
}
