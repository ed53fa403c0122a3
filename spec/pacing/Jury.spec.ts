import { shortDelay, stretchedDelay } from '../../src/engines/pacing/blame/backoff';
import { Court, LATENCY } from './Court';

const ACQUITTED = { isCharged: false, delay: 0 };

/** A call that has failed so often, each time after another's success. */
function failedOften(court: Court, times: number) {
  let call;
  for (let failures = 0; failures < times; failures++) {
    call = court.failBesideSuccess('error', call);
    court.succeed();
  }
  return call;
}

describe('Jury', () => {
  describe('hearing a failure', () => {
    it('counts only the first of a call as a new failure', () => {
      const court = new Court();
      const call = court.fail('error');
      const share = court.governor.traffic.failureShare;
      court.fail('error', { call });
      expect(share).toBeGreaterThan(0);
      expect(court.governor.traffic.failureShare).toBe(share);
    });

    it.each([
      ['a refusal', 1, (court: Court) => court.fail('refusal')],
      ['a bare 503', 1, (court: Court) => court.fail('unavailable')],
      ['an error', 0, (court: Court) => court.fail('error')],
      ['an error with a stated wait', 1, (court: Court) => court.fail('error', { statedWait: 5 })],
      ['a refusal and an error in its pause', 2, (court: Court) => (court.fail('refusal'), court.fail('error'))],
    ])('tells the pace of %s: %d not accepted', (_, count, fail) => {
      const court = new Court();
      const onRefusal = jest.fn();
      court.paceIs({ onRefusal });
      fail(court);
      expect(onRefusal).toHaveBeenCalledTimes(count);
    });

    it.each([
      ['refusal', true],
      ['unavailable', false],
    ] as const)('learns from a %s that the server refuses plainly: %p', (kind, refusesPlainly) => {
      const court = new Court();
      court.fail(kind);
      expect(court.governor.refusesPlainly).toBe(refusesPlainly);
    });

    it('plans the next probe when the probe fails, and not when an older call does', () => {
      const court = new Court();
      const old = court.send();
      court.fail('refusal');
      const probe = court.send();
      court.fail('refusal', { send: old });
      expect(court.governor.pause).toMatchObject({ probe, isStated: false });
      court.fail('refusal', { send: probe });
      expect(court.governor.pause.probe).toBeUndefined();
    });

    it('holds nothing against a call that was sent before the last pause ended', () => {
      const court = new Court();
      const old = court.send();
      court.judge(court.fail('unreachable'));
      court.succeed();
      const call = court.fail('unreachable', { send: old });
      expect([court.governor.witnesses.count, court.judge(call)]).toEqual([0, ACQUITTED]);
    });

    it('pauses for a crowd of failures, with calls still in flight', () => {
      const court = new Court();
      const sends = Array.from({ length: 20 }, () => court.send());
      for (const send of sends.slice(0, 3)) court.fail('error', { send });
      expect(court.governor.pause).toBeUndefined();
      for (const send of sends.slice(3, 10)) court.fail('error', { send });
      expect(court.governor.pause).toBeDefined();
    });

    it.each([
      ['unavailable', true, 0, 1],
      ['unavailable', false, 0, 0],
      ['error', true, 0, 0],
      ['unavailable', true, 4, 0],
    ] as const)('takes %s (wary: %p, after %d failures) for a refusal %d times', (kind, isWary, before, count) => {
      const court = new Court();
      const call = failedOften(court, before);
      const slowDown = jest.fn(() => true);
      court.paceIs({ isWary, slowDown });
      court.fail(kind, { call });
      expect(slowDown).toHaveBeenCalledTimes(count);
    });
  });

  describe('a verdict', () => {
    it('waits half a second for calls in flight if no latency is known, and else three latencies', () => {
      const court = new Court();
      court.send();
      expect(court.jury.verdictDueAt(court.fail('error')) - court.now).toBe(500);
      court.succeed();
      expect(court.jury.verdictDueAt(court.fail('error')) - court.now).toBe(3 * LATENCY);
    });

    it.each([
      ['nothing is in flight', (court: Court) => court.fail('error')],
      ['a call sent with it has succeeded', (court: Court) => (court.send(), court.failBesideSuccess('error'))],
      [
        'it was a refusal',
        (court: Court) => (court.paceIs({ slowDown: () => true }), court.send(), court.fail('refusal')),
      ],
      ['a pause has begun since', (court: Court) => [court.send() && court.fail('error'), court.fail('refusal')][0]],
    ])('is due at once if %s', (_, fail) => {
      const court = new Court();
      expect(court.jury.verdictDueAt(fail(court))).toBe(-Infinity);
    });

    it('is not hastened by a success that came before the failure, or was sent before it', () => {
      const court = new Court();
      const [earlier] = [court.send(), court.send()];
      court.now = 10;
      const first = court.fail('error');
      court.succeed(earlier);
      expect(court.jury.verdictDueAt(first)).toBeGreaterThan(court.now);
      const send = court.send();
      court.succeed();
      court.now += 10;
      expect(court.jury.verdictDueAt(court.fail('error', { send }))).toBeGreaterThan(court.now);
    });

    it('acquits a call if a pause has begun, or has even ended, since it failed', () => {
      const court = new Court();
      const call = court.fail('error');
      court.fail('refusal');
      expect(court.judge(call)).toEqual(ACQUITTED);
      court.succeed();
      expect(court.judge(call)).toEqual(ACQUITTED);
    });

    it('charges a call that failed beside a success, and suspects it, whatever has failed since', () => {
      const court = new Court();
      const call = court.failBesideSuccess('unreachable');
      court.fail('unreachable');
      expect(court.judge(call).isCharged).toBe(true);
      expect(call).toMatchObject({ ownFailures: 1, isSuspect: true });
    });

    it('charges a lone error, but does not suspect it, and counts the wait for the verdict as backoff', () => {
      const court = new Court();
      const call = court.fail('error');
      court.now += 10;
      expect(court.judge(call)).toEqual({ isCharged: true, delay: shortDelay(1, 0) - 10 });
      expect(call.isSuspect).toBe(false);
    });
  });

  describe('a bare 503 beside a success', () => {
    it.each([
      ['noise', true, 0],
      ['doubt', false, 0],
      ['limit', false, 1],
    ])('that the pace takes for %s is charged: %p', (finding, isCharged, cuts) => {
      const court = new Court();
      const slowDown = jest.fn(() => true);
      court.paceIs({ weighNoise: () => finding, slowDown });
      expect(court.judge(court.failBesideSuccess('unavailable')).isCharged).toBe(isCharged);
      expect(slowDown).toHaveBeenCalledTimes(cuts);
    });

    it('is the only failure that the pace is asked about', () => {
      const court = new Court();
      court.paceIs({ weighNoise: () => 'doubt' });
      expect(court.judge(court.failBesideSuccess('error')).isCharged).toBe(true);
    });

    it('is not charged if the pace has changed since it was sent', () => {
      const court = new Court();
      court.paceIs({ isFresh: () => false });
      expect(court.judge(court.failBesideSuccess('unavailable'))).toEqual(ACQUITTED);
    });

    it.each([
      [0.12, true],
      [0.13, false],
    ])('of a call that keeps failing, when %d of all calls do, is charged: %p', (share, isCharged) => {
      const court = new Court();
      const earlier = failedOften(court, 4);
      const [send, other] = [court.send(), court.send()];
      court.governor.traffic.failureShare = share;
      const call = court.fail('unavailable', { send, call: earlier });
      court.succeed(other);
      court.paceIs({ weighNoise: () => 'noise' });
      expect(court.judge(call).isCharged).toBe(isCharged);
    });

    it('of a suspect is no evidence of a limit', () => {
      const court = new Court();
      const first = court.failBesideSuccess('error');
      court.judge(first);
      court.paceIs({ weighNoise: () => 'doubt' });
      expect(court.judge(court.failBesideSuccess('unavailable', first)).isCharged).toBe(true);
    });
  });

  describe('a pause on the word of two calls', () => {
    /** Gives the pause that is left when so many suspects have failed in it. */
    function afterSuspects(count: number, kind: 'error' | 'unreachable', statedWait = 0) {
      const court = new Court();
      const suspects = Array.from({ length: count }, () => court.failBesideSuccess('error'));
      suspects.forEach((call) => court.judge(call));
      [court.fail(kind), court.fail(kind)].forEach((call) => court.judge(call));
      expect(court.governor.pause).toBeDefined();
      suspects.forEach((call) => court.fail('error', { call, statedWait }));
      return court.governor.pause;
    }

    it('is dropped when suspects outnumber them, so that those can fail and make room', () => {
      expect(afterSuspects(3, 'error')).toBeDefined();
      expect(afterSuspects(4, 'error')).toBeUndefined();
    });

    it('is not dropped for suspects that failed before the last success, or whose own errors blame the server', () => {
      const court = new Court();
      const suspects = Array.from({ length: 4 }, () => court.failBesideSuccess('error'));
      suspects.forEach((call) => court.judge(call));
      suspects.forEach((call) => court.fail('error', { call }));
      court.succeed();
      suspects.forEach((call) => court.fail('unreachable', { call }));
      expect(court.governor.witnesses.areOutnumbered).toBe(false);
    });

    it('is not dropped for any number of suspects once the witnesses are a crowd', () => {
      const court = new Court();
      const suspects = Array.from({ length: 20 }, () => court.failBesideSuccess('error'));
      suspects.forEach((call) => court.judge(call));
      for (let witness = 0; witness < 8; witness++) court.fail('error');
      suspects.forEach((call) => court.fail('error', { call }));
      expect(court.governor.pause).toBeDefined();
    });

    it('stands if their errors blame the server, or a wait is stated', () => {
      expect(afterSuspects(4, 'unreachable')).toBeDefined();
      expect(afterSuspects(4, 'error', 5)).toBeDefined();
    });
  });

  describe('the backoff', () => {
    function inBatch() {
      const court = new Court();
      for (let calls = 0; calls < 3; calls++) court.succeed();
      return court;
    }

    it('of the only call of a batch is spread over all of patience', () => {
      const court = inBatch();
      const call = court.fail('error');
      expect(court.judge(call).delay).toBe(Math.ceil(stretchedDelay(call, 120_000)));
    });

    it('is short if another call has succeeded since, or doomed inputs are known to fail so', () => {
      const [outrun, doomed] = [inBatch(), inBatch()];
      doomed.governor.witnesses.doomedKind = 'error';
      expect(outrun.judge(outrun.failBesideSuccess('error')).delay).toBe(shortDelay(1, 0));
      expect(doomed.judge(doomed.fail('error')).delay).toBe(shortDelay(1, 0));
    });

    it.each([
      [120_000, 30_000],
      [10_000, 10_000],
    ])('of a suspect that is left alone is spread out if its error blames the server: %d, %d', (patience, span) => {
      for (const kind of ['unreachable', 'error'] as const) {
        const court = new Court(patience);
        const call = court.failBesideSuccess(kind);
        expect(court.judge(call).delay).toBe(shortDelay(1, 0));
        court.judge(court.fail(kind, { call }));
        const { delay } = court.judge(court.fail(kind, { call }));
        expect(delay).toBe(Math.ceil(kind === 'error' ? shortDelay(3, 0) : stretchedDelay(call, span)));
      }
    });
  });

  describe('a suspect that is refused while others go through', () => {
    it.each([
      [undefined, 0],
      [0.001, 2000],
    ])('slows nobody, and at a rate of %p stands back for %d ms more than a round trip', (rate, turns) => {
      const court = new Court();
      const call = failedOften(court, 3);
      court.paceIs({ rate });
      const sentence = court.judge(court.fail('refusal', { call }));
      expect(sentence).toEqual({ isCharged: false, delay: turns + LATENCY + shortDelay(1, 0) });
      expect([court.governor.pause, call.ownFailures]).toEqual([undefined, 0]);
    });

    it('is believed again once no other has succeeded in between', () => {
      const court = new Court();
      const call = court.fail('refusal', { call: failedOften(court, 3) });
      court.now += 10;
      court.fail('refusal', { call });
      expect(court.governor.pause).toBeDefined();
    });

    it.each([
      [8, 120_001, false],
      [9, 120_000, false],
      [9, 120_001, true],
    ])('for the %dth time, after %d ms, is charged: %p', (times, elapsed, isCharged) => {
      const court = new Court();
      court.now = 1000;
      const call = court.fail('refusal', { call: failedOften(court, 3) });
      call.refusals = times - 1;
      court.now = 1000 + elapsed;
      expect([court.judge(call).isCharged, call.ownFailures]).toEqual([isCharged, Number(isCharged)]);
    });
  });
});
