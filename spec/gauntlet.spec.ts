import { withSteady } from '../bench/gauntlet/contenders';
import { drawScene } from '../bench/gauntlet/drawScene';
import { judge } from '../bench/gauntlet/goals';
import { Play } from '../bench/gauntlet/Play';
import { spreadOf } from '../bench/gauntlet/report';
import { ROWS, sceneOf } from '../bench/gauntlet/rows';

const play = (scene) => judge(scene, new Play(scene, withSteady).finish());

const shared = ROWS.find(({ name }) => name === 'four-clients');

// To watch a play that fails here: npm run gauntlet -- ROW --seed 1 --trace
it.each(ROWS.filter((row) => row !== shared))('steady meets its goal against $name', (row) => {
  expect(play(sceneOf(row, 1)).misses).toEqual([]);
});

// Which of several clients falls behind is down to chance, so one play says little.
it('steady loses nothing on a limit that clients share, and meets its goal in most plays', () => {
  const results = [1, 2, 3, 4, 5].map((seed) => play(sceneOf(shared, seed)));
  expect(results.filter(({ lost }) => lost > 0)).toEqual([]);
  expect(results.filter(({ misses }) => !misses.length).length).toBeGreaterThanOrEqual(3);
});

describe('steady against drawn servers', () => {
  let results;
  beforeAll(() => {
    const scenes = Array.from({ length: 200 }, (_, seed) => drawScene(seed)).filter(({ inputs }) => inputs < 1000);
    results = scenes.map((scene) => ({ ...play(scene), seed: scene.seed, hasBadInputs: !!scene.bad }));
  }, 100_000);

  it('ends, and leaves no timer', () => {
    expect(results.filter(({ misses }) => misses.some((miss) => /never|timers/.test(miss)))).toEqual([]);
  });

  it('loses nothing where every input can succeed', () => {
    expect(results.filter(({ lost, hasBadInputs }) => lost > 0 && !hasBadInputs)).toEqual([]);
  });

  it('is near the least time, with few refusals, in most plays', () => {
    expect(spreadOf(results, 'time')[0]).toBeLessThan(1.25);
    expect(spreadOf(results, 'refused')[0]).toBeLessThan(0.05);
  });
});
