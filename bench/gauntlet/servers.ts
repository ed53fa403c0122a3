/** When a simulated server has room. Times are ms since the play began, and never go back. */
export interface Server {
  /** The ms until it would take a request for this input: 0 if it would now. */
  wait(time: number, input: number): number;
  /** It takes a request, whose answer will have arrived at `end`. */
  take?(time: number, end: number, input: number): void;
  /** It has turned a request away, and may punish the client for that. */
  refuse?(time: number, input: number): void;
  /** What it would announce of its quota. */
  quota?(time: number, input: number): Quota | undefined;
}

export interface Quota {
  readonly limit: number;
  readonly remaining: number;
  /** In ms. */
  readonly resetIn: number;
}

/** What a request for an input counts for against a limit. */
export type CostOf = (input: number) => number;

/** Keeps the rounding of floats from leaving a wait that is too small to move the clock. */
const EPSILON = 1e-6;
export const until = (then: number, time: number): number => (then - time > EPSILON ? then - time : 0);

export const healthy = (): Server => ({ wait: () => 0 });

/** @param age - How long the first window has been open when the play begins. */
export function fixedWindows(limitAt: (time: number) => number, length: number, age: number): Server {
  let end = length - age;
  let limit = limitAt(0);
  let taken = 0;
  return {
    wait(time) {
      for (; !until(end, time); end += length) [limit, taken] = [limitAt(end), 0];
      return taken < limit ? 0 : end - time;
    },
    take: () => void taken++,
    quota: (time) => ({ limit, remaining: limit - taken, resetIn: end - time }),
  };
}

/** Its quota is reset when the oldest request leaves the window. */
export function slidingWindow(limit: number, length: number): Server {
  const taken: number[] = [];
  let oldest = 0;
  return {
    wait: (time) => until((taken[taken.length - limit] ?? -Infinity) + length, time),
    take: (time) => void taken.push(time),
    quota(time) {
      while (!until(taken[oldest]! + length, time)) oldest++;
      return { limit, remaining: limit - (taken.length - oldest), resetIn: taken[oldest]! + length - time };
    },
  };
}

/** A token bucket, which is full when the play begins. Its quota is reset when it is full again. */
export function bucket(perSecond: number, burst: number, costOf: CostOf = () => 1): Server {
  const gap = 1000 / perSecond;
  let fullAt = 0;
  return {
    wait: (time, input) => until(fullAt - (burst - costOf(input)) * gap, time),
    take: (time, _, input) => void (fullAt = Math.max(fullAt, time) + costOf(input) * gap),
    quota: (time) => ({
      limit: burst,
      remaining: Math.floor(burst - (fullAt - time) / gap + EPSILON),
      resetIn: fullAt - time,
    }),
  };
}

/** At most `count` requests at once. */
export function seats(count: number): Server {
  const ends: number[] = new Array<number>(count).fill(0);
  let soonest = 0;
  return {
    wait: (time) => until(ends[soonest]!, time),
    take(_, end) {
      ends[soonest] = end;
      soonest = ends.indexOf(Math.min(...ends));
    },
  };
}

/** Has room when each of the parts has. It announces the quota of the first. */
export const together = (...parts: Server[]): Server => ({
  wait: (time, input) => Math.max(...parts.map((part) => part.wait(time, input))),
  take: (time, end, input) => parts.forEach((part) => part.take?.(time, end, input)),
  quota: (time, input) => parts[0]!.quota?.(time, input),
});

/** A limit of its own for each route. The inputs take the routes in turn. */
export function forEachRoute(routes: Server[]): Server {
  const of = (input: number): Server => routes[input % routes.length]!;
  return {
    wait: (time, input) => of(input).wait(time, input),
    take: (time, end, input) => of(input).take?.(time, end, input),
    quota: (time, input) => of(input).quota?.(time, input),
  };
}

/** A request that is refused counts against the limit, until the client is `mostDebt` ms behind. */
export const countingRefusals = (server: Server, mostDebt: number): Server => ({
  ...server,
  refuse: (time, input) => void (server.wait(time, input) < mostDebt && server.take?.(time, time, input)),
});

/** A refusal blocks the client for `length` ms. If it `isProlonged`, each request during the block starts it again. */
export function blocking(server: Server, length: number, isProlonged: boolean): Server {
  let end = 0;
  return {
    ...server,
    wait: (time, input) => Math.max(until(end, time), server.wait(time, input)),
    refuse: (time) => void ((isProlonged || !until(end, time)) && (end = time + length)),
  };
}
