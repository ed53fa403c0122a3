import { Patience } from '../../src/engines/pacing/pause/Patience';
import { HOUR, MINUTE, SECOND } from './setbacks';

const of = (patience: number) => new Patience({ patience, maxWait: undefined }, 0);

describe('Patience', () => {
  it('is put off by a short idle time, and made whole by one as long as itself', () => {
    const leftAfter = (idle: number) => {
      const patience = of(MINUTE);
      patience.skip(idle, 50 * SECOND + idle);
      return patience.deadline - (50 * SECOND + idle);
    };
    expect([MINUTE - 1, MINUTE].map(leftAfter)).toEqual([10 * SECOND, MINUTE]);
  });

  it('makes room for the probe after a stated wait that ends with it, but only once', () => {
    const patience = of(MINUTE);
    patience.allow(MINUTE, MINUTE);
    const { deadline } = patience;
    patience.allow(deadline - MINUTE, deadline);
    expect([deadline > MINUTE, patience.deadline]).toEqual([true, deadline]);
  });

  it('gives a machine that has slept through it a moment to wake, but only once', () => {
    const patience = of(10 * MINUTE);
    expect(patience.isSpent(HOUR)).toBe(false);
    expect(patience.deadline).toBeLessThan(HOUR + MINUTE);
    expect(patience.isSpent(2 * HOUR)).toBe(true);
  });

  it('gives it no longer than itself', () => {
    const patience = of(SECOND);
    expect([HOUR, HOUR + SECOND].map((now) => patience.isSpent(now))).toEqual([false, true]);
  });
});
