/** How many tasks beyond the concurrency may wait for a slow head, unless `maxAhead` says otherwise. */
const ROOM_AHEAD = 1024;

/** Counts the tasks of a run, to say how many more may start. */
export class Slots {
  /** It is 0 until its first value is known. */
  concurrency = 0;
  running = 0;
  undelivered = 0;
  readonly #maxAhead: number | undefined;

  constructor(maxAhead: number | undefined) {
    this.#maxAhead = maxAhead;
  }

  free(): number {
    const maxAhead = this.#maxAhead ?? this.concurrency + ROOM_AHEAD;
    return Math.max(0, Math.min(this.concurrency - this.running, maxAhead - this.undelivered));
  }
}
