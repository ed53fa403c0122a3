/**
 * When a simulated server has room. Times are ms since the play began, and never go back.
 * A request that is turned away does not count against a limit.
 */
export interface Server {
  /** The ms until it would take a request: 0 if it would now, `Infinity` if never again. */
  wait(time: number): number;
  /** It takes a request, whose answer will have arrived at `end`. */
  take?(time: number, end: number): void;
  /** Tells one outage from the next, of which a client has had no warning. */
  spell?(time: number): number;
}

/** Keeps the rounding of floats from leaving a wait that is too small to move the clock. */
const EPSILON = 1e-6;
const until = (then: number, time: number): number => (then - time > EPSILON ? then - time : 0);

export const healthy = (): Server => ({ wait: () => 0 });

export function outages(...spans: { from: number; to: number }[]): Server {
  return {
    wait: (time) => until(spans.find(({ from, to }) => from <= time && time < to)?.to ?? time, time),
    spell: (time) => spans.filter(({ from }) => from <= time).length,
  };
}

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
  };
}

export function slidingWindow(limit: number, length: number): Server {
  const taken: number[] = [];
  return {
    wait: (time) => until((taken[taken.length - limit] ?? -Infinity) + length, time),
    take: (time) => void taken.push(time),
  };
}

/** A token bucket, which is full when the play begins. */
export function bucket(perSecond: number, burst: number): Server {
  const gap = 1000 / perSecond;
  let fullAt = 0;
  return {
    wait: (time) => until(fullAt - (burst - 1) * gap, time),
    take: (time) => void (fullAt = Math.max(fullAt, time) + gap),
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

/** Has room when each of the parts has. */
export const together = (...parts: Server[]): Server => ({
  wait: (time) => Math.max(...parts.map((part) => part.wait(time))),
  take: (time, end) => parts.forEach((part) => part.take?.(time, end)),
});
