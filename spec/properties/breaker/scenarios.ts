import fc from 'fast-check';
import { between, listOf, optional, record, weighted } from '../check';

const rule = fc.oneof(
  record({ failureThreshold: between(1, 3) }),
  record({
    failureRate: record({
      threshold: fc.constantFrom(0.25, 0.5, 1),
      window: fc.constantFrom(10, 20, 50),
      minimumCalls: between(1, 4),
    }),
  }),
);

const timing = record({
  resetTimeout: between(1, 12),
  // Whether `resetTimeout` is given as a function, which multiplies it by the times opened in a row.
  grows: fc.boolean(),
  halfOpenProbes: between(1, 3),
  probeTimeout: between(1, 15),
  openOnRetryAfter: fc.boolean(),
});

/** How a call can go on. The first two are values, of which only `match` passes `isSuccess`. */
const OUTCOMES = { match: 2, other: 1, complete: 3, fail: 6, throttle: 1, notFound: 1 };

const call = record({
  action: fc.constant('call'),
  waits: fc.boolean(),
  picky: fc.boolean(),
  // What it does as soon as it is let in.
  atOnce: optional(weighted(OUTCOMES)),
});

/** `n` says which of the unfinished calls it happens to. */
const progress = record({ action: weighted({ ...OUTCOMES, cancel: 4 }), n: between(0, 5) });
const time = record({ action: weighted({ wait: 9, setClockBack: 1 }), ms: between(0, 15) });
const control = record({ action: weighted({ isolate: 1, reset: 2, watch: 3, unwatch: 2 }) });

const command = fc.oneof(
  { arbitrary: call, weight: 5 },
  { arbitrary: progress, weight: 5 },
  { arbitrary: time, weight: 3 },
  { arbitrary: control, weight: 1 },
);

export const settings = fc.tuple(rule, timing).map(([rule, timing]) => ({ ...rule, ...timing }));

/** Reading a breaker must not be what keeps it right, so it is read only after the commands that say so. */
export const commands = listOf(fc.tuple(command, fc.boolean()), 60);

/** The `Retry-After` of a throttled call. */
export const THROTTLE_MS = 8;
