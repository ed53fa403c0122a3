import { EvenRate } from '../../src/engines/pacing/pace/EvenRate';

/** One call in 100 ms. The last went at 1000. */
const evenRate = (grow = (rate: number) => rate) => new EvenRate(0.01, 1000, grow);

function afterSendAt(now: number, grow?: (rate: number) => number) {
  const limit = evenRate(grow);
  limit.onSend(now);
  return limit;
}

const double = (rate: number) => rate * 2;

describe('EvenRate', () => {
  it('spaces calls evenly', () => {
    expect(evenRate().opensAt()).toBe(1100);
    expect(afterSendAt(1100).opensAt()).toBe(1200);
  });

  it('does not put the next call off for a timer that was a little late', () => {
    expect(afterSendAt(1102).opensAt()).toBe(1200);
  });

  it('saves up no burst while it goes unused', () => {
    expect(afterSendAt(9000).opensAt()).toBe(9098);
  });

  it('grows with a call that goes in its turn, and remembers where it began', () => {
    expect(afterSendAt(1100, double)).toMatchObject({ rate: 0.02, firstRate: 0.01 });
  });

  it('does not grow once a whole gap has gone unused', () => {
    expect(afterSendAt(1201, double).rate).toBe(0.02);
    expect(afterSendAt(1202, double).rate).toBe(0.01);
  });
});
