import { Quota } from '../../src/engines/pacing/pace/Quota';
import { cycleOf } from './fixtures';

const quotaWith = ({ slack = 0, isTimed = false } = {}) => new Quota(100, 10_000, slack, isTimed);

describe('Quota', () => {
  it('has a rate, but holds no call back', () => {
    expect(quotaWith().rate).toBe(0.01);
    expect(quotaWith().opensAt()).toBe(-Infinity);
  });

  it('begins to probe one small step before the window ends', () => {
    const quota = quotaWith();
    expect(quota.probeGap).toBeLessThan(quota.period / 10);
    expect(quota.firstProbeAt(cycleOf(100, 5000))).toBeCloseTo(15_000 - quota.probeGap);
  });

  it('waits beyond the end if it has slack', () => {
    expect(quotaWith({ slack: 0.1 }).firstProbeAt(cycleOf(100, 5000))).toBeCloseTo(16_000);
  });

  it('foretells the end only if the refusal came about where it was expected', () => {
    const isForetold = (accepted: number) => quotaWith().firstProbeAt(cycleOf(accepted)) > -Infinity;
    expect([97, 98, 102, 103].map(isForetold)).toEqual([false, true, true, false]);
  });

  it('sends the call that will be refused at once, if waits are not stated', () => {
    expect(quotaWith().overrunAt(cycleOf(100, 5300), 6700, 80)).toBe(6700);
  });

  it('otherwise sends it a round trip after the next whole second of the window', () => {
    expect(quotaWith({ isTimed: true }).overrunAt(cycleOf(100, 5300), 6700, 80)).toBe(7380);
  });
});
