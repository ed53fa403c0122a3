import { markdownTable } from '../markdownTable.ts';
import { forkModule, kill, nextMessage } from '../servers/children.mts';
import { startNginx } from '../servers/nginx.mts';
import type { Order, Report } from './clientProcess.mts';
import { evenness, sharesOf } from './evenness.ts';

const CLIENTS = 10;
const EACH = { inputs: 400, concurrency: 16 };
const LIMIT = { perSecond: 100, burst: 20 };

async function sendCrowd(order: Order): Promise<{ reports: Report[]; ms: number }> {
  const children = Array.from({ length: CLIENTS }, () => forkModule(new URL('clientProcess.mts', import.meta.url)));
  try {
    await Promise.all(children.map(nextMessage));
    const began = performance.now();
    for (const child of children) child.send(order);
    const reports = await Promise.all(children.map(nextMessage<Report>));
    return { reports, ms: performance.now() - began };
  } finally {
    await Promise.all(children.map(kill));
  }
}

/** Sends real processes, each with its own pacer, at one nginx. Gives the number of inputs lost. */
export async function showProcesses(): Promise<number> {
  console.log(`${CLIENTS} processes, each with ${EACH.inputs} inputs at concurrency ${EACH.concurrency}.`);
  console.log(`One nginx takes ${LIMIT.perSecond} a second, with a burst of ${LIMIT.burst}.\n`);
  const { url, stop } = await startNginx(LIMIT);
  const { reports, ms } = await sendCrowd({ ...EACH, url }).finally(stop);

  const inputs = CLIENTS * EACH.inputs;
  const total = (field: 'lost' | 'refused'): number => reports.reduce((sum, report) => sum + report[field], 0);
  const leastTime = ((inputs - LIMIT.burst - 1) / LIMIT.perSecond) * 1000;
  const shares = sharesOf(reports.map(({ deliveryTimes }) => deliveryTimes));
  markdownTable({ lost: 0, time: 5, refused: 0, evenness: 0, 'smallest share': 0, 'largest share': 0 })(
    total('lost'),
    `${(ms / leastTime).toFixed(2)}×`,
    `${((total('refused') / inputs) * 100).toFixed(1)}%`,
    evenness(shares).toFixed(2),
    Math.min(...shares),
    Math.max(...shares),
  );
  return total('lost');
}
