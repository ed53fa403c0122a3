import type { Clock } from './SteadyClock';

/** Decides when a closed breaker opens. */
export interface FailureCounter {
  record(isFailure: boolean): void;
  failures(): number;
  isOverLimit(): boolean;
}

export interface FailureRate {
  /** The share of calls, above 0 and up to 1, that must have failed. */
  threshold: number;
  /** The ms for which a call counts. */
  window: number;
  /** The fewest calls in the window on which it may open. */
  minimumCalls: number;
}

export function countConsecutive(threshold: number): FailureCounter {
  let failures = 0;
  return {
    record: (isFailure) => (failures = isFailure ? failures + 1 : 0),
    failures: () => failures,
    isOverLimit: () => failures >= threshold,
  };
}

const BUCKETS = 10;

/** Keeps one bucket for each tenth of the window, so a call counts for between 0.9 and 1 window. */
export function countInWindow({ threshold, window, minimumCalls }: FailureRate, clock: Clock): FailureCounter {
  const buckets: { id: number; calls: number; failures: number }[] = [];
  const currentId = (): number => Math.floor((clock.now() * BUCKETS) / window);
  const total = (key: 'calls' | 'failures'): number => {
    const expiredId = currentId() - BUCKETS;
    return buckets.reduce((sum, bucket) => (bucket.id > expiredId ? sum + bucket[key] : sum), 0);
  };
  return {
    record(isFailure) {
      const id = currentId();
      let bucket = buckets[id % BUCKETS];
      if (bucket?.id !== id) bucket = buckets[id % BUCKETS] = { id, calls: 0, failures: 0 };
      bucket.calls++;
      if (isFailure) bucket.failures++;
    },
    failures: () => total('failures'),
    isOverLimit() {
      const calls = total('calls');
      return calls >= minimumCalls && total('failures') / calls >= threshold;
    },
  };
}
