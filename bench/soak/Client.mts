import { defer, finalize, tap, type Observable } from 'rxjs';
import { fetchJson, fromInputs, orderedMerge, serializeError } from 'rxjs-steady';
import { seededRandom } from 'rxjs-steady/testing';
import type { Guard, MakeGuard } from './guards.mts';
import { Tally } from './Tally.mts';

export const CONCURRENCY = 32;
/** On a busy machine a sound request can take longer than this too. It is then retried like any other. */
const TIMEOUT = 300;

interface Item {
  readonly id: number;
}

/** The pipeline under test, with counters around it. */
export class Client {
  readonly guard: Guard;
  /** The errors that were retried, by name and status. */
  readonly retried = new Tally();
  successes = 0;
  running = 0;
  mostRunning = 0;
  readonly #url: string;

  constructor(url: string, seed: number, makeGuard: MakeGuard, onProbing: () => void) {
    this.#url = url;
    this.guard = makeGuard({
      random: seededRandom(seed),
      onRetry: ({ error }) => this.retried.add(labelOf(error)),
      onProbing,
    });
  }

  loadAll(ids: AsyncIterable<number>, signal: AbortSignal): Observable<Item> {
    return fromInputs(ids).pipe(orderedMerge((id) => this.#load(id, signal), CONCURRENCY));
  }

  #load(id: number, signal: AbortSignal): Observable<Item> {
    return this.#counted(fetchJson<Item>(this.#url + id, { timeout: TIMEOUT, signal })).pipe(this.guard.protect(id));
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
