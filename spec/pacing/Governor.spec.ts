import { Court, LATENCY } from './Court';

/** It has just paused for an outage, or for a refusal. */
function paused(kind: 'unreachable' | 'refusal' = 'unreachable', court = new Court()) {
  court.judge(court.fail(kind));
  return court;
}

function down(court = paused()) {
  court.governor.giveUp(court.governor.pause, court.now);
  return court;
}

describe('Governor', () => {
  describe('state', () => {
    it('is paused until a probe is due, and beyond that only while a call waits', () => {
      const { governor } = paused();
      const due = governor.opensAt();
      expect([governor.state(due - 1, true), governor.changesAt(due - 1, true)]).toEqual(['paused', due]);
      expect([governor.state(due, true), governor.changesAt(due, true)]).toEqual(['flowing', Infinity]);
      expect([governor.state(due, false), governor.changesAt(due, false)]).toEqual(['paused', Infinity]);
    });

    it('is paced until what was learnt expires, and the next call then forgets that', () => {
      const court = new Court();
      const { governor } = court;
      const { pace } = governor;
      court.paceIs({ isLimited: true, expiresAt: 500 });
      governor.refusesPlainly = true;
      expect([governor.state(499, true), governor.changesAt(499, true)]).toEqual(['paced', 500]);
      expect([governor.state(500, true), governor.changesAt(500, true)]).toEqual(['flowing', Infinity]);
      governor.send(499, 0);
      expect(governor.pace).toBe(pace);
      governor.send(500, 0);
      expect([governor.pace === pace, governor.refusesPlainly]).toEqual([false, false]);
    });
  });

  it('tells the pace of each call that is sent, succeeds or ends otherwise', () => {
    const court = new Court();
    const [onSend, onSuccess, onEnd] = [jest.fn(), jest.fn(), jest.fn()];
    court.paceIs({ onSend, onSuccess, onEnd });
    const [first, second] = [court.governor.send(1, 7), court.send()];
    court.governor.succeed(first, 50, 5);
    court.governor.abandon(second, 60);
    expect(onSend).toHaveBeenCalledWith(1, 7);
    expect(onSuccess).toHaveBeenCalledWith(first, 6);
    expect(onEnd).toHaveBeenCalledWith(second);
  });

  it('takes a bare 503 for a limit only while the server has no plainer way to say so', () => {
    const { governor } = new Court();
    const limits = () => ['refusal', 'unavailable', 'error'].filter((kind) => governor.mayBeLimit({ kind } as never));
    expect(limits()).toEqual(['refusal', 'unavailable']);
    governor.refusesPlainly = true;
    expect(limits()).toEqual(['refusal']);
  });

  describe('slowing down', () => {
    it.each([
      ['refusal', false],
      ['unavailable', true],
    ] as const)('tells the pace whether a %s is vague', (kind, isVague) => {
      const court = new Court();
      const slowDown = jest.fn(() => true);
      court.paceIs({ isWary: true, slowDown });
      const call = court.fail(kind);
      expect(slowDown).toHaveBeenCalledWith(call.last, court.now, isVague);
      expect(court.governor.pause).toBeUndefined();
    });

    it('learns nothing from a call that was sent at an earlier pace', () => {
      const court = new Court();
      court.paceIs({ isFresh: () => false });
      court.fail('refusal');
      expect(court.governor.pause).toBeUndefined();
      court.fail('refusal', { statedWait: 1000 });
      expect(court.governor.pause).toMatchObject({ isLimit: false, isStated: true });
    });
  });

  describe('a probe', () => {
    it.each([
      [120_000, 2000],
      [3000, 1500],
      [500, 1000],
    ])('that hangs is followed by another, at a patience of %d after %d ms', (patience, lapse) => {
      const court = paused('unreachable', new Court(patience));
      expect(court.send().at + lapse).toBe(court.governor.opensAt());
    });

    it('that is cancelled makes way for another, and an older call that is does not', () => {
      const court = new Court();
      const old = court.send();
      const { governor } = paused('refusal', court);
      const due = governor.opensAt();
      const probe = court.send();
      governor.abandon(old, court.now);
      expect(governor.opensAt()).toBeGreaterThan(due);
      governor.abandon(probe, court.now);
      expect(governor.opensAt()).toBe(due);
    });

    it('comes sooner when little patience is left', () => {
      const court = paused('unreachable', new Court(20_000));
      court.now = 19_000;
      court.fail('unreachable');
      expect(court.governor.opensAt() - court.now).toBe(500);
    });

    it("takes the pace's advice after a refusal, but not in an outage or while down", () => {
      const adviseProbe = jest.fn();
      const [limited, away] = [new Court(), new Court()];
      for (const court of [limited, away]) court.paceIs({ adviseProbe });
      paused('unreachable', away);
      paused('refusal', limited).fail('refusal');
      down(limited).fail('refusal');
      expect(adviseProbe.mock.calls.map(([, , isFirst]) => isFirst)).toEqual([true, false]);
    });

    it('may go at once when it gives up, and then a second after the last, even if that was cancelled', () => {
      const court = paused();
      court.send();
      const { governor, now } = down(court);
      expect([governor.opensAt(), governor.patience.deadline]).toEqual([now, Infinity]);
      governor.abandon(court.send(), now);
      expect(governor.opensAt()).toBe(now + 1000);
    });

    it('is any call that was sent since it gave up', () => {
      const court = paused();
      const before = court.send();
      const sends = [before, down(court).send(), court.send()];
      expect(sends.map((send) => court.governor.isProbe(send))).toEqual([false, true, true]);
    });
  });

  describe('a success in a pause', () => {
    it('ends it, and makes old news of all that was sent and witnessed before', () => {
      const court = paused();
      const probe = court.send();
      const later = court.fail('error', { send: { ...court.send(), at: probe.at + 1 } });
      const resume = jest.fn();
      court.governor.witnesses.add(later);
      court.paceIs({ resume });
      court.succeed(probe);
      const { governor } = court;
      expect([governor.pause, governor.witnesses.count, governor.patience.deadline]).toEqual([undefined, 0, Infinity]);
      expect([governor.isOldNews(later.last), governor.isOldNews(court.send())]).toEqual([true, false]);
      expect(resume).toHaveBeenCalledWith(probe, undefined, court.now, 0);
    });

    it('of an older call only starts patience afresh, and not while down', () => {
      const court = new Court();
      const [first, second] = [court.send(), court.send()];
      const { governor } = paused('refusal', court);
      const probe = court.send();
      court.now = 5000;
      court.succeed(first);
      expect([governor.pause.probe, governor.patience.deadline]).toEqual([probe, 125_000]);
      down(court).succeed(second);
      governor.keepWait(governor.pause, Infinity, court.now);
      expect([governor.pause.isDown, governor.patience.deadline]).toEqual([true, Infinity]);
    });

    it.each([
      [0, false],
      [1, true],
    ])('with %d ms of a stated wait left keeps it paused: %p', (left, isPaused) => {
      const court = paused();
      const { governor } = court;
      const probe = court.send();
      governor.keepWait(governor.pause, LATENCY + left, court.now);
      court.succeed(probe);
      expect([!!governor.pause, governor.pause?.probe]).toEqual([isPaused, undefined]);
    });
  });

  describe('idle time', () => {
    it('is left out of patience, the pace and the length of a pause', () => {
      const court = new Court();
      const skip = jest.fn();
      court.paceIs({ skip });
      court.fail('refusal', { statedWait: 10_000 });
      const { governor, now } = court;
      governor.wake(now + 3000);
      governor.wake(now + 3000);
      expect(skip.mock.calls).toEqual([[3000]]);
      expect([governor.patience.deadline, governor.pause.startedAt]).toEqual([now + 123_000, now + 3000]);
    });

    it('ends a pause whose probe is due, unless it is down', () => {
      const [away, gone] = [paused().governor, down().governor];
      away.wake(away.opensAt());
      gone.wake(100_000);
      expect([away.pause, gone.pause.isDown]).toEqual([undefined, true]);
    });

    it.each([
      [2000, 1],
      [2001, 0],
    ])('of %d ms leaves %d witnesses', (idle, count) => {
      const court = new Court();
      court.fail('error');
      court.governor.wake(court.now + idle);
      expect(court.governor.witnesses.count).toBe(count);
    });
  });

  it('forgets a stated wait, its patience and the pace on a reset', () => {
    const court = new Court();
    court.fail('refusal', { statedWait: 10_000 });
    const { governor } = court;
    const { pace } = governor;
    governor.reset(court.now);
    expect([governor.pause, governor.patience.deadline, governor.retryAt()]).toEqual([undefined, Infinity, -Infinity]);
    expect(governor.pace).not.toBe(pace);
  });
});
