import { Pace } from '../../src/engines/pacing/pace/Pace';
import { Pause, type Lesson } from '../../src/engines/pacing/Pause';
import type { Send } from '../../src/engines/pacing/Traffic';
import { lessonWith, repeat, sendWith, trafficWith } from './fixtures';

const MINUTE = 60_000;

/** Drives a pace as its governor does, with a clock of its own. The latency stays at 100 ms. */
class Driver {
  now = 0;
  readonly traffic = trafficWith({ latency: 100 });
  readonly pace = new Pace(this.traffic, 0);

  /** Sends a call as soon as it may go. */
  send(queued = 50): Send {
    this.now = Math.max(this.now, this.pace.opensAt());
    const send = this.traffic.send(this.now);
    this.pace.onSend(this.now, queued);
    return send;
  }

  succeed(send: Send, demand = 50): void {
    this.traffic.end();
    this.pace.onSuccess(send, demand);
  }

  /** Sends calls that succeed at once. */
  pass(calls: number): this {
    repeat(calls, () => this.succeed(this.send()));
    return this;
  }

  refuse(send = this.send()): boolean {
    this.traffic.end();
    this.pace.onEnd(send);
    this.pace.onRefusal(send);
    return this.pace.slowDown(send, this.now, false);
  }

  /** A pause, which a probe ends. Without a lesson, it was an outage. */
  pause(length: number, lesson?: Partial<Lesson>, demand = 50): this {
    this.now += length;
    const probe = this.traffic.send(this.now);
    this.traffic.end();
    this.pace.resume(probe, lesson && lessonWith({ probe, length, ...lesson }), this.now, demand);
    return this;
  }

  /** The ms to the next probe, once the pace has advised a pause that had planned one for now. */
  probeDelay(): number {
    const pause = new Pause(this.traffic, this.now, sendWith(), 'refusal', true);
    pause.nextProbeAt = this.now;
    this.pace.adviseProbe(pause, this.now, true);
    return pause.nextProbeAt - this.now;
  }

  /** One call in so many gets a bare 503, until that is no longer taken for noise. */
  weigh(every: number): string[] {
    const findings: string[] = [];
    do findings.push(this.pace.weighNoise(repeat(every, () => this.send(0))[0], this.now));
    while (findings.at(-1) === 'noise' && findings.length < 50);
    return findings;
  }
}

/** It has learnt of 100 calls in 10 s. */
const withQuota = (lesson: Partial<Lesson> = {}) => new Driver().pass(100).pause(10_000, lesson);

/** It has learnt a rate of one call in 100 ms, as a guess from the two that were in flight. */
function withRate() {
  const short = { isLong: false, cause: sendWith({ beside: 2 }) };
  return new Driver().pause(1000, short).pause(1000, short);
}

