import { Pause } from '../../src/engines/pacing/pause/Pause';
import { Traffic } from '../../src/engines/pacing/Traffic';
import { got, HOUR, MINUTE, SECOND, sendOn } from './setbacks';

/** A pause that begins with this failure, while an older call is still in flight. */
function pausedBy(setback, { maxWait = undefined } = {}) {
  const traffic = new Traffic(50);
  const older = sendOn(traffic, 0);
  const failed = sendOn(traffic, 0);
  traffic.fail(failed, 0);
  const pause = new Pause(traffic, { patience: MINUTE, maxWait }, 0, 0);
  pause.onFailure(failed, setback, 0, 0);
  if (setback.statedWait) pause.keepWait(setback.statedWait, 0, true);
  const probe = (now: number) => {
    const send = sendOn(traffic, now);
    pause.onSend(send, Infinity);
    return send;
  };
  return { pause, older, probe };
}

describe('a pause', () => {
  it('leaves its gap for the next pause only if a limit that states no wait may have caused it', () => {
    const leavesGap = (setback) => pausedBy(setback).pause.gapOfLimit > 0;
    expect([got(429), got(429, 1), got(500)].map(leavesGap)).toEqual([true, false, false]);
  });

  it('is ended by a success that comes in the very ms in which a stated wait ends, and by none before', () => {
    const endsAt = (now: number) => {
      const { pause, older } = pausedBy(got(429, 1));
      return pause.onSuccess(older, true, now);
    };
    expect([SECOND - 1, SECOND].map(endsAt)).toEqual([false, true]);
  });

  it('has a whole patience again after the success of an older call, beside what is left of a stated wait', () => {
    const deadlineOf = (setback) => {
      const { pause, older } = pausedBy(setback, { maxWait: HOUR });
      pause.onSuccess(older, false, 10 * SECOND);
      return pause.deadline;
    };
    expect([got(500), got(429, 30)].map(deadlineOf)).toEqual([10 * SECOND + MINUTE, 30 * SECOND + MINUTE]);
  });

  it('leaves time for the probe after a stated wait that ends with patience, but not after a later one', () => {
    const { pause } = pausedBy(got(429, 60));
    const { deadline } = pause;
    pause.keepWait(deadline - MINUTE, MINUTE);
    expect([deadline > MINUTE, pause.deadline]).toEqual([true, deadline]);
  });

  it('lets the calls in flight answer before it checks a wait that is too long to sit out', () => {
    expect(pausedBy(got(429, 600)).pause.opensAt()).toBeGreaterThanOrEqual(50);
  });

  it('is due to give up at once when such a wait is confirmed, however often it is told', () => {
    const { pause } = pausedBy(got(429, 600));
    pause.keepWait(10 * MINUTE, 0);
    pause.keepWait(SECOND, 10 * MINUTE - SECOND);
    expect(pause.deadline).toBeLessThanOrEqual(0);
  });

  it('speaks of such a wait in its error until that is over', () => {
    const { pause } = pausedBy(got(429, 600));
    pause.keepWait(10 * MINUTE, 0);
    const speaksOfIt = (now: number) => pause.toError(now).message.includes('maxWait');
    expect([10 * MINUTE - 1, 10 * MINUTE].map(speaksOfIt)).toEqual([true, false]);
  });

  it('does not space its probes further apart for a time with no calls', () => {
    const gapAfter = (idle: number) => {
      const { pause, probe } = pausedBy(got(502));
      pause.skip(idle, idle);
      pause.onFailure(probe(idle), got(502), 0, idle + SECOND);
      return pause.opensAt() - idle;
    };
    expect(gapAfter(20 * SECOND)).toBe(gapAfter(0));
  });
});

describe('when patience runs out', () => {
  it('it does not give up while a known rate keeps its first probe back', () => {
    const { pause } = pausedBy(got(502));
    expect([MINUTE, HOUR].map((now) => pause.giveUp(HOUR, pause.setback, now))).toEqual([false, false]);
    expect(pause.deadline).toBe(HOUR + MINUTE);
  });

  it('a call with no seat waits for the last round to end, and is then turned away', () => {
    const { pause } = pausedBy(got(502));
    pause.giveUp(0, pause.setback, MINUTE);
    expect(pause.turnsAwayAt(Infinity, MINUTE)).toBe(pause.lastRound.endsAt);
  });

  it('a call with no seat waits for the outcome of a probe, until that is taken to hang', () => {
    const { pause, probe } = pausedBy(got(503));
    pause.giveUp(0, pause.setback, MINUTE);
    probe(MINUTE);
    expect(pause.opensAt()).toBeGreaterThan(MINUTE);
    expect(pause.turnsAwayAt(Infinity, MINUTE)).toBe(pause.opensAt());
  });
});

describe('the last round after a wait for a probe', () => {
  /** The end of the round, where a probe goes just before patience ends and fails `ms` after that. */
  function roundEndAfter(ms: number) {
    const traffic = new Traffic(0);
    traffic.succeed(sendOn(traffic, 0), 3 * SECOND);
    const pause = new Pause(traffic, { patience: MINUTE, maxWait: undefined }, 0, 0);
    const probe = sendOn(traffic, MINUTE - 1);
    pause.onSend(probe, Infinity);
    expect(pause.giveUp(0, pause.setback, MINUTE)).toBe(false);
    pause.onEnd(probe);
    pause.onFailure(probe, got(500), 0, MINUTE + ms);
    expect(pause.giveUp(0, pause.setback, MINUTE + ms)).toBe(true);
    return pause.lastRound.endsAt;
  }

  it('ends no later for it', () => {
    expect(roundEndAfter(4 * SECOND)).toBe(roundEndAfter(0));
  });
});

describe('the next probe', () => {
  it('goes when a stated wait ends, though a longer gap was planned', () => {
    const { pause, probe } = pausedBy(got(429));
    pause.onFailure(probe(30 * SECOND), got(429, 1), 0, 30 * SECOND);
    pause.keepWait(SECOND, 30 * SECOND);
    expect(pause.opensAt()).toBe(31 * SECOND);
  });

  it('is not put off by the failure of a call from before the pause', () => {
    const { pause, older } = pausedBy(got(502));
    const due = pause.opensAt();
    pause.onFailure(older, got(502), 0, 10);
    expect(pause.opensAt()).toBe(due);
  });

  it('keeps to the gap of a lane that is down, though a shorter wait is stated', () => {
    const { pause, probe } = pausedBy(got(503));
    pause.giveUp(0, pause.setback, MINUTE);
    pause.onFailure(probe(MINUTE), got(429), 0, MINUTE);
    pause.keepWait(100, MINUTE);
    expect(pause.opensAt()).toBe(MINUTE + SECOND);
  });

  it('is sent before the lane gives up, if the machine has slept through its patience', () => {
    const { pause } = pausedBy(got(502));
    expect([HOUR, HOUR + MINUTE].map((now) => pause.giveUp(0, pause.setback, now))).toEqual([false, true]);
  });
});
