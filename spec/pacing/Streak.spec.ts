import { Streak } from '../../src/engines/pacing/pace/Streak';
import { repeat } from './fixtures';

/** Extends it until it is telling, and gives the calls that this took. */
function callsToTell(streak: Streak) {
  let calls = 0;
  for (; !streak.isTelling && calls < 1000; calls++) streak.extend();
  return calls;
}

function afterStreaks(lengths: number[]) {
  const streak = new Streak();
  for (const length of lengths) {
    repeat(length, () => streak.extend());
    streak.end();
  }
  return streak;
}

describe('Streak', () => {
  it('is telling at once with no refusal to go by, and no longer after one', () => {
    expect([new Streak().isTelling, afterStreaks([100]).isTelling]).toEqual([true, false]);
  });

  it('is telling at a few calls more than twice the usual, counted afresh', () => {
    const streak = new Streak();
    repeat(100, () => streak.extend());
    streak.expect(20);
    expect(callsToTell(streak)).toBe(46);
  });

  it('takes the length of the last few for usual', () => {
    const lengths = [...repeat(30, () => 200), ...repeat(30, () => 20)];
    expect(callsToTell(afterStreaks(lengths))).toBe(46);
  });

  it('is moved only a little by a single short one', () => {
    expect(callsToTell(afterStreaks([...repeat(30, () => 100), 0]))).toBeGreaterThan(150);
  });
});
