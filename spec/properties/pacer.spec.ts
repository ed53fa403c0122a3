import fc from 'fast-check';
import { check } from './check';
import { checkEnd, checkLimits, checkMoment, checkPatience, checkRepeats } from './pacer/invariants';
import { scenarios, winnableScenarios } from './pacer/scenarios';
import { World } from './pacer/World';

function play(scenario) {
  const world = new World(scenario);
  let wasDown = false;
  world.play(() => {
    checkMoment(world);
    const isDown = world.pacer.state === 'down';
    if (isDown && !wasDown) checkPatience(world);
    wasDown = isDown;
  });
  checkLimits(world);
  for (const call of world.calls) {
    checkRepeats(call);
    checkEnd(call, world);
  }
  return world;
}

const timelineOf = ({ calls }: World) =>
  calls.map(({ attempts, end }) => `${attempts.map(({ at }) => at)} ${end.how} at ${end.at}`);

describe('Pacer with steady, against any server', () => {
  it('ends every call, breaks no ceiling or stated wait, repeats no write, and tells the truth of itself', () =>
    check(fc.property(scenarios, (scenario) => void play(scenario))));

  it('loses nothing, given patience and retries, if the server is well in the end', () =>
    check(
      fc.property(winnableScenarios, (scenario) => {
        expect(play(scenario).calls.filter(({ values }) => values.length !== 1)).toEqual([]);
      }),
      100,
    ));

  it('does the same whether or not anyone looks at it', () =>
    check(
      fc.property(scenarios, (scenario) => {
        const unseen = new World({ ...scenario, watch: undefined });
        unseen.play(() => {});
        expect(timelineOf(play({ ...scenario, watch: { at: 0 } }))).toEqual(timelineOf(unseen));
      }),
      100,
    ));
});
