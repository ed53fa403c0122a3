import type { EvenRate } from '../../src/engines/pacing/pace/EvenRate';
import { RateSearch } from '../../src/engines/pacing/pace/RateSearch';
import { repeat, trafficWith } from './fixtures';

const RATE = 0.01;

/** A search that has settled, so that no streak of under 100 calls is telling. */
function searchWith({ refusals = 0, calls = 0, latency = 100 } = {}) {
  const search = new RateSearch(trafficWith({ latency }));
  search.startUnder(RATE, 0);
  search.credit.spend(refusals);
  search.credit.earn(calls);
  return search;
}

/** The share by which it grows over so many calls, each sent in its turn. */
function growthOf(limit: EvenRate, calls = 1) {
  repeat(calls, () => limit.onSend(limit.opensAt()));
  return limit.rate / limit.firstRate - 1;
}

describe('RateSearch', () => {
  it('grows a rate as the credit allows, and so faster and faster while none is refused', () => {
    const search = searchWith();
    expect(growthOf(search.holdTo(RATE, 0))).toBeCloseTo(search.credit.growth, 9);
    const [first, second] = repeat(2, () => growthOf(search.holdTo(RATE, 0), 50));
    expect(second).toBeGreaterThan(first * 1.5);
  });

  it('starts at a guess, and grows quickly whatever the debt was', () => {
    const limit = searchWith({ refusals: 3 }).guess(RATE, 500);
    expect([limit.rate, limit.opensAt()]).toEqual([RATE, 600]);
    expect(growthOf(limit)).toBeGreaterThan(0.02);
  });

  it('starts just under a goodput that was measured, and grows slowly whatever the savings were', () => {
    const limit = searchWith({ calls: 1000 }).startUnder(RATE, 0);
    expect(limit.rate / RATE).toBeCloseTo(0.92);
    expect(growthOf(limit)).toBeLessThan(0.005);
  });

  it('grows no faster than refusals can catch up, which is slower with more calls in flight', () => {
    const growthWith = (inFlight: number) => growthOf(searchWith({ calls: 1000 }).holdTo(inFlight / 100, 0));
    expect(growthWith(100)).toBeLessThan(growthWith(10));
    expect(growthWith(100)).toBeGreaterThan(0);
    expect(1 / growthWith(100) - 1 / growthWith(10)).toBeCloseTo(7 * 90);
    expect(growthWith(1)).toBeLessThan(1 / 7);
  });

  describe('on a streak far longer than usual', () => {
    /** The growth with one call, after so many with no refusal. */
    function growthAfter(calls: number, search: RateSearch, rate = RATE) {
      growthOf(search.holdTo(rate, 0), calls);
      return growthOf(search.holdTo(rate, 0));
    }

    it('grows a slow rate quickly, though it is in debt', () => {
      expect(growthAfter(100, searchWith({ refusals: 9 }))).toBeLessThan(0.001);
      expect(growthAfter(110, searchWith({ refusals: 9 }))).toBeGreaterThan(0.03);
    });

    it('never slows a rate that its credit grows faster', () => {
      const [before, onStreak] = [0, 110].map((calls) => growthAfter(calls, searchWith({ calls: 1000 }), 1));
      expect(onStreak).toBe(before);
    });

    it('is brought to an end by a cut', () => {
      const search = searchWith({ refusals: 9 });
      growthAfter(110, search);
      search.cut(RATE, RATE, 1000);
      expect(growthAfter(0, search)).toBeLessThan(0.001);
    });

    it('needs a longer one after a dear pause, if the rate is sure', () => {
      const growthWith = (isRateSure: boolean) => {
        const search = searchWith({ refusals: 9 });
        search.payForPause(20, isRateSure);
        return growthAfter(110, search);
      };
      expect(growthWith(true)).toBeLessThan(0.001);
      expect(growthWith(false)).toBeGreaterThan(0.03);
    });

    it('still finds one in the end after such a pause', () => {
      const search = searchWith({ refusals: 9 });
      search.payForPause(20, true);
      expect(growthAfter(310, search)).toBeGreaterThan(0.03);
    });
  });

  it('cuts a little even if the goodput kept up', () => {
    expect(searchWith().cut(RATE, RATE, 50) / RATE).toBeCloseTo(0.92);
    expect(searchWith().cut(RATE, RATE * 5, 50) / RATE).toBeCloseTo(0.92);
  });

  it('cuts to between the goodput and the rate, nearer to the goodput, and more boldly with credit', () => {
    const placeOf = (search: RateSearch) => {
      const guess = search.cut(RATE, RATE * 0.7, 50) / searchWith().cut(RATE, RATE, 50);
      return 1 - Math.log(guess) / Math.log(0.7);
    };
    const [inDebt, even, inCredit] = [{ refusals: 9 }, {}, { calls: 1000 }].map(searchWith).map(placeOf);
    expect(inDebt).toBeGreaterThan(0);
    expect(even).toBeGreaterThan(inDebt);
    expect(inCredit).toBeGreaterThan(even);
    expect(inCredit).toBeLessThan(0.5);
  });

  it('cuts by little more than half at once, however low the goodput', () => {
    expect(searchWith().cut(RATE, 1e-12, 50) / RATE).toBeCloseTo(0.46);
  });

  it('grows faster under the goodput that it is used to, but not for a mere cut', () => {
    const growthAt = (share: number) => {
      const search = searchWith();
      const next = search.cut(RATE, RATE, 1000);
      return growthOf(search.holdTo(next * share, 0)) / growthOf(searchWith().holdTo(RATE, 0));
    };
    expect(growthAt(1)).toBeCloseTo(1);
    expect(growthAt(0.5)).toBeGreaterThan(4);
  });

  it('pays for a pause by the calls that could have gone in it, though less than for their refusals', () => {
    const growthAfter = (calls: number, isRateSure = false) => {
      const search = searchWith();
      search.payForPause(calls, isRateSure);
      return search.credit.growth;
    };
    expect(growthAfter(2)).toBeLessThan(growthAfter(1));
    expect(growthAfter(2)).toBeGreaterThan(searchWith({ refusals: 1 }).credit.growth);
    expect(growthAfter(1000, true)).toBeLessThan(growthAfter(1000));
  });
});
