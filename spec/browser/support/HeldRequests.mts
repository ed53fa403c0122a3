import type { Wait } from '../../../examples/angular/server/api.mts';
import { eventually } from './eventually.mts';

/**
 * Takes the place of the book server's delays: each request for the book is held until a test releases it.
 * A request is named by its path under /api/chapters: `3`, `3/note` or `3/likes`.
 */
export class HeldRequests {
  #log: { name: string; state: 'held' | 'released' | 'aborted'; release(): void }[] = [];

  readonly wait: Wait = ({ url, signal }) =>
    new Promise((resolve, reject) => {
      if (!url.pathname.startsWith('/api/chapters/')) return resolve();
      const name = url.pathname.replace('/api/chapters/', '');
      const entry = { name, state: 'held' as 'held' | 'aborted', release: resolve };
      this.#log.push(entry);
      signal.addEventListener('abort', () => {
        entry.state = 'aborted';
        reject(signal.reason);
      });
    });

  /** These are sorted, since requests that are sent together arrive in any order. */
  readonly received = (): string[] => this.#names();
  readonly held = (): string[] => this.#names('held');
  readonly aborted = (): string[] => this.#names('aborted');

  /** Waits for each request in turn, and lets the server answer it. */
  async release(...names: (number | string)[]): Promise<void> {
    for (const name of names.map(String)) {
      await eventually(() => this.held().find((held) => held === name), name);
      const entry = this.#log.find((entry) => entry.name === name && entry.state === 'held')!;
      entry.state = 'released';
      entry.release();
    }
  }

  forget(): void {
    this.#log = [];
  }

  #names(state?: string): string[] {
    return this.#log.flatMap((entry) => (!state || entry.state === state ? [entry.name] : [])).sort();
  }
}
