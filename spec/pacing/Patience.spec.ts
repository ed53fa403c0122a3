import { Patience } from '../../src/engines/pacing/Patience';

/** It has 20 s, and was started at 1 s. */
function started(ms = 20_000) {
  const patience = new Patience(ms);
  patience.start(1000);
  return patience;
}

describe('Patience', () => {
  it('runs from its first start until it is stopped', () => {
    const patience = started();
    patience.start(5000);
    expect([patience.isSpent(20_999), patience.isSpent(21_000)]).toEqual([false, true]);
    patience.stop();
    expect(patience.deadline).toBe(Infinity);
    patience.start(30_000);
    expect(patience.deadline).toBe(50_000);
  });

  it.each([
    ['gives back a short one', 5000, 31_000 - 5000],
    ['is whole again after one as long as itself', 20_000, 50_000],
  ])('after an idle time, it %s', (_, idle, deadline) => {
    const patience = started();
    patience.skip(idle, 30_000);
    expect(patience.deadline).toBe(deadline);
  });

  it('is not started by an idle time', () => {
    const patience = new Patience(1000);
    patience.skip(5000, 5000);
    expect(patience.deadline).toBe(Infinity);
  });

  it.each([
    ['longer than itself ends it', 20_001, 2000],
    ['that ends well in time changes nothing', 18_000, 21_000],
    ['that ends just in time leaves a second for the probe', 18_500, 21_500],
    ['that ends with it leaves a second too', 19_000, 22_000],
    ['that ends too late changes nothing', 20_000, 21_000],
  ])('a stated wait %s', (_, wait, deadline) => {
    const patience = started();
    patience.meetWait(wait, 2000);
    expect(patience.deadline).toBe(deadline);
  });

  it('is ended by an endless wait, even if it is endless itself', () => {
    const patience = started(Infinity);
    patience.meetWait(Infinity, 2000);
    expect(patience.isSpent(2000)).toBe(true);
  });

  it('leaves that second once in a run, or short waits would stretch it for ever', () => {
    const patience = started();
    patience.meetWait(10_000, 11_000);
    patience.meetWait(900, 21_000);
    expect(patience.deadline).toBe(22_000);
    patience.stop();
    patience.start(30_000);
    patience.meetWait(20_000, 30_000);
    expect(patience.deadline).toBe(51_000);
  });

  it('keeps that second for a wait that needs it', () => {
    const patience = started();
    patience.meetWait(19_000, 1000);
    patience.meetWait(1000, 20_000);
    expect(patience.deadline).toBe(22_000);
  });

  it('takes a timer that is a little late for no sleep', () => {
    expect(started().isSpent(23_000)).toBe(true);
  });

  it.each([
    [20_000, 10_000],
    [3000, 3000],
  ])('of %d ms gives the network %d ms after sleep, once in a run', (ms, grace) => {
    const patience = started(ms);
    for (const wokenAt of [100_000, 300_000]) {
      expect([patience.isSpent(wokenAt), patience.deadline]).toEqual([false, wokenAt + grace]);
      expect(patience.isSpent(wokenAt + 50_000)).toBe(true);
      patience.stop();
      patience.start(200_000);
    }
  });
});
