import { Cycles } from '../../src/engines/pacing/pace/Cycles';
import { EvenRate } from '../../src/engines/pacing/pace/EvenRate';
import { Learner } from '../../src/engines/pacing/pace/Learner';
import type { Limit } from '../../src/engines/pacing/pace/Limit';
import { NoiseTest } from '../../src/engines/pacing/pace/NoiseTest';
import { Quota } from '../../src/engines/pacing/pace/Quota';
import { Seats } from '../../src/engines/pacing/pace/Seats';
import type { Lesson } from '../../src/engines/pacing/Pause';
import { lessonWith, repeat, sendWith, trafficWith } from './fixtures';

const RATE = 0.1;
const evenRate = (rate = RATE) => new EvenRate(rate, 0, (same) => same);
const quota = new Quota(100, 1000, 0, false);

const kindOf = (limit: Limit | undefined | 'pause') => (typeof limit === 'object' ? limit.constructor : limit);

/** The share by which an even rate grows with its first call, which tells of the credit. */
function growthOf(limit: Limit) {
  const before = limit.rate;
  limit.onSend(limit.opensAt());
  return limit.rate / before - 1;
}

/** A round trip takes 100 ms, and each step is a cycle of its own that begins at 5000. */
function setUp({ successes = 0, failureShare = 0.5, hasPaused = true } = {}) {
  const traffic = trafficWith({ latency: 100, successes, failureShare });
  const cycles = new Cycles(traffic, 0);
  const learner = new Learner(traffic, cycles);

  function accept(calls: number) {
    cycles.resume(sendWith({ serial: traffic.sent, at: 5000 }));
    cycles.forgetEarlier();
    traffic.sent += calls;
  }

  function send(limit: Limit, { calls = 1, demand = 10 } = {}) {
    accept(calls);
    return learner.afterSend(limit, 6000, demand);
  }

  /** A call is refused after so many, at a goodput that kept up with the rate. */
  function refuse(limit: Limit | undefined, { calls = 20, beside = 0, isVague = false } = {}) {
    accept(calls);
    const refused = sendWith({ serial: traffic.sent, beside });
    return learner.afterRefusal(limit, refused, 5000 + calls / RATE, isVague) as Limit;
  }

  /** So many calls, the probe included, went in `ranFor` ms before it. By default it is too short for a window. */
  function pause(limit: Limit | undefined, options: Partial<Lesson> & { calls?: number; ranFor?: number } = {}) {
    const { calls = 100, ranFor = 4000, length = 1000, ...lesson } = options;
    accept(calls);
    const probe = sendWith({ at: 5000 + ranFor + length });
    return learner.afterPause(limit, lessonWith({ probe, length, ...lesson }), calls / (ranFor + length));
  }

  /** A test that has sent so many calls, and seen these fail. */
  function noiseTest(calls: number, failedPlaces: number[] = []) {
    const test = new NoiseTest(traffic, undefined, 0);
    repeat(calls, () => test.onSend(0));
    for (const place of failedPlaces) test.onFailure(place);
    return test;
  }

  if (hasPaused) pause(undefined);
  return { learner, send, refuse, pause, noiseTest };
}

/** The pause takes most of the time, as the rest of a window does. */
const WINDOW = { ranFor: 100, length: 900 };

