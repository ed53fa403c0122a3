import { answerOf } from '../../util/callbacks';
import { checkNumber } from '../../util/check';
import { LONGEST_TIMER } from '../../util/wait';

export type Jitter = 'full' | 'equal' | 'none';

export interface Backoff {
  readonly initialInterval: number;
  readonly factor: number;
  readonly maxInterval: number;
  readonly backoffDelay: ((n: number, initialInterval: number) => number) | undefined;
  readonly jitter: Jitter;
  readonly random: () => number;
}

/**
 * The wait before a retry, in whole ms.
 *
 * @param n - The number of retries so far.
 * @param minimum - What the server asked for. Jitter comes on top of it, so that its callers do not return together.
 */
export function delayBefore(n: number, minimum: number, backoff: Backoff): number {
  const { jitter, random } = backoff;
  const base = baseDelay(n, backoff);
  if (jitter === 'none') return Math.max(minimum, Math.floor(base));
  const chance = answerOf('retryBackoff', 'random', random());
  checkNumber('retryBackoff', 'the result of random', chance, 0, 1);
  return minimum + Math.floor(base * (jitter === 'full' ? chance : (1 + chance) / 2));
}

function baseDelay(n: number, { initialInterval, factor, maxInterval, backoffDelay }: Backoff): number {
  // The power overflows to Infinity in the end, and 0 × Infinity is NaN.
  const uncapped = backoffDelay
    ? answerOf('retryBackoff', 'backoffDelay', backoffDelay(n, initialInterval))
    : initialInterval && initialInterval * factor ** n;
  checkNumber('retryBackoff', 'the result of backoffDelay', uncapped, 0);
  return Math.min(uncapped, maxInterval, LONGEST_TIMER);
}
