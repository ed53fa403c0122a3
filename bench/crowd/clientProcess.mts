// One of the crowd. It says that it is ready, is sent its order, and answers with its report.
import { once } from 'node:events';
import { withSteady } from '../gauntlet/contenders.ts';
import { runBatch, type Batch } from '../servers/runBatch.mts';

export type Order = Pick<Batch, 'url' | 'inputs' | 'concurrency'>;

export interface Report {
  readonly lost: number;
  readonly refused: number;
  /** In ms since 1970, which all the processes agree on. */
  readonly deliveryTimes: number[];
}

process.on('disconnect', () => process.exit());
process.send!('ready');
const [order] = (await once(process, 'message')) as [Order];

const deliveryTimes: number[] = [];
const { lost, failures } = await runBatch({
  ...order,
  contender: withSteady,
  onDelivery: () => deliveryTimes.push(Date.now()),
});
process.send!({ lost: lost.length, refused: failures.length, deliveryTimes } satisfies Report);
