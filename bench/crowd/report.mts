import type { Contender } from '../gauntlet/contenders.ts';
import { runBatch, type Batch } from '../servers/runBatch.mts';

export type Order = Pick<Batch, 'url' | 'inputs' | 'concurrency'>;

export interface Report {
  readonly lost: number;
  readonly refused: number;
  /** In ms since 1970, which all the processes agree on. */
  readonly deliveryTimes: number[];
}

/** Carries out one process's order. */
export async function reportOn(order: Order, contender: Contender): Promise<Report> {
  const deliveryTimes: number[] = [];
  const { lost, failures } = await runBatch({ ...order, contender, onDelivery: () => deliveryTimes.push(Date.now()) });
  return { lost: lost.length, refused: failures.length, deliveryTimes };
}
