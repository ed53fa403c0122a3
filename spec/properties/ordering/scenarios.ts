import fc from 'fast-check';
import { between, listOf, optional, record, weighted } from '../check';

export const MODES = ['orderedMerge', 'failFastOrdered', 'settleEach', 'settleEach by completion'] as const;

const task = record({
  // An `abortable` promise rejects when its signal aborts, as `fetch` does. An `eager` one is itself the input.
  kind: weighted({ observable: 12, promise: 2, abortable: 1, eager: 3, throwing: 1 }),
  // What it does as it starts. The steps do the rest.
  values: between(0, 2),
  end: weighted({ later: 10, complete: 5, fail: 1 }),
  readsSignal: fc.boolean(),
});

const step = record({
  action: weighted({
    push: 20,
    emit: 12,
    complete: 16,
    fail: 6,
    limit: 6,
    endSource: 1,
    failSource: 1,
    failLimit: 1,
    leave: 1,
  }),
  // The new limit, or which of the unfinished tasks it happens to.
  n: fc.constantFrom(0, 0, 1, 2, 3, 4),
});

/** `hooks` are the kinds of event from inside which a step may be taken. */
export const scenarios = (mode: (typeof MODES)[number], hooks: string[]) =>
  record({
    mode: fc.constant(mode),
    form: fc.constantFrom('project', 'tasks'),
    feed: weighted({ subject: 3, burst: 1, array: 1, iterator: 1, asyncIterator: 2 }),
    // How a source that needs no steps ends.
    sourceFails: fc.boolean(),
    concurrency: fc.constantFrom(1, 1, 2, 2, 3, 4, Infinity),
    limit: weighted({ fixed: 2, live: 2, late: 1 }),
    maxAhead: optional(between(1, 5)),
    maxQueued: fc.option(between(1, 4), { nil: undefined, freq: 2 }),
    tasks: listOf(task, 10),
    steps: listOf(step, 30),
    reactions: listOf(record({ on: fc.constantFrom(...hooks), nth: between(0, 3), step }), 3 + 3 * hooks.length),
    // Whether whatever is left is then run to its end, before the subscriber leaves.
    finishes: fc.boolean(),
  }).map((scenario) => (overflowIsOpen(scenario) ? { ...scenario, maxQueued: undefined } : scenario));

/**
 * Whether a task still counts against `maxAhead` during the notification of its last value is left open. It shows only
 * in whether an input pushed from inside that notification overflows a full queue.
 */
const overflowIsOpen = ({ maxAhead, reactions }) => maxAhead && reactions.some(({ step }) => step.action === 'push');

export type Scenario = ReturnType<typeof scenarios> extends fc.Arbitrary<infer S> ? S : never;
