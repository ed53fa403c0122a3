const CHUNK_SIZE = 1024;

/** First in, first out. It is kept in chunks, since one long array is copied whenever it grows or is shifted. */
export class Queue<T> {
  size = 0;
  readonly #chunks: (T | undefined)[][] = [];
  /** Where the first item stands in the first chunk. */
  #front = 0;

  push(item: T): void {
    const place = this.#front + this.size++;
    // Most queues stay short, so the first chunk grows as it fills. The others are made at their full size.
    const chunk = (this.#chunks[Math.floor(place / CHUNK_SIZE)] ??= Array<T>(place && CHUNK_SIZE));
    chunk[place % CHUNK_SIZE] = item;
  }

  /** The queue must not be empty. */
  shift(): T {
    const chunk = this.#chunks[0]!;
    const item = chunk[this.#front] as T;
    chunk[this.#front++] = undefined;
    if (!--this.size) {
      this.#front = 0;
    } else if (this.#front === CHUNK_SIZE) {
      this.#front = 0;
      this.#chunks.shift();
    }
    return item;
  }
}
