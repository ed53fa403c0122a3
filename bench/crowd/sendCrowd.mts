import { forkModule, kill, nextMessage } from '../servers/children.mts';
import type { Order, Report } from './report.mts';

/** Starts a process for each order, and times them from when all are ready. */
export async function sendCrowd(
  orders: readonly Order[],
  module: string,
  ...args: string[]
): Promise<{ reports: Report[]; ms: number }> {
  const children = orders.map(() => forkModule(new URL(module, import.meta.url), ...args));
  try {
    await Promise.all(children.map(nextMessage));
    const began = performance.now();
    children.forEach((child, index) => child.send(orders[index]!));
    const reports = await Promise.all(children.map(nextMessage<Report>));
    return { reports, ms: performance.now() - began };
  } finally {
    await Promise.all(children.map(kill));
  }
}

export const totalOf = (reports: readonly Report[], field: 'lost' | 'refused'): number =>
  reports.reduce((sum, report) => sum + report[field], 0);
