import { CONCURRENCY } from './Client.mts';
import { FAULT_NAMES } from './faults.mts';
import type { Run } from './soak.mts';

const RETRIED = ['NetworkError', 'RequestTimeoutError', 'HttpError 429', 'HttpError 503'];
/** What compiled code and the like may add to the heap. A run of 20,000 thus shows a leak of 100 bytes an input. */
const HEAP_ALLOWANCE = 1_500_000;

/** The first quarter of a run is warm-up, so growth is counted from its end. */
export const heapGrowth = ({ heap }: Run): number => (heap.at(-1) ?? NaN) - (heap[0] ?? NaN);

/** Each thing that must be true of a run, and whether it is. */
export function checksOf(run: Run): Record<string, boolean> {
  const { inputs, server, client, states } = run;
  return {
    'the stream completed': run.errors.length === 0,
    'each input came out once, in order': run.delivered === inputs && run.misplaced === 0,
    'no input was loaded twice': client.successes === inputs,
    [`${CONCURRENCY} requests ran at once, and never more`]: client.mostRunning === CONCURRENCY,
    'the server made every kind of fault': FAULT_NAMES.every((fault) => server.faults.of(fault) > 0),
    'every kind of error was retried': RETRIED.every((label) => client.retried.of(label) > 0),
    ...client.guard.checks(states, client.retried),
    'no request remains': run.openRequests === 0 && client.running === 0,
    'no timer or listener remains': run.timers === 0 && run.listeners === 0,
    'nothing went unhandled': run.unhandled.length === 0,
    'the heap is flat': heapGrowth(run) < HEAP_ALLOWANCE,
  };
}
