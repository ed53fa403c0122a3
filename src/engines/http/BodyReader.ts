import { noop } from 'rxjs';

/** The most that is read of the body of a failure, and the most time that it may take. */
export const ERROR_BODY_BYTES = 65_536;
export const ERROR_BODY_MS = 1000;

/** Collects the bytes of a response, up to a limit. It can be stopped at any point and keeps what has come. */
export class BodyReader {
  readonly #response: Response;
  readonly #reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  readonly #chunks: Uint8Array[] = [];
  #size = 0;

  constructor(response: Response) {
    this.#response = response;
    this.#reader = response.body?.getReader?.();
  }

  /** Reads to the end and gives true, or stops as soon as it is past `limit` and gives false. */
  async read(limit: number): Promise<boolean> {
    const reader = this.#reader;
    // An empty body has no stream, and neither has any body in React Native.
    if (!reader) this.#add(new Uint8Array(await this.#response.arrayBuffer()));
    while (reader && this.#size <= limit) {
      const { done, value } = await reader.read();
      if (done) break;
      this.#add(value);
    }
    return this.#size <= limit;
  }

  cancel(): void {
    this.#reader?.cancel().catch(noop);
  }

  bytes(): Uint8Array {
    if (this.#chunks.length === 1) return this.#chunks[0]!;
    const bytes = new Uint8Array(this.#size);
    let offset = 0;
    for (const chunk of this.#chunks) {
      bytes.set(chunk, offset);
      offset += chunk.length;
    }
    return bytes;
  }

  #add(chunk: Uint8Array): void {
    this.#chunks.push(chunk);
    this.#size += chunk.length;
  }
}
