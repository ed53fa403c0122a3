import type { Pacer } from 'rxjs-steady';

/** A request that keeps its turn. */
export interface Place {
  readonly route: string;
  /** Whether it is running, or has failed in a way that looks like a broken path. */
  mayBePassed: boolean;
}

/** These say "broken", where a status such as 429 or 503 may say "too fast". 0 is a failed connection. */
const BROKEN: readonly unknown[] = [0, 500, 502, 504];

/**
 * The requests to one origin that keep their turn, by which it is known whether a new one may go ahead of them.
 *
 * A paused pacer probes with its oldest request. If a dozen paths are broken, it would try them all, ever more slowly,
 * before a request for a path that is well. So that one goes first. It passes none of its own route, none that is yet
 * to be sent, and none that may be waiting its turn under a limit, which would then run out of time.
 */
export class Line {
  readonly #pacer: Pacer;
  readonly #places = new Set<Place>();
  /** A batch adds a request after each success, and must not overtake its own retries. */
  #wasLastASuccess: boolean | undefined;

  constructor(pacer: Pacer) {
    this.#pacer = pacer;
  }

  /** Gives whether the request goes ahead. If not, it is in the line until it leaves. */
  arrive(place: Place): boolean {
    const goesAhead = !this.#wasLastASuccess && this.#pacer.state === 'paused' && this.#mayPassAll(place);
    if (!goesAhead) this.#places.add(place);
    return goesAhead;
  }

  onSend(place: Place): void {
    place.mayBePassed = true;
  }

  /** A response may be a refusal too, as GraphQL's are. */
  onResponse(place: Place): void {
    place.mayBePassed = false;
    this.#wasLastASuccess = true;
  }

  onFailure(place: Place, status: unknown): void {
    place.mayBePassed = BROKEN.includes(status);
    this.#wasLastASuccess = false;
  }

  leave(place: Place): void {
    this.#places.delete(place);
  }

  #mayPassAll({ route }: Place): boolean {
    for (const other of this.#places) if (!other.mayBePassed || other.route === route) return false;
    return true;
  }
}
