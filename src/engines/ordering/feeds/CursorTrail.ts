import { isSameData } from '../../../util/isSameData';

/** A cycle of up to this many cursors is found before any page comes twice. */
const RECENT = 32;

/**
 * Finds a cycle of cursors in constant memory. It keeps the recent ones, and for a longer cycle a landmark that moves
 * whenever the count of cursors has doubled (Brent's algorithm). So it finds any cycle before the walk is three times
 * as long as it was at the first repeat.
 */
export class CursorTrail {
  readonly #recent: unknown[] = [];
  #landmark: unknown;
  #count = 0;
  #nextLandmarkAt = 1;

  /** Adds a cursor. True if it is known to have come before. */
  repeats(cursor: unknown): boolean {
    const isRepeat = isSameData(cursor, this.#landmark) || this.#recent.some((old) => isSameData(cursor, old));
    this.#recent[this.#count++ % RECENT] = cursor;
    if (this.#count === this.#nextLandmarkAt) {
      this.#landmark = cursor;
      this.#nextLandmarkAt *= 2;
    }
    return isRepeat;
  }
}
