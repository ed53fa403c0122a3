import { chance } from '../gauntlet/chance';
import { EPOCH } from '../gauntlet/failures';
import { outageAt } from '../gauntlet/Scene';
import { until, type Quota, type Server } from '../gauntlet/servers';
import { isBad, type Model, type Moment, type Reply } from './Model';

export interface Answer extends Reply {
  /** A failure is one that no pace would have avoided. */
  readonly kind: 'success' | 'refusal' | 'failure';
}

/** A model at work, with all its chance drawn. Times are ms since the batch began. */
export class Api {
  /** The time since 1970 at which the batch begins, which is seldom a whole second. */
  readonly epoch: number;
  /** For each input, the ms from when it is sent until its success has arrived. */
  readonly latencies: readonly number[];
  /** The blocks that the client has brought on itself. */
  blocks = 0;
  private readonly phase: number;
  private readonly limits: Server[];
  private readonly random: () => number;
  private blockEnd = 0;
  private refusalsInARow = 0;

  constructor(
    readonly model: Model,
    seed: number,
  ) {
    const random = (this.random = chance(seed, 'server'));
    this.epoch = EPOCH + Math.floor(random() * 1000);
    this.phase = random();
    this.latencies = Array.from({ length: model.inputs }, () => model.latency * (0.5 + random()));
    this.limits = this.freshLimits();
  }

  /** The limits as they are when the batch begins. */
  freshLimits(): Server[] {
    return this.model.limits(this.phase);
  }

  /** Answers a request that was sent at `sentAt`, and has come at `time`. */
  answer(input: number, sentAt: number, time: number): Answer {
    const { model, limits } = this;
    const { bad, noise } = model;
    const before = this.momentOf(input, time);
    if (bad && isBad(model, input)) return this.announce('failure', bad.reply, before);
    if (before.wait) {
      const { isBlocked, spent } = before;
      limits.forEach((limit) => limit.refuse?.(time, input));
      if (!isBlocked) this.countTowardsBlock(time);
      const moment = { ...this.momentOf(input, time), isBlocked, spent };
      return this.announce('refusal', model.refusal(moment), moment);
    }
    if (noise && this.random() < noise.share) return { kind: 'failure', ...noise.reply };

    this.refusalsInARow = 0;
    limits.forEach((limit) => limit.take?.(time, sentAt + this.latencies[input]!, input));
    const body = { data: { input }, ...model.besideData?.(before) };
    return this.announce('success', { status: 200, body }, before);
  }

  private countTowardsBlock(time: number): void {
    const { block } = this.model;
    if (!block || ++this.refusalsInARow < block.after) return;
    this.refusalsInARow = 0;
    this.blockEnd = time + block.length;
    this.blocks++;
  }

  private momentOf(input: number, time: number): Moment {
    const waits = this.limits.map((limit) => limit.wait(time, input));
    const blockLeft = until(this.blockEnd, time);
    const outageEnd = outageAt({ outages: this.model.outages ?? [] }, time, input)?.to ?? time;
    return {
      input,
      now: this.epoch + time,
      wait: Math.max(blockLeft, outageEnd - time, ...waits),
      spent: waits.findIndex(Boolean),
      isBlocked: blockLeft > 0,
      quota: (index = 0) => withinBounds(this.limits[index]!.quota!(time, input)!),
    };
  }

  private announce(kind: Answer['kind'], reply: Reply, moment: Moment): Answer {
    return { ...reply, kind, headers: { ...this.model.announces?.(moment), ...reply.headers } };
  }
}

/** A bucket that is idle counts past full, and one that refusals have drained counts below empty. */
function withinBounds({ limit, remaining, resetIn }: Quota): Quota {
  return { limit, remaining: Math.max(0, Math.min(limit, remaining)), resetIn: Math.max(0, resetIn) };
}
