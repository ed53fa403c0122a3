import { FairShare } from '../../src/engines/pacing/pace/FairShare';
import { repeat } from './fixtures';

/** A share that has settled at a goodput of 1. */
function settled() {
  const share = new FairShare();
  share.onCut(1, 1, 10_000, 1);
  return share;
}

function afterCut({ rate = 1, goodput = 1, calls = 10, standing = 1 }) {
  const share = settled();
  share.onCut(rate, goodput, calls, standing);
  return share;
}

/** The share itself, read from the weight at a rate that is under it. */
const rateOf = (share: FairShare) => 0.7 * Math.sqrt(share.weightAt(0.7));

describe('FairShare', () => {
  it('counts a call as one until there has been a cut', () => {
    expect(new FairShare().weightAt(1e-9)).toBe(1);
  });

  it('counts a call as one at its share or above, and as more the further under it the rate is', () => {
    expect([2, 1, 1 / 2, 1 / 3].map((rate) => settled().weightAt(rate))).toEqual([1, 1, 4, 9]);
  });

  it('counts a call as only so many', () => {
    expect(settled().weightAt(1e-9)).toBe(settled().weightAt(0.1));
  });

  it('starts a little above the first goodput', () => {
    const share = new FairShare();
    share.onCut(5, 1, 0, 1);
    expect(rateOf(share)).toBeCloseTo(1.2);
  });

  it('moves further towards a goodput that held for more calls, but never past it', () => {
    const [few, more, many] = [10, 100, 10_000].map((calls) => rateOf(afterCut({ goodput: 2, calls })));
    expect(few).toBeGreaterThan(1);
    expect(more).toBeGreaterThan(few);
    expect(more).toBeLessThan(many);
    expect(many).toBeCloseTo(2);
  });

  it('falls more slowly than it rises', () => {
    const [risen, fallen] = [2, 1 / 2].map((goodput) => rateOf(afterCut({ goodput, calls: 100 })));
    expect(fallen).toBeLessThan(1);
    expect(1 / fallen).toBeLessThan(risen * 0.9);
  });

  it('rises when it is refused soon though deep in debt, since others are at work', () => {
    expect(rateOf(afterCut({ calls: 19, standing: 0.14 }))).toBeGreaterThan(1.1);
    expect(rateOf(afterCut({ calls: 20, standing: 0.14 }))).toBeCloseTo(1);
    expect(rateOf(afterCut({ calls: 19, standing: 0.15 }))).toBeCloseTo(1);
  });

  it('stops rising once a call counts for the most that it can', () => {
    const share = settled();
    repeat(1000, () => share.onCut(1, 1, 0, 0));
    expect(share.weightAt(5)).toBe(1);
  });
});
