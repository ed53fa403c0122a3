import { Credit } from '../../src/engines/pacing/pace/Credit';

/** A credit that was cleared, and has then spent and earned so much. */
function creditAfter({ refusals = 0, calls = 0, isRateSure = undefined as boolean | undefined }) {
  const credit = new Credit();
  credit.clear();
  credit.spend(refusals, isRateSure);
  credit.earn(calls);
  return credit;
}

describe('Credit', () => {
  it('lets a rate grow more slowly the deeper the debt, but never stops it', () => {
    const [none, some, deep] = [0, 1, 1000].map((refusals) => creditAfter({ refusals }).growth);
    expect(some).toBeLessThan(none);
    expect(deep).toBeLessThan(some);
    expect(deep).toBeGreaterThan(0);
  });

  it('more than halves the growth with each refusal', () => {
    expect(creditAfter({ refusals: 1 }).growth).toBeLessThan(creditAfter({}).growth / 2);
  });

  it('earns a refusal in 50 to 100 calls', () => {
    const { growth } = creditAfter({});
    expect(creditAfter({ refusals: 1, calls: 50 }).growth).toBeLessThan(growth);
    expect(creditAfter({ refusals: 1, calls: 100 }).growth).toBeGreaterThan(growth);
  });

  it('saves only so much', () => {
    expect(creditAfter({ calls: 1e9 }).growth).toBe(creditAfter({ calls: 1000 }).growth);
  });

  it('forgives debt beyond a point', () => {
    expect(creditAfter({ refusals: 1e9 }).growth).toBe(creditAfter({ refusals: 4 }).growth);
  });

  it('allows a deeper debt for a rate that is sure', () => {
    const { growth } = creditAfter({ refusals: 1e9, isRateSure: true });
    expect(growth).toBeLessThan(creditAfter({ refusals: 1e9 }).growth);
    expect(growth).toBeGreaterThan(0);
  });

  it('does not forgive that deeper debt at the next refusal', () => {
    const credit = creditAfter({ refusals: 100, isRateSure: true });
    const { growth } = credit;
    credit.spend(1);
    expect(credit.growth).toBe(growth);
  });

  it('has a standing from 0 in debt to 1 with the greatest savings', () => {
    expect(creditAfter({ refusals: 100 }).standing).toBe(0);
    expect(creditAfter({ refusals: 100, isRateSure: true }).standing).toBe(0);
    expect(creditAfter({ calls: 1000 }).standing).toBe(1);
  });

  it('lets a guess grow faster than a rate that was measured, whatever was spent before', () => {
    const credit = creditAfter({ refusals: 100 });
    credit.renew();
    expect(credit.growth).toBe(new Credit().growth);
    expect(credit.growth).toBeGreaterThan(creditAfter({}).growth);
  });
});
