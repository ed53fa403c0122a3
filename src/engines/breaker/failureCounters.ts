import type { Clock } from '../../util/steadyClock';

/** Decides when a closed breaker opens. */
export interface FailureCounter {
  /** Gives true if the failures are over the limit. */
  record(isFailure: boolean): boolean;
  failures(): number;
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
    record: (isFailure) => (failures = isFailure ? failures + 1 : 0) >= threshold,
    failures: () => failures,
  };
}

/** Keeps one bucket for each tenth of the window, so a call counts for between 0.9 and 1 window. */
export function countInWindow({ threshold, window, minimumCalls }: FailureRate, now: Clock): FailureCounter {
  let buckets: { tenth: number; calls: number; failures: number }[] = [];

  /** Drops the buckets that have left the window, and gives the current one. */
  const slide = (): (typeof buckets)[number] => {
    const tenth = Math.floor((now() * 10) / window);
    if (buckets[0]?.tenth !== tenth) {
      buckets = [{ tenth, calls: 0, failures: 0 }, ...buckets.filter((bucket) => bucket.tenth > tenth - 10)];
    }
    return buckets[0]!;
  };
  const total = (key: 'calls' | 'failures'): number => buckets.reduce((sum, bucket) => sum + bucket[key], 0);

  return {
    record: (isFailure) => {
      const bucket = slide();
      bucket.calls++;
      if (isFailure) bucket.failures++;
      return total('calls') >= minimumCalls && total('failures') / total('calls') >= threshold;
    },
    failures: () => {
      slide();
      return total('failures');
    },
  };
}
