import { withSteady } from '../bench/gauntlet/contenders';
import { judge } from '../bench/gauntlet/goals';
import { Play } from '../bench/gauntlet/Play';
import { ROWS } from '../bench/gauntlet/rows';
import { sceneOf } from '../bench/gauntlet/Scene';

const play = (scene) => judge(scene, new Play(scene, withSteady).finish());

// To watch a play that fails here: npm run gauntlet -- ROW --seed 1 --trace, with --vary for drawn figures.
describe.each(ROWS)('steady against $name', (row) => {
  it('meets the goal at the stated figures', () => {
    expect(play(sceneOf(row, 1)).misses).toEqual([]);
  });

  it('loses nothing and ends, at figures drawn at random', () => {
    const scene = sceneOf(row, 1, true);
    const log = new Play(scene, withSteady).finish();
    expect(judge(scene, log).lost).toBe(0);
    expect(log.end).toBeLessThan(Infinity);
    expect(log.timersLeft).toBe(0);
  });
});

describe('steady at drawn figures that are hard on it', () => {
  it.each([
    ['an outage that begins when the last inputs are in flight', 'outage-5s-500', 106],
    ['doomed inputs that come to hold every place', 'doomed-inputs', 160],
  ])('loses nothing to %s', (_, name, seed) => {
    const row = ROWS.find((each) => each.name === name);
    expect(play(sceneOf(row, seed, true)).lost).toBe(0);
  });
});
