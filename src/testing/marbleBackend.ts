import { defer, isObservable, tap, type Observable } from 'rxjs';
import { checkFunction, checkOptions, refuse } from '../util/check';
import { attempts } from './attempts';
import { frameClockOf } from './frameClockOf';

/** A marble string, whose letters are its values, or a `cold` observable for other values and errors. */
export type Marble<T = string> = string | Observable<T>;

/** What `TestScheduler.run` hands to a test, or `{ cold }` with the function of a library such as jasmine-marbles. */
interface ColdMaker {
  readonly cold: <T>(marbles: string) => Observable<T>;
}

/** One subscription to a URL. Its times are frames. */
export interface MarbleRequest {
  readonly url: string;
  readonly start: number;
  /** `undefined` while it is pending. */
  readonly end: number | undefined;
  readonly outcome: 'pending' | 'completed' | 'failed' | 'cancelled';
}

export interface MarbleBackend<T = string> {
  /** A cold request. It throws a `RangeError` for a URL that has no route. It needs no `this`. */
  readonly get: (url: string) => Observable<T>;
  /** Every request so far, in the order in which they started. Read it after `flush()`. */
  readonly requests: readonly MarbleRequest[];
  /** The most requests that were pending at once. */
  readonly peakConcurrency: number;
}

/**
 * A server made of marbles, for use inside `TestScheduler.run` or with jasmine-marbles.
 *
 * @param routes - For each URL a marble, or a list of marbles, one an attempt. The last repeats.
 * @example
 * const backend = marbleBackend(helpers, { '/1': '---a|', '/2': ['-#', '-b|'] });
 */
export function marbleBackend<T = string>(
  helpers: ColdMaker,
  routes: Readonly<Record<string, Marble<T> | readonly Marble<T>[]>>,
): MarbleBackend<T> {
  checkFunction('marbleBackend', 'helpers.cold', (helpers as Partial<ColdMaker> | undefined)?.cold);
  checkOptions('marbleBackend', routes, 'routes');
  const responses = new Map(Object.entries(routes).map(([url, route]) => [url, toResponse(helpers, url, route)]));
  const clock = frameClockOf(helpers.cold('-'));
  const requests: MarbleRequest[] = [];
  let pending = 0;
  let peak = 0;

  function send(url: string, response: Observable<T>): Observable<T> {
    const start = clock.now();
    const place = requests.push({ url, start, end: undefined, outcome: 'pending' }) - 1;
    peak = Math.max(peak, ++pending);
    const endAs = (outcome: MarbleRequest['outcome']) => (): void => {
      requests[place] = { url, start, end: clock.now(), outcome };
      pending--;
    };
    return response.pipe(
      tap({ complete: endAs('completed'), error: endAs('failed'), unsubscribe: endAs('cancelled') }),
    );
  }

  return {
    get: (url) => {
      const response = responses.get(url);
      if (!response) refuse('marbleBackend', 'url', `one of ${JSON.stringify([...responses.keys()])}`, url, RangeError);
      return defer(() => send(url, response));
    },
    requests,
    get peakConcurrency() {
      return peak;
    },
  };
}

function toResponse<T>(helpers: ColdMaker, url: string, route: Marble<T> | readonly Marble<T>[]): Observable<T> {
  const marbles = ([] as Marble<T>[]).concat(route);
  if (!marbles.length || !marbles.every((marble) => typeof marble === 'string' || isObservable(marble))) {
    refuse('marbleBackend', `the route ${JSON.stringify(url)}`, 'a marble or a list of marbles', route);
  }
  return attempts(...marbles.map((marble) => (typeof marble === 'string' ? helpers.cold<T>(marble) : marble)));
}
