import { Patience } from '../../src/engines/pacing/pause/Patience';
import { HOUR, MINUTE, SECOND } from './setbacks';

const of = (patience: number) => new Patience({ patience, maxWait: undefined }, 0);

describe('Patience', () => {
  it('is put off by a short idle time, and made whole by one as long as itself', () => {
    const leftAfter = (idle: number) => {
      const patience = of(MINUTE);
      patience.skip(idle, 50 * SECOND + idle);
      return patience.endsAt - (50 * SECOND + idle);
    };
    expect([MINUTE - 1, MINUTE].map(leftAfter)).toEqual([10 * SECOND, MINUTE]);
  });

  it('gives a machine that has slept through it a moment to wake, but only once', () => {
    const patience = of(10 * MINUTE);
    expect(patience.outlastsSleep(50 * MINUTE, HOUR)).toBe(true);
    expect(patience.endsAt).toBeLessThan(HOUR + MINUTE);
    expect(patience.outlastsSleep(50 * MINUTE, 2 * HOUR)).toBe(false);
  });

  it('gives it no longer than itself', () => {
    const patience = of(SECOND);
    patience.outlastsSleep(HOUR - SECOND, HOUR);
    expect(patience.endsAt).toBe(HOUR + SECOND);
  });
});
