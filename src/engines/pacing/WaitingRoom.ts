import { CallQueue } from '../admission/CallQueue';
import type { PacedCall } from './PacedCall';

/** Where a pacer's calls are while they are not running. Each is in one queue. */
export class WaitingRoom {
  /** Calls that go as soon as they may. */
  readonly ready = new CallQueue<PacedCall>();
  /** Calls that have failed, and wait for others' answers to show whose fault it was. */
  readonly unjudged = new CallQueue<PacedCall>();
  /** Calls that sit out a backoff, or are benched. */
  readonly resting = new CallQueue<PacedCall>();
  /** Calls that were waiting when the pacer went down, and have yet to be told. */
  readonly dismissed = new CallQueue<PacedCall>();
  /** Calls that failed as probes, oldest first. They stand back while the pause lasts, in case the fault was theirs. */
  #benched: PacedCall[] = [];

  get size(): number {
    return this.ready.size + this.unjudged.size + this.resting.size + this.dismissed.size;
  }

  get hasBenched(): boolean {
    if (!this.resting.size && this.#benched.length) this.#benched = []; // They have all left.
    return this.#benched.length > 0;
  }

  bench(call: PacedCall): void {
    call.waitIn(this.resting);
    this.#benched.push(call);
  }

  /** Makes the calls ready that have been benched longest. */
  recall(count: number): void {
    for (const call of this.#benched.splice(0, count)) call.waitIn(this.ready);
  }

  dismissAll(): void {
    this.#benched = [];
    for (const queue of [this.ready, this.unjudged, this.resting]) {
      while (queue.head) queue.head.waitIn(this.dismissed);
    }
  }
}
