import { getEventListeners } from 'node:events';
import { Observable } from 'rxjs';

/** What a producer does, all of it synchronously. With no `end` it then stays open. */
export interface Script {
  values?: Iterable<unknown>;
  end?: 'complete' | { error: unknown };
}

export const FAILS: Script = { end: { error: 'error' } };

/** A promise of a script's error, or else of its first value. */
export const promiseOf = ({ values = [], end }: Script) =>
  typeof end === 'object' ? Promise.reject(end.error) : Promise.resolve([...values][0]);

/** The things that an operator or source is given. Each knows whether it has been let go of. */
export class Surroundings {
  /** Stands in for the global scope of a page. */
  readonly page = new EventTarget();
  /** A caller's signal, which outlives the subscription. */
  readonly caller = new AbortController();
  readonly #held = new Set<{ what: string }>();

  /** Everything that is still subscribed to, open, or listened to, and every timer. */
  get leftovers() {
    const listeners = [
      ...getEventListeners(this.caller.signal, 'abort'),
      ...getEventListeners(this.page, 'error'),
      ...getEventListeners(this.page, 'unhandledrejection'),
    ];
    return [
      ...[...this.#held].map(({ what }) => what),
      ...listeners.map(() => 'listener'),
      ...Array(jest.getTimerCount()).fill('timer'),
    ];
  }

  observable({ values = [], end }: Script = {}) {
    return new Observable((subscriber) => {
      subscriber.add(this.#hold('subscription'));
      for (const value of values) {
        subscriber.next(value);
        if (subscriber.closed) return;
      }
      if (end === 'complete') subscriber.complete();
      else if (end) subscriber.error(end.error);
    });
  }

  iterable({ values = [], end }: Script) {
    const hold = () => this.#hold('iterator');
    return {
      *[Symbol.iterator]() {
        const release = hold();
        try {
          yield* values;
          if (typeof end === 'object') throw end.error;
        } finally {
          release();
        }
      },
    };
  }

  asyncIterable(script: Script) {
    const iterable = this.iterable(script);
    return {
      async *[Symbol.asyncIterator]() {
        yield* iterable;
      },
    };
  }

  /** The options of a request that is answered with this body, and that has a timer and a listener to clean up. */
  answering(body = '1', status = 200) {
    return this.#init(async () => new Response(body, { status }));
  }

  /** The same, but the body never ends. */
  stalling(status = 200) {
    return this.#init(async (_, { signal }) => {
      const release = this.#hold('body');
      const start = (body) => signal.addEventListener('abort', () => (release(), body.error(signal.reason)));
      return new Response(new ReadableStream({ start, cancel: release }), { status });
    });
  }

  /** The same, but no answer comes. */
  silent() {
    return this.#init((_, { signal }) => {
      const release = this.#hold('request');
      return new Promise((_, reject) => signal.addEventListener('abort', () => (release(), reject(signal.reason))));
    });
  }

  #init(fetch) {
    return { fetch, signal: this.caller.signal, timeout: 3_600_000 };
  }

  #hold(what: string) {
    const entry = { what };
    this.#held.add(entry);
    return () => void this.#held.delete(entry);
  }
}