describe('Learner', () => {
  describe('after a send', () => {
    it('drops a quota when twice its size has been accepted', () => {
      expect([200, 201].map((calls) => setUp().send(quota, { calls }))).toEqual([quota, undefined]);
    });

    it('drops an even rate that has doubled, and has far more room than there is demand', () => {
      const isKept = (rate: number, demand: number) => !!setUp().send(Object.assign(evenRate(1), { rate }), { demand });
      expect([isKept(3, 74), isKept(3, 75), isKept(2, 1)]).toEqual([false, true, true]);
      expect(setUp().send(evenRate(RATE), { demand: 1 })).toBeDefined();
    });

    it('keeps seats for a term, and then tries a faster rate', () => {
      const { send, refuse } = setUp();
      const seats = refuse(evenRate(), { beside: 10 });
      expect(send(seats, { calls: 50 })).toBe(seats);
      expect(send(seats, { calls: 500 }).rate).toBeGreaterThan(10 / 100);
    });

    it('keeps a noise test until it has a finding', () => {
      const { send, noiseTest } = setUp();
      const test = noiseTest(10);
      expect(send(test)).toBe(test);
    });

    it('drops all limits when a test finds noise, and remembers the noise', () => {
      const { learner, send, noiseTest } = setUp();
      expect(send(noiseTest(81, [40]))).toBeUndefined();
      expect(learner.noise.share).toBeGreaterThan(0);
    });

    it('looks between the rate of a test and twice that, when it finds a limit', () => {
      const { learner, send, noiseTest } = setUp();
      learner.noise.confirm();
      const test = noiseTest(81);
      expect(send(test).rate / test.rate).toBeCloseTo(1.5);
      expect(learner.noise.share).toBe(0);
    });
  });

  describe('after a refusal', () => {
    it('pauses if it has no limit yet, or a quota', () => {
      expect([undefined, quota].map((limit) => setUp().refuse(limit))).toEqual(['pause', 'pause']);
    });

    it('cuts an even rate, and no longer takes anything for noise', () => {
      const { learner, refuse } = setUp();
      learner.noise.confirm();
      expect(refuse(evenRate()).rate / RATE).toBeCloseTo(0.92);
      expect(learner.noise.share).toBe(0);
    });

    it('pauses if even the first call after a cut is refused', () => {
      expect([0, 1].map((calls) => kindOf(setUp().refuse(evenRate(), { calls })))).toEqual(['pause', EvenRate]);
    });

    it('pays for it under an even rate, and only then', () => {
      const growthAfter = (...refusedAt: Limit[]) => {
        const { learner, refuse } = setUp();
        for (const limit of refusedAt) learner.onRefusal(limit);
        return growthOf(refuse(evenRate(RATE / 10)));
      };
      expect(growthAfter(evenRate(), evenRate())).toBeLessThan(growthAfter());
      expect(growthAfter(quota, quota)).toBe(growthAfter());
    });

    it('tries seats if many calls were in flight, unless the server is known to count in windows', () => {
      const { learner, refuse } = setUp();
      expect(refuse(evenRate(), { beside: 10 }).seats).toBe(10);
      learner.windows.areCertain = true;
      expect(kindOf(refuse(evenRate(), { beside: 10 }))).toBe(EvenRate);
    });

    it('takes a seat away, and goes back to the rate when too few are left', () => {
      const { refuse } = setUp();
      const fewer = refuse(refuse(evenRate(), { beside: 11 }), { beside: 11, calls: 100 });
      expect(fewer.seats).toBe(10);
      expect(refuse(fewer, { beside: 10, calls: 100 }).rate / RATE).toBeCloseTo(0.92);
    });

    it('tests for noise when cut after cut has not helped, but only against bare 503s, and if the test is quick', () => {
      const kindsAfterCuts = (isVague: boolean, rate = 1) => {
        const { refuse } = setUp();
        return repeat(7, (cuts) => kindOf(refuse(evenRate(rate * 0.8 ** cuts), { isVague }))).slice(-2);
      };
      expect(kindsAfterCuts(true)).toEqual([EvenRate, NoiseTest]);
      expect(kindsAfterCuts(false)).toEqual([EvenRate, EvenRate]);
      expect(kindsAfterCuts(true, 0.1)).toEqual([EvenRate, EvenRate]);
    });

    it('counts a bare 503 towards a noise test', () => {
      const { refuse, noiseTest } = setUp();
      const test = noiseTest(30);
      expect(repeat(3, () => refuse(test, { isVague: true }))).toEqual([test, test, undefined]);
    });

    it('breaks a noise test off for a plain refusal, or for 503s that are too dense', () => {
      const { refuse, noiseTest } = setUp();
      expect(refuse(noiseTest(30))).toBe('pause');
      expect(refuse(noiseTest(3, [0, 1]), { calls: 2, isVague: true })).toBe('pause');
    });
  });

  describe('after its first pause', () => {
    const first = () => setUp({ hasPaused: false });

    it('takes a window for a quota', () => {
      expect(first().pause(undefined, { ...WINDOW, calls: 101 })).toMatchObject({ size: 100, period: 1000 });
    });

    it('learns no rate from the first burst, and nothing at all from what may have been an outage', () => {
      expect(first().pause(undefined)).toBeUndefined();
      expect(first().pause(undefined, { ...WINDOW, isVague: true })).toBeUndefined();
    });

    it('does learn if calls already had a pace', () => {
      expect(kindOf(first().pause(evenRate()))).toBe(EvenRate);
    });
  });

  describe('after a later pause', () => {
    it('takes a window for a quota, whatever the limit was', () => {
      for (const limit of [undefined, quota, evenRate()]) expect(kindOf(setUp().pause(limit, WINDOW))).toBe(Quota);
    });

    it('keeps a settled rate through a long spell of bare 503s, unless windows are certain', () => {
      const kindAfter = ({ limit = evenRate() as Limit, calls = 301, isVague = true, areCertain = false }) => {
        const { learner, pause } = setUp();
        learner.windows.areCertain = areCertain;
        return kindOf(pause(limit, { ...WINDOW, calls, isVague }));
      };
      expect(kindAfter({})).toBe(EvenRate);
      const exceptions = [{ calls: 300 }, { isVague: false }, { areCertain: true }, { limit: quota }];
      expect(exceptions.map(kindAfter)).toEqual([Quota, Quota, Quota, Quota]);
    });

    it('learns nothing from a rare bare 503 to a call that was alone, with no limit', () => {
      const learns = ({ limit = undefined as Limit, failureShare = 0.15, beside = 0, isVague = true }) =>
        !!setUp({ failureShare }).pause(limit, { isVague, cause: sendWith({ beside }) });
      expect(learns({})).toBe(false);
      const exceptions = [{ limit: quota }, { failureShare: 0.16 }, { beside: 1 }, { isVague: false }];
      expect(exceptions.map(learns)).toEqual([true, true, true, true]);
    });

    it('goes back from seats to the rate that they replaced', () => {
      const { refuse, pause } = setUp();
      const seats = refuse(evenRate(), { beside: 10 });
      expect(kindOf(seats)).toBe(Seats);
      expect(pause(seats).rate / RATE).toBeCloseTo(0.92);
    });

    it('starts just under the goodput, and no longer takes anything for noise', () => {
      const { learner, pause } = setUp();
      learner.noise.confirm();
      expect(pause(undefined, { calls: 100 }).rate / (100 / 5000)).toBeCloseTo(0.92);
      expect(learner.noise.share).toBe(0);
    });

    it('does not take the rate of a noise test for one that it has learnt', () => {
      const { pause, noiseTest } = setUp();
      expect(pause(noiseTest(3)).rate).toBe(setUp().pause(undefined).rate);
    });

    it('takes the goodput of a few calls for a mere guess', () => {
      const [few, enough] = [7, 8].map((calls) => setUp().pause(undefined, { calls }));
      expect(few.rate).toBe(7 / 5000);
      expect(growthOf(few)).toBeGreaterThan(growthOf(enough) * 5);
    });

    it('guesses at no less than half of the calls that were in flight, if it was short', () => {
      const rateWith = (beside: number) =>
        setUp().pause(undefined, { isLong: false, cause: sendWith({ beside }) }).rate;
      expect([20, 0].map(rateWith)).toEqual([10 / 100, 100 / 5000]);
    });

    it('learns nothing from a server that was well and now flaps, but only so many times', () => {
      const { pause } = setUp({ successes: 51 });
      const limits = [undefined, quota, quota, quota].map((limit) => kindOf(pause(limit, { calls: 2 })));
      expect(limits).toEqual([undefined, Quota, Quota, EvenRate]);
    });

    it('takes seconds of bare 503s for flapping, even in a server that has answered little', () => {
      const learns = (length: number, isVague: boolean) => !!setUp().pause(undefined, { calls: 2, length, isVague });
      expect([learns(5001, true), learns(5000, true), learns(5001, false)]).toEqual([false, true, true]);
    });

    it('drops a noise test when the server flaps', () => {
      const { pause, noiseTest } = setUp({ successes: 51 });
      expect(pause(noiseTest(2), { calls: 2 })).toBeUndefined();
    });

    it('sees no flapping in a server that has answered little, after many calls, or in a short pause', () => {
      expect(setUp({ successes: 50 }).pause(undefined, { calls: 2 })).toBeDefined();
      expect(setUp({ successes: 51 }).pause(undefined, { calls: 8 })).toBeDefined();
      expect(setUp({ successes: 51 }).pause(undefined, { calls: 2, isLong: false })).toBeDefined();
    });
  });

  describe('after a pause at an even rate', () => {
    /** The calls kept up with the rate until the pause. They were too few for a window. */
    const cutAfter = (ranFor: number, lesson: Partial<Lesson>) =>
      setUp().pause(evenRate(3 / ranFor), { calls: 3, ranFor, ...lesson });
    const shareLeft = (ranFor: number, isStated: boolean) => (cutAfter(ranFor, { isStated }).rate * ranFor) / 3;

    it('cuts towards the goodput, pause included', () => {
      expect(shareLeft(2000, false)).toBeLessThan(0.8);
    });

    it('leaves a stated wait out, if the rate had held for half as long', () => {
      expect(shareLeft(501, true)).toBeCloseTo(0.92);
      expect(shareLeft(500, true)).toBeLessThan(0.5);
    });

    it('pays for a long pause by the calls it cost, and more dearly for a stated wait at a rate that had held', () => {
      const growthAfter = (lesson: Partial<Lesson>, calls: number) =>
        growthOf(setUp().pause(evenRate(calls / 4000), { calls, ...lesson }));
      expect(growthAfter({}, 200)).toBeLessThan(growthAfter({ isLong: false }, 200) / 10);
      expect(growthAfter({}, 200)).toBeLessThan(growthAfter({}, 20) / 10);
      expect(growthAfter({ isStated: true }, 2000)).toBeLessThan(growthAfter({}, 2000) / 10);
    });
  });
});
