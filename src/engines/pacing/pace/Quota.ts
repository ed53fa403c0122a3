import type { Cycle } from './Cycles';
import type { Limit } from './Limit';

/** The gap between probes as a window ends, as a share of its period. */
const PROBE_STEP = 0.04;
/** A window is used up if the calls that it accepted are within this share of its size. */
const TOLERANCE = 0.02;
/** Servers round a stated wait up to a multiple of this many ms. */
const WAIT_GRAIN = 1000;

/**
 * So many calls in a window of time. It holds no call back, so that a batch need not wait out its last window. It only
 * foretells the refusal, and how long the pause will be.
 */
export class Quota implements Limit {
  /**
   * @param slack - The share of a period to wait beyond its end. With none, probes begin a step before the end.
   * @param isTimed - Whether to time the refusal, for a server that states its waits.
   */
  constructor(
    readonly size: number,
    readonly period: number,
    readonly slack: number,
    readonly isTimed: boolean,
  ) {}

  get rate(): number {
    return this.size / this.period;
  }

  get probeGap(): number {
    return this.period * PROBE_STEP;
  }

  opensAt(): number {
    return -Infinity;
  }

  /**
   * When to send the call that is expected to be refused. A stated wait is rounded up to whole seconds, and so is too
   * long unless the refusal comes just after a whole second of the window.
   */
  overrunAt({ startedAt }: Cycle, now: number, latency: number): number {
    if (!this.isTimed) return now;
    const origin = startedAt + latency;
    return origin + Math.ceil((now - origin) / WAIT_GRAIN) * WAIT_GRAIN;
  }

  /** When to send the first probe. It is in the past if the refusal has not come where it was foretold. */
  firstProbeAt({ accepted, startedAt }: Cycle): number {
    const isUsedUp = Math.abs(accepted - this.size) <= this.size * TOLERANCE;
    return isUsedUp ? startedAt + this.period * (1 + (this.slack || -PROBE_STEP)) : -Infinity;
  }
}
