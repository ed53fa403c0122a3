import { chance } from './chance';
import { announcing, EPOCH, type Fail } from './failures';
import { outageAt, type Scene } from './Scene';
import { seats, type Server } from './servers';

/** What the client hears, and when. */
export interface Answer {
  readonly at: number;
  readonly value?: unknown;
  readonly error?: unknown;
  /** The limit or outage that turned it away. It is absent for a failure that no pace would have avoided. */
  readonly refusedBy?: unknown;
}

/** The server of a scene, with all its parts at work. */
export class Backend {
  private readonly limit: Server;
  private readonly pool: Server | undefined;
  private readonly random: () => number;
  /** For noise that comes in turn: a request fails each time that this passes 1. */
  private noiseOwed = 0;

  constructor(private readonly scene: Scene) {
    this.limit = scene.server();
    this.pool = scene.workers ? seats(scene.workers) : undefined;
    this.random = chance(scene.seed, 'server');
  }

  /** Answers a request that was sent at `sentAt`, and has come at `time`. */
  answer(input: number, sentAt: number, time: number): Answer {
    const { scene, limit, pool } = this;
    const { noise, bad, timeout } = scene;
    const latency = scene.latencies[input]!;
    const failAt = scene.failsSlowly ? sentAt + latency : time + (time - sentAt);
    const failure = (fail: Fail, wait: number, refusedBy?: unknown, at = failAt): Answer => ({
      at,
      error: fail(EPOCH + time, wait),
      refusedBy,
    });
    const timedOut = (refusedBy: unknown): Answer => failure(timeout!.fail, 0, refusedBy, sentAt + timeout!.ms);

    const outage = outageAt(scene, time, input);
    if (outage) return outage.fail ? failure(outage.fail, 0, outage.share ? undefined : outage) : timedOut(outage);
    if (noise && this.isNoisy(noise.shareAt(time))) return failure(noise.fail, 0);
    if (limit.wait(time, input) > 0) {
      limit.refuse?.(time, input);
      return failure(scene.fail, limit.wait(time, input), limit);
    }
    if (scene.badInputs.has(input)) return failure(bad!.fail, 0);

    const end = latency + (pool ? time + pool.wait(time, input) : sentAt);
    limit.take?.(time, end, input);
    pool?.take?.(time, end, input);
    if (timeout && end > sentAt + timeout.ms) return timedOut(limit);
    const quota = scene.announces ? limit.quota?.(time, input) : undefined;
    return { at: end, value: quota ? announcing(quota) : input };
  }

  private isNoisy(share: number): boolean {
    if (!this.scene.noise?.isInTurn) return this.random() < share;
    const owed = this.noiseOwed + share;
    this.noiseOwed = owed % 1;
    return owed >= 1;
  }
}
