import { blockGap, probeGap } from '../../src/engines/pacing/pause/probeGap';
import { Traffic } from '../../src/engines/pacing/Traffic';
import { got, MINUTE, SECOND, sendOn } from './setbacks';

const gapOf = ({ status = 502, chance = 0, latency = 50, paused = 0, left = 2 * MINUTE, lastGap = 0 }) =>
  probeGap(got(status, undefined, chance), paused, left, lastGap, new Traffic(latency));

describe('the gap before a probe', () => {
  it('is at first less than a round trip, and longer for a slower server', () => {
    expect(gapOf({ latency: 100 })).toBeLessThan(100);
    expect(gapOf({ latency: 400 })).toBeGreaterThan(gapOf({ latency: 100 }));
  });

  it('is as long as a block needs, if the answer still comes before patience runs out', () => {
    const block = { status: 429, paused: SECOND, lastGap: 40 * SECOND };
    expect(gapOf(block)).toBe(40 * SECOND);
    expect(gapOf({ ...block, left: 40 * SECOND })).toBeLessThan(39 * SECOND);
  });

  it('is only ever shortened by chance, which so cannot take it past patience', () => {
    expect(gapOf({ paused: 5 * SECOND, chance: 1 })).toBeLessThan(gapOf({ paused: 5 * SECOND }));
  });
});

it('a block is probed at gaps that are shorter than it has lasted, and that grow with it', () => {
  expect([blockGap(10 * SECOND) < 10 * SECOND, blockGap(20 * SECOND) > blockGap(10 * SECOND)]).toEqual([true, true]);
});

it('a long gap leaves one probe in time for a slow answer, and one as patience ends', () => {
  const traffic = new Traffic();
  traffic.succeed(sendOn(traffic, 0), 50);
  const leftAfter = (left: number) => left - probeGap(got(429), 100 * SECOND, left, 0, traffic);
  const slow = leftAfter(20 * SECOND);
  expect([slow, leftAfter(slow) > 0, leftAfter(slow) < 100]).toEqual([traffic.hangsAfter, true, true]);
});
