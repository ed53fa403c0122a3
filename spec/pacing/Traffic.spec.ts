import { Traffic } from '../../src/engines/pacing/Traffic';
import { sendOn, times } from './setbacks';

/** A lane on which so many calls in ten have failed for a long time. */
function failing(inTen: number) {
  const traffic = new Traffic(100);
  times(500, (nth) => ((nth * inTen) % 10 < inTen ? traffic.countFaults(1) : traffic.succeed(sendOn(traffic, 0), 100)));
  return traffic;
}

describe('Traffic', () => {
  it('gives the mean time of the first answers, whatever it had assumed', () => {
    const traffic = new Traffic(5000);
    for (const ms of [100, 200, 600]) traffic.succeed(sendOn(traffic, 0), ms);
    expect(traffic.latency).toBe(300);
  });

  it.each([2, 5, 8])('finds the share of failures where %d in ten fail', (inTen) => {
    expect(failing(inTen).faultShare).toBeCloseTo(inTen / 10, 1);
    expect(failing(inTen).faults).toBe(50 * inTen);
  });

  it('counts several failures at once nearly as it does one by one', () => {
    const [together, apart] = [new Traffic(100), new Traffic(100)];
    together.countFaults(3);
    times(3, () => apart.countFaults(1));
    expect(together.faultShare).toBeCloseTo(apart.faultShare, 2);
  });

  it.each([2, 4, 6])('needs a run as unlikely as 1 in 1,000 for a weight of 3, where %d in ten fail', (inTen) => {
    const { faultShare, failureWeight } = failing(inTen);
    expect(faultShare ** (3 / failureWeight)).toBeCloseTo(0.001, 6);
  });
});

it('the late success of an older attempt does not take back what a newer one has proved', () => {
  const traffic = new Traffic(100);
  const [older, newer] = [sendOn(traffic, 0), sendOn(traffic, 10)];
  traffic.succeed(newer, 20);
  traffic.succeed(older, 30);
  expect(traffic.proven).toEqual(newer);
});
