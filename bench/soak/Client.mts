import { defer, finalize, tap, type Observable } from 'rxjs';
import {
  circuitBreak,
  CircuitBreaker,
  CircuitOpenError,
  fetchJson,
  fromInputs,
  isTransient,
  orderedMerge,
  retryBackoff,
  serializeError,
} from 'rxjs-steady';
import { seededRandom } from 'rxjs-steady/testing';
import { Tally } from './Tally.mts';

export const CONCURRENCY = 32;
/** On a busy machine a sound request can take longer than this too. It is then retried like any other. */
const TIMEOUT = 300;

interface Item {
  readonly id: number;
}

/** The pipeline under test, with counters around it. */
export class Client {
  readonly breaker = new CircuitBreaker({ failureThreshold: 8, resetTimeout: 25, halfOpenProbes: 2 });
  /** The errors that were retried, by name and status. */
  readonly retried = new Tally();
  successes = 0;
  running = 0;
  mostRunning = 0;
  readonly #url: string;
  readonly #random: () => number;

  constructor(url: string, seed: number) {
    this.#url = url;
    this.#random = seededRandom(seed);
  }

  loadAll(ids: AsyncIterable<number>, signal: AbortSignal): Observable<Item> {
    return fromInputs(ids).pipe(orderedMerge((id) => this.#load(id, signal), CONCURRENCY));
  }

  #load(id: number, signal: AbortSignal): Observable<Item> {
    return this.#counted(fetchJson<Item>(this.#url + id, { timeout: TIMEOUT, signal })).pipe(
      // Half of the inputs wait at an open breaker, and half are refused and come back.
      circuitBreak(this.breaker, { whenOpen: id % 2 ? 'wait' : 'fail' }),
      retryBackoff({
        maxRetries: 1000,
        initialInterval: 5,
        maxInterval: 100,
        random: this.#random,
        // A refusal is not transient, since a caller usually wants to fail fast. A batch wants to go on.
        shouldRetry: (error) => isTransient(error) || error instanceof CircuitOpenError,
        onRetry: ({ error }) => this.retried.add(labelOf(error)),
      }),
    );
  }

  #counted(request: Observable<Item>): Observable<Item> {
    return defer(() => {
      this.mostRunning = Math.max(this.mostRunning, ++this.running);
      return request.pipe(
        tap(() => this.successes++),
        finalize(() => this.running--),
      );
    });
  }
}

function labelOf(error: unknown): string {
  const { name, status } = serializeError(error);
  return status ? `${name} ${status}` : name;
}
