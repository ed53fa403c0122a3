import { shortDelay, stretchedDelay } from '../../src/engines/pacing/blame/backoff';
import type { History } from '../../src/engines/pacing/blame/History';
import { repeat } from './fixtures';

const stretched = (ownFailures: number, span: number, chance = 0) =>
  stretchedDelay({ ownFailures, chance } as History, span);

const sumOfSeven = (delayAfter: (failures: number) => number) =>
  repeat(7, (index) => delayAfter(index + 1)).reduce((sum, delay) => sum + delay);

describe('shortDelay', () => {
  it('starts short, and doubles up to a few seconds', () => {
    expect([1, 2, 3, 8, 5000].map((failures) => shortDelay(failures, 0))).toEqual([25, 50, 100, 3000, 3000]);
  });

  it('loses up to half by chance, so that seven take about 2.4 s', () => {
    expect(shortDelay(3, 1)).toBe(shortDelay(3, 0) / 2);
    expect(sumOfSeven((failures) => shortDelay(failures, 0.5)) / 1000).toBeCloseTo(2.4, 1);
  });
});

describe('stretchedDelay', () => {
  it('starts short, and grows with each failure', () => {
    const delays = repeat(7, (index) => stretched(index + 1, 120_000));
    expect(delays[0]).toBeLessThan(50);
    expect(delays).toEqual([...new Set(delays)].sort((a, b) => a - b));
  });

  it('covers the span in seven retries, less a tenth at most by chance', () => {
    const covered = (chance: number) => sumOfSeven((failures) => stretched(failures, 30_000, chance)) / 30_000;
    expect(covered(0)).toBeCloseTo(1);
    expect(covered(1)).toBeCloseTo(0.9);
  });

  it('covers two minutes at most, however great the patience', () => {
    expect(stretched(7, Infinity)).toBe(stretched(7, 120_000));
  });

  it('is the longest short delay once the span is covered', () => {
    expect(stretched(8, 120_000)).toBe(shortDelay(100, 0));
  });
});
