import { Cycles } from '../../src/engines/pacing/pace/Cycles';
import { repeat, trafficWith } from './fixtures';

/** Cycles that begin at 1000, after one call. */
function setUp() {
  const traffic = trafficWith({ latency: 100 });
  const earlier = traffic.send(0);
  const cycles = new Cycles(traffic, 1000);
  const send = (calls: number, now = 1000) => repeat(calls, () => traffic.send(now));
  const refuse = (calls: number) => send(calls).forEach((each) => cycles.onRefusal(each));
  return { cycles, earlier, send, refuse };
}

describe('Cycles', () => {
  it('counts a call as accepted until it is refused', () => {
    const { cycles, send } = setUp();
    const [first] = send(3);
    expect(cycles.current.accepted).toBe(3);
    cycles.onRefusal(first);
    expect([cycles.current.accepted, cycles.sinceResuming.accepted]).toEqual([2, 2]);
  });

  it('gives a call its place in the cycle, which is negative for an earlier one', () => {
    const { cycles, earlier, send } = setUp();
    expect([earlier, ...send(2)].map((each) => cycles.current.placeOf(each))).toEqual([-1, 0, 1]);
  });

  it('counts a refusal in the cycle that sent the call, if that is still kept', () => {
    const { cycles, earlier, send } = setUp();
    const [[call], first] = [send(1), cycles.current];
    cycles.start(2000);
    cycles.onRefusal(call);
    cycles.onRefusal(earlier);
    expect([first.refused, cycles.current.refused, cycles.sinceResuming.refused]).toEqual([1, 0, 1]);
  });

  it('begins anew with the probe that ends a pause', () => {
    const { cycles, send } = setUp();
    send(5);
    cycles.resume(send(1, 3000)[0]);
    for (const cycle of [cycles.current, cycles.sinceResuming])
      expect([cycle.startedAt, cycle.accepted]).toEqual([3000, 1]);
  });

  describe('goodput', () => {
    /** 20 calls accepted and 5 refused from 1000, and then so many accepted and 3 refused from 2000. */
    function twoCycles(accepted: number) {
      const { cycles, send, refuse } = setUp();
      send(20);
      refuse(5);
      cycles.start(2000);
      send(accepted);
      refuse(3);
      return cycles;
    }

    it('is that of the last cycle, if it had calls enough', () => {
      expect(twoCycles(8).goodput(3000)).toBe(8 / 1000);
    });

    it('takes in the cycle before, if it had too few', () => {
      expect(twoCycles(7).goodput(3000)).toBe(27 / 2000);
    });

    it('takes in the cycle before, if it lasted no longer than a round trip', () => {
      expect(twoCycles(8).goodput(2100)).toBe(28 / 1100);
    });

    it('leaves out cycles that were forgotten', () => {
      const cycles = twoCycles(7);
      cycles.forgetEarlier();
      expect(cycles.goodput(3000)).toBe(7 / 1000);
    });

    it('goes back only so many cycles', () => {
      const afterEmpty = (count: number) => {
        const { cycles, send } = setUp();
        send(20);
        repeat(count, () => cycles.start(2000));
        return cycles.goodput(3000);
      };
      expect([15, 16].map(afterEmpty)).toEqual([20 / 2000, 1 / 1000]);
    });

    it('leaves idle time out', () => {
      const cycles = twoCycles(7);
      cycles.skip(60_000);
      expect(cycles.goodput(63_000)).toBe(twoCycles(7).goodput(3000));
      expect(cycles.sinceResuming.startedAt).toBe(61_000);
    });

    it('is neither 0 nor infinite, with no calls and in no time', () => {
      expect(setUp().cycles.goodput(1000)).toBe(1);
    });
  });
});
