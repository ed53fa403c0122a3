/** How many tasks beyond the concurrency may wait for a slow head, unless `maxAhead` says otherwise. */
const ROOM_AHEAD = 1024;

/** Counts the tasks of a run, to say how many more may start. */
export class Slots {
  /** It is 0 until its first value is known. */
  concurrency = 0;
  /** It is also the index of the next input. */
  started = 0;
  running = 0;
  delivered = 0;
  /** Values that were delivered to `toAsyncIterable` or to the next ordering operator, and are not yet taken. */
  unread = 0;
  readonly #maxAhead: number | undefined;

  constructor(maxAhead: number | undefined) {
    this.#maxAhead = maxAhead;
  }

  /** True if the run was paused after it began, and has delivered all that it started. */
  isStalled(): boolean {
    return !this.concurrency && this.started > 0 && this.delivered === this.started;
  }

  /** It is below 0 after the concurrency was lowered. */
  freeSlots(): number {
    if (this.unread >= this.concurrency) return 0;
    const maxAhead = this.#maxAhead ?? this.concurrency + ROOM_AHEAD;
    return Math.min(this.concurrency - this.running, maxAhead - (this.started - this.delivered));
  }
}
