import { Curve } from '../../src/engines/pacing/pace/Curve';
import { HOUR, SECOND } from './setbacks';

/** 100 a second. */
const REFUSED = 0.1;

const after = ({ refused = REFUSED, goodput = refused / 2, pause = 0, plateau = 0 }) =>
  new Curve(refused, goodput, pause, plateau);

/** The calls and the ms that it takes to reach a rate. */
function climb(curve: Curve, rate: number, latency = 1) {
  let [calls, ms] = [0, 0];
  for (; curve.rate < rate && ms < HOUR; calls++) {
    ms += 1 / curve.rate;
    curve.advance(latency);
  }
  return { calls, ms };
}

describe('a curve that follows a refusal', () => {
  it('starts from the goodput', () => {
    expect(after({}).rate).toBe(REFUSED / 2);
  });

  it('starts below the refused rate, though a saved-up burst made the goodput higher', () => {
    expect(after({ goodput: 3 * REFUSED }).rate).toBeLessThan(REFUSED);
  });

  it('does not start at a crawl, though a block made the goodput next to nothing', () => {
    expect(after({ goodput: REFUSED / 1000 }).rate).toBeGreaterThan(REFUSED / 10);
  });

  it('spends longer just under the refused rate than it takes to get near it, or then to double it', () => {
    const curve = after({});
    const [near, past, doubled] = [0.8, 1.1, 2].map((share) => climb(curve, share * REFUSED).ms);
    expect(past).toBeGreaterThan(2 * Math.max(near, doubled));
  });

  it('takes several round trips to pass it, so that the answers can show the limit', () => {
    expect(climb(after({}), REFUSED, 5 * SECOND).ms).toBeGreaterThan(3 * 5 * SECOND);
  });

  it('takes several times what the refusal cost to pass it, so that a server that punishes is tried seldom', () => {
    expect(climb(after({ pause: 10 * SECOND }), REFUSED).ms).toBeGreaterThan(3 * 10 * SECOND);
  });

  it.each([0.001, 0.1])('passes %d calls a ms only after so many calls that few are refused', (refused) => {
    expect(climb(after({ refused }), refused).calls).toBeGreaterThan(20);
  });

  it('takes fewer calls to grow from a low rate, so that a client that has fallen behind catches up', () => {
    const [slow, fast] = [REFUSED / 10, REFUSED].map((refused) => climb(after({ refused }), refused).calls);
    expect(slow).toBeLessThan(fast / 2);
  });

  it('heads for a higher plateau if it is given one', () => {
    const refused = REFUSED / 2;
    const [kept, lowered] = [REFUSED, 0].map((plateau) => climb(after({ refused, plateau }), 0.8 * REFUSED).ms);
    expect(kept).toBeLessThan(lowered / 2);
  });
});

describe('a dear refusal that comes again', () => {
  /** The curve after refusals at these shares of the plateau before each. */
  function refusedAt(shares: number[], isEarly = false) {
    return shares.reduce(
      (curve, share) => (climb(curve, share * curve.plateau), curve.cut(curve.rate / 2, SECOND, isEarly)),
      after({ pause: SECOND }),
    );
  }
  /** The ms to the plateau, from there to just above it, and then from well above it to far above. */
  function stages(curve: Curve) {
    const [up, past, , away] = [1, 1.1, 1.5, 4].map((share) => climb(curve, share * curve.plateau).ms);
    return { up, past, away };
  }
  const first = stages(refusedAt([]));

  it('at the plateau makes the rate slower each time to pass that, and changes nothing else', () => {
    const [second, third] = [[1], [1, 1]].map((shares) => stages(refusedAt(shares)));
    expect([second.past > 1.5 * first.past, third.past > 1.5 * second.past]).toEqual([true, true]);
    expect([third.up < 1.1 * first.up, third.away < 1.1 * first.away]).toEqual([true, true]);
  });

  it('does not if it is far from the plateau, or comes straight after a cut', () => {
    for (const curve of [refusedAt([1, 2]), refusedAt([1], true)])
      expect(stages(curve).past).toBeLessThan(1.1 * first.past);
  });
});