describe('Pace', () => {
  it('holds nothing back at first, and has nothing to forget', () => {
    const { pace } = new Driver().pass(100);
    expect(pace).toMatchObject({ isLimited: false, isWary: false, rate: undefined, seats: undefined });
    expect([pace.opensAt(), pace.expiresAt]).toEqual([-Infinity, Infinity]);
  });

  it('asks for a pause at the first refusal', () => {
    const driver = new Driver();
    expect([driver.refuse(), driver.pace.isLimited, driver.probeDelay()]).toEqual([false, false, 0]);
  });

  describe('after an outage', () => {
    it('ramps up from two calls, and has learnt no rate', () => {
      const driver = new Driver().pause(5000);
      expect(driver.pace).toMatchObject({ isLimited: true, seats: 2, rate: undefined });
      repeat(2, () => driver.send());
      expect(driver.pace.opensAt()).toBe(driver.now + driver.traffic.lapse);
    });

    it('gives the seat of a call that failed to another, and adds none', () => {
      const driver = new Driver().pause(5000);
      driver.pace.onEnd(repeat(2, () => driver.send())[0]);
      expect(driver.pace.opensAt()).toBeLessThan(driver.now + 100);
      expect(driver.pace.seats).toBe(2);
    });

    it('drops the ramp when it has more seats than there are calls', () => {
      const seatsAfterSuccess = (demand: number) => {
        const driver = new Driver().pause(5000);
        driver.succeed(driver.send(), demand);
        return driver.pace.seats;
      };
      expect([4, 3].map(seatsAfterSuccess)).toEqual([4, undefined]);
    });

    it('needs no ramp for a single call', () => {
      expect([1, 2].map((demand) => new Driver().pause(5000, undefined, demand).pace.isLimited)).toEqual([false, true]);
    });

    it('keeps the limit that it had, and needs no ramp under an even rate', () => {
      expect(withRate().pause(5000).pace).toMatchObject({ rate: 0.01, seats: undefined });
      expect(withQuota().pause(5000).pace).toMatchObject({ rate: 0.01, seats: 2 });
    });

    it('keeps its ramp, though the limit has gone stale meanwhile', () => {
      const { pace, now } = withRate().pause(MINUTE);
      expect(pace).toMatchObject({ rate: undefined, seats: 2, expiresAt: now + MINUTE });
    });

    it('does not take it for a low goodput at the next cut', () => {
      const driver = withRate().pass(20).pause(30_000).pass(3);
      const { rate } = driver.pace;
      driver.refuse();
      expect(driver.pace.rate / rate).toBeGreaterThan(0.8);
    });
  });

  describe('at an even rate', () => {
    it('spaces calls and probes by it', () => {
      const driver = withRate();
      expect([driver.pace.opensAt() - driver.now, driver.probeDelay()]).toEqual([100, 100]);
    });

    it('slows down at a refusal, with no pause', () => {
      const driver = withRate().pass(20);
      const { rate } = driver.pace;
      expect(driver.refuse()).toBe(true);
      expect(driver.pace.rate).toBeLessThan(rate);
    });

    it('keeps the rate when only a pause will do', () => {
      const driver = withRate().pass(20);
      driver.refuse();
      const { rate } = driver.pace;
      expect(driver.refuse()).toBe(false);
      expect(driver.pace.rate / rate).toBeCloseTo(1, 1);
    });

    it('takes a call for fresh until the pace next changes', () => {
      const driver = withRate().pass(20);
      const [first, second] = repeat(2, () => driver.send());
      expect(driver.pace.isFresh(first)).toBe(true);
      driver.refuse(first);
      expect([second, driver.send()].map((send) => driver.pace.isFresh(send))).toEqual([false, true]);
    });

    it('leaves idle time out of the goodput', () => {
      const rateAfter = (idle: number) => {
        const driver = withRate().pass(20);
        const refused = driver.send();
        driver.now += idle;
        driver.pace.skip(idle);
        driver.refuse(refused);
        return driver.pace.rate;
      };
      expect(rateAfter(30_000)).toBeCloseTo(rateAfter(0), 9);
    });

    it('drops a rate that has grown far beyond the calls that run and wait', () => {
      const isLimitedWith = (inFlight: number, queued: number) => {
        const driver = withRate();
        repeat(300, () => ((driver.traffic.inFlight = inFlight), driver.send(queued)));
        return driver.pace.isLimited;
      };
      expect([isLimitedWith(0, 0), isLimitedWith(50, 50)]).toEqual([false, true]);
    });

    it('takes the dropping of a rate for a change of pace', () => {
      const driver = withRate();
      const first = driver.send();
      repeat(300, () => driver.succeed(driver.send(0)));
      expect([driver.pace.isLimited, driver.pace.isFresh(first)]).toEqual([false, false]);
    });

    it('tries seats at a refusal, unless a call of this pace has succeeded beside more', () => {
      const seatsAfter = (successOf: (fresh: Send) => Send) => {
        const driver = withRate().pass(20);
        driver.succeed(successOf(driver.send()));
        driver.pass(1).refuse({ ...driver.send(), beside: 10 });
        return driver.pace.seats;
      };
      expect(seatsAfter((fresh) => ({ ...fresh, beside: 10 }))).toBe(10);
      expect(seatsAfter((fresh) => ({ ...fresh, beside: 11 }))).toBeUndefined();
      expect(seatsAfter(() => sendWith({ serial: 0, beside: 11 }))).toBe(10);
    });

    it('measures across a pause that cost little, but not across one that would spoil the goodput', () => {
      const shareLeftAfter = (length: number, delay: number) => {
        const driver = withRate().pass(9).pause(length, { isLong: false });
        driver.now += delay;
        const { rate } = driver.pace;
        driver.refuse(driver.send());
        return driver.pace.rate / rate;
      };
      // Either would be halved: by the late call if it were measured alone, or by the long pause if that counted.
      expect(shareLeftAfter(1, 300)).toBeGreaterThan(0.65);
      expect(shareLeftAfter(30_000, 0)).toBeGreaterThan(0.65);
    });
  });

  describe('under a quota', () => {
    it('lets the calls of a window go as fast as they can, and the one after them alone', () => {
      const driver = withQuota().pass(98);
      expect(driver.pace.seats).toBeUndefined();
      expect(driver.pass(1).pace.seats).toBe(1);
      expect(driver.now).toBeLessThan(11_000);
    });

    it('times that one to a whole second, where waits are stated', () => {
      expect(withQuota({ isStated: true }).pass(99).pace.opensAt()).toBe(10_100);
    });

    it('spends no probe until the window is nearly over', () => {
      const driver = withQuota().pass(99);
      expect(driver.refuse()).toBe(false);
      expect(driver.now + driver.probeDelay()).toBeCloseTo(19_600);
    });

    it('goes on with the same window after a stumble', () => {
      const driver = withQuota();
      const first = driver.send();
      driver.succeed(first);
      driver.pass(50).pause(50, { isLong: false });
      expect([driver.pace.rate, driver.pace.isFresh(first)]).toEqual([0.01, true]);
    });

    it('learns anew from a pause that is no stumble', () => {
      expect(withQuota().pass(49).pause(10_000, {}).pace.rate).toBeCloseTo(0.005, 3);
    });

    it('leaves calls that were refused out of the size of a window', () => {
      const driver = new Driver().pass(100);
      repeat(30, () => driver.refuse());
      expect(driver.pause(10_000, {}).pace.rate).toBe(100 / 10_000);
    });

    it('drops one that is outgrown, and measures on from the start of the window', () => {
      const driver = withQuota();
      const first = driver.send();
      driver.pass(200);
      expect([driver.pace.rate, driver.pace.isFresh(first)]).toEqual([undefined, true]);
    });
  });

  describe('with bare 503s among successes', () => {
    it('takes a few for noise', () => {
      expect(new Set(new Driver().weigh(30))).toEqual(new Set(['noise']));
    });

    it('tests more of them at a slower pace, for a while', () => {
      const driver = new Driver().pause(5000).pass(10);
      driver.traffic.sent += 100;
      const findings = [0, 5, 10, 15, 20].map((serial) => driver.pace.weighNoise(sendWith({ serial }), driver.now));
      expect(findings.slice(-2)).toEqual(['noise', 'doubt']);
      expect(driver.pace).toMatchObject({ rate: 0.005, seats: undefined, expiresAt: driver.now + MINUTE });
    });

    it('needs no test when they are too dense for noise', () => {
      const findingOf = (last: number) => {
        const { pace } = new Driver();
        return [0, 3, 6, last].map((serial) => pace.weighNoise(sendWith({ serial }), 0)).at(-1);
      };
      expect([9, 10].map(findingOf)).toEqual(['limit', 'doubt']);
    });

    it('takes each for a refusal under a limit', () => {
      expect([withRate().pace.isWary, withQuota().pace.isWary]).toEqual([true, true]);
    });

    it('once it knows of noise, does so only in a test', () => {
      const driver = new Driver();
      driver.weigh(15);
      repeat(3, () => driver.pace.slowDown(driver.pass(10).send(), driver.now, true));
      expect(driver.pace.isLimited).toBe(false);
      driver.pause(10_000, {});
      expect(driver.pace).toMatchObject({ rate: expect.any(Number), isWary: false });
      driver.pass(9).weigh(4);
      expect(driver.pace.isWary).toBe(true);
    });
  });

  describe('expires a minute after', () => {
    it('a refusal', () => {
      const driver = Object.assign(new Driver(), { now: 500 });
      driver.refuse();
      expect(driver.pace.expiresAt).toBe(500 + MINUTE);
    });

    it('a pause that taught it something, however long that was', () => {
      const { pace, now } = withRate()
        .pass(2)
        .pause(2 * MINUTE, { isLong: false });
      expect(pace.rate).toBeGreaterThan(0.004);
      expect(pace.expiresAt).toBe(now + MINUTE);
    });

    it('an outage, so that a ramp that is never used does not stay', () => {
      expect(new Driver().pause(5000).pace.expiresAt).toBe(5000 + MINUTE);
    });

    it('it last held a call back', () => {
      const driver = withRate();
      const { pace } = driver;
      const { expiresAt } = pace;
      driver.send(0);
      expect(pace.expiresAt).toBe(expiresAt);
      driver.send(1);
      expect(pace.expiresAt).toBe(pace.opensAt() + MINUTE);
    });
  });

  it('holds no call beyond its expiry, however slow a rate a long pause has left', () => {
    const hour = 60 * MINUTE;
    const { pace, now } = new Driver().pause(hour, {}).pause(hour, {});
    expect(pace.rate).toBeLessThan(1 / MINUTE);
    expect(pace.opensAt()).toBe(now + MINUTE);
  });
});
