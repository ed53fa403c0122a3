import type { Quota } from '../../src/engines/pacing/pace/Quota';
import { Windows } from '../../src/engines/pacing/pace/Windows';
import type { Lesson } from '../../src/engines/pacing/Pause';
import { cycleOf, lessonWith, repeat, sendWith } from './fixtures';

/** Shows it so many calls, then a pause that lasts to the end of the period, and the probe that succeeded. */
function learn(windows: Windows, { size = 100, period = 1000, ...lesson }: Partial<Quota & Lesson> = {}) {
  const probe = sendWith({ at: 5000 + period });
  return windows.learn(lessonWith({ probe, ...lesson }), cycleOf(size + 1, 5000));
}

const stumble = (windows: Windows, quota: Quota, length = 50) => windows.forgives(quota, lessonWith({ length }));

function afterSizes(...sizes: number[]) {
  const windows = new Windows();
  for (const size of sizes) learn(windows, { size });
  return windows;
}

describe('Windows', () => {
  it('measures a window from one resumption to the next, without the probe', () => {
    expect(learn(new Windows(), { size: 100, period: 1000 })).toMatchObject({ size: 100, period: 1000, slack: 0 });
  });

  it('sees no window in a pause that is short, or a small share of the time', () => {
    expect(learn(new Windows(), { isLong: false })).toBeUndefined();
    expect(learn(new Windows(), { length: 249 })).toBeUndefined();
    expect(learn(new Windows(), { length: 250 })).toBeDefined();
  });

  it('sees no window in a call or two', () => {
    expect(learn(new Windows(), { size: 2 })).toBeUndefined();
    expect(learn(new Windows(), { size: 3 })).toBeDefined();
  });

  it('uses small windows up only while the batch may be a few of them', () => {
    const windows = new Windows();
    expect(repeat(6, () => !!learn(windows, { size: 69 }))).toEqual([true, true, true, true, true, false]);
  });

  it('goes on using large ones up, unless a stated wait may hide a bucket', () => {
    const windows = afterSizes(70, 70, 70, 70, 70);
    expect(learn(windows, { size: 70 })).toBeDefined();
    expect(learn(windows, { size: 70, isStated: true })).toBeUndefined();
  });

  it('is certain after two of the same size in a row, and stays so', () => {
    expect(afterSizes(9).areCertain).toBe(false);
    expect(afterSizes(9, 10).areCertain).toBe(false);
    expect(afterSizes(9, 9).areCertain).toBe(true);
    expect(afterSizes(9, 9, 30).areCertain).toBe(true);
  });

  it('puts two small ones of the same size down to chance', () => {
    expect(afterSizes(8, 8).areCertain).toBe(false);
  });

  it('times the refusal only where waits are stated, and the window is not small', () => {
    expect(learn(new Windows(), { size: 9, isStated: true }).isTimed).toBe(true);
    expect(learn(new Windows(), { size: 8, isStated: true }).isTimed).toBe(false);
    expect(learn(new Windows(), { size: 9 }).isTimed).toBe(false);
  });

  it('forgives only a pause that is a small part of a large window', () => {
    const windows = new Windows();
    expect(stumble(windows, learn(windows, { size: 70 }), 124)).toBe(true);
    expect(stumble(windows, learn(windows, { size: 70 }), 125)).toBe(false);
    expect(stumble(windows, learn(windows, { size: 69 }), 124)).toBe(false);
  });

  it('gives a sliding window more slack with each stumble, up to a point', () => {
    const windows = new Windows();
    const quota = learn(windows);
    const steps = repeat(6, () => ({ isForgiven: stumble(windows, quota), slack: learn(windows).slack }));
    expect(steps.map(({ isForgiven }) => isForgiven)).toEqual([true, true, true, true, true, false]);
    expect(steps[1].slack).toBeGreaterThan(steps[0].slack);
    expect(steps[5].slack).toBe(steps[4].slack);
  });

  it('does not take its own slack for a longer period', () => {
    const windows = new Windows();
    stumble(windows, learn(windows, { period: 1000 }));
    expect(learn(windows, { period: 1030 }).period).toBe(1000);
    expect(learn(windows, { period: 990 }).period).toBe(990);
  });

  it('follows a period that grows while there is no slack', () => {
    expect(learn(afterSizes(100), { period: 1030 }).period).toBe(1030);
  });

  it('drops the slack when the size shows another limit', () => {
    const keepsSlack = (before: number) => {
      const windows = new Windows();
      stumble(windows, learn(windows, { size: before }));
      return learn(windows, { size: 100 }).slack > 0;
    };
    expect([74, 75, 125, 126].map(keepsSlack)).toEqual([false, true, true, false]);
  });
});
