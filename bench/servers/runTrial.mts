import type { RealServer } from './backend.mts';
import type { ClientFor } from './clients.mts';
import { runBatch, type Batch, type Load, type Outcome } from './runBatch.mts';

/** What `steady` must hold to, besides finishing with nothing lost. */
export interface Goal {
  /** The most time, as a multiple of the least. */
  readonly time?: number;
  /** The most requests that fail, as a share of the inputs. */
  readonly failed?: number;
}

export interface TrialServer extends RealServer, Pick<Batch, 'onDelivery'> {
  /** The ms that it was down, which no client could have saved. */
  downtime?(): Promise<number>;
}

export interface Trial {
  start(): Promise<TrialServer>;
  readonly load: Load;
  /** In ms, if the server is never down. */
  readonly leastTime: number;
  readonly goal: Goal;
  /** The ms after which the batch is cut short. By default it is five times `leastTime`. */
  readonly timeLimit?: number;
  readonly isRefusal?: (error: unknown) => boolean;
}

export interface Result extends Outcome {
  /** In ms, with the server's downtime. */
  readonly leastTime: number;
  /** The time taken, as a multiple of the least. */
  readonly time: number;
  /** The requests that failed, as a share of the inputs. */
  readonly failed: number;
  readonly isMet: boolean;
}

/** Starts the server, sends the batch, stops the server, and holds the outcome against the goal. */
export async function runTrial(trial: Trial, clientFor: ClientFor): Promise<Result> {
  const { load, goal, timeLimit = 5 * trial.leastTime } = trial;
  const contender = clientFor(trial.isRefusal);
  const { url, stop, onDelivery, downtime } = await trial.start();
  const outcome = await runBatch({ ...load, url, contender, timeLimit, onDelivery }).finally(stop);

  const leastTime = trial.leastTime + ((await downtime?.()) ?? 0);
  const time = outcome.ms / leastTime;
  const failed = outcome.failures.length / load.inputs;
  const isWhole = outcome.delivered.length === load.inputs;
  const isMet = isWhole && time <= (goal.time ?? Infinity) && failed <= (goal.failed ?? Infinity);
  return { ...outcome, leastTime, time, failed, isMet };
}
