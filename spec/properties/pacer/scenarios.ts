import fc from 'fast-check';
import { between, listOf, optional, record, weighted } from '../check';

/** Times of every size, from the same ms to a minute. */
const time = fc.oneof(between(0, 3), between(0, 300), between(0, 3000), between(0, 60_000));

/** How the server behaves for a while. `size` is its limit, or for `flaky` one less than how often it fails. */
const phase = record({
  ms: time,
  mood: weighted({ well: 2, rateLimited: 3, fewSeats: 2, away: 4, flaky: 2 }),
  size: between(1, 5),
  // 'refused' is a connection that was never made, and 'cut' one that broke.
  failure: fc.constantFrom(429, 429, 503, 503, 500, 502, 'refused', 'cut'),
  statedWait: optional(time),
});

const call = record({
  at: time,
  method: weighted({ GET: 3, POST: 1 }),
  // What happens to it if the server would have taken it.
  fate: weighted({ fine: 12, empty: 1, doomed: 1, notFound: 1, cutAfterValue: 1, slowAtFirst: 1 }),
  latency: fc.oneof(fc.constant(0), between(1, 200), between(1, 200)),
  leavesAfter: fc.option(time, { nil: undefined, freq: 2 }).map((ms) => (ms! % 2 ? ms : undefined)),
  // Whether it emits `'sent'` at once, as Angular's client does, and so needs `isSuccess`.
  announces: fc.boolean(),
  options: record({
    cost: optional(between(0, 3)),
    priority: optional(between(-1, 1)),
    maxRetries: optional(between(0, 3)),
    idempotent: optional(fc.boolean()),
  }),
});

export const scenarios = record({
  options: record({
    rate: listOf(record({ limit: between(3, 10), interval: between(1, 3000) }), 2),
    concurrency: optional(between(1, 6)),
    maxQueued: optional(between(0, 40)),
    patience: fc.constantFrom(undefined, 0, 300, 5000, 20_000),
  }),
  seed: between(0, 1000),
  // The last phase never ends.
  phases: fc.array(phase, { minLength: 1, maxLength: 5 }),
  calls: listOf(call, 25),
  resets: fc.oneof(fc.constant([]), listOf(time, 2)),
  watch: optional(record({ at: time, ms: optional(time) })),
});

/** Where nothing excuses a loss: the server is well in the end, and no call gives up or is beyond help. */
export const winnableScenarios = scenarios.map(({ options, phases, calls, ...rest }) => ({
  ...rest,
  options: { ...options, patience: Infinity, maxQueued: undefined },
  phases: [...phases, { mood: 'well' }],
  calls: calls.map((call) => ({
    ...call,
    fate: call.fate === 'slowAtFirst' ? call.fate : 'fine',
    leavesAfter: undefined,
    options: { ...call.options, maxRetries: Infinity, idempotent: true },
  })),
}));
