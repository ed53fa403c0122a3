import { concatWith, NEVER, startWith } from 'rxjs';
import { CircuitOpenError, Pacer, steady, type PacerOptions } from 'rxjs-steady';
import { attempts, httpError } from 'rxjs-steady/testing';
import { observe } from '../spec/support/observe';
import { run } from './run';
import {
  always,
  bucket,
  gapsOf,
  HOUR,
  inTurn,
  LATENCY,
  MINUTE,
  outage,
  outcomesOf,
  SECOND,
  Stage,
  well,
} from './Stage';

const PATIENCE = 20 * SECOND;

/** A stage whose pacer has just given up on ten calls. */
function down(server = always(503)) {
  const stage = new Stage({ patience: PATIENCE });
  stage.batch(10, server);
  stage.finish();
  expect(stage.pacer.state).toBe('down');
  return stage;
}

describe('Pacer', () => {
  describe('patience', () => {
    it.each([
      [undefined, 2 * MINUTE],
      [PATIENCE, PATIENCE],
      [0, 0],
    ])('of %p runs out when calls have waited %d ms with no success', (patience, limit) => {
      for (const status of [429, 503]) {
        const stage = new Stage({ patience });
        const calls = stage.batch(10, always(status));
        stage.finish();
        expect([stage.pacer.state, ...outcomesOf(calls)]).toEqual(['down', 'failed']);
        expect(Math.min(...calls.map(({ endedAt }) => endedAt))).toBeGreaterThanOrEqual(limit);
        expect(stage.now).toBeLessThan(limit + 5 * SECOND);
      }
    });

    it('of Infinity waits out a long outage, and any stated wait', () => {
      for (const server of [outage(0, 10 * MINUTE), inTurn(httpError(429, { retryAfter: 3 * 3600 }))]) {
        const stage = new Stage({ patience: Infinity });
        const calls = stage.batch(3, server);
        stage.runUntil(10 * HOUR);
        expect(outcomesOf(calls)).toEqual(['ok']);
      }
    });

    it('fails a call that was sent with its own last error, and any other with a CircuitOpenError', () => {
      const stage = new Stage({ patience: PATIENCE });
      const calls = stage.batch(10, always(503));
      stage.runUntil(PATIENCE - SECOND);
      const late = stage.batch(10, always(503));
      stage.finish();
      for (const { error, answers } of calls) expect(error).toBe(answers.at(-1));
      const refused = late.filter(({ sent }) => !sent.length);
      expect(refused).not.toEqual([]);
      for (const { error } of refused) {
        expect(error).toBeInstanceOf(CircuitOpenError);
        expect(stage.calls.flatMap(({ answers }) => answers)).toContain(error.cause);
      }
    });

    it('runs out at once when the server states a longer wait', () => {
      run(({ cold, expectObservable }) => {
        const pacer = new Pacer({ patience: 5000, concurrency: 1 });
        const error = httpError(429, { retryAfter: 6 });
        const message =
          'The server asks for a wait of 6000 ms, which is beyond maxWait (5000): the last call got status 429';
        const refused = Object.assign(new CircuitOpenError(6000, error), { message });

        expectObservable(cold('--#', {}, error).pipe(steady(pacer))).toBe('--#', {}, error);
        expectObservable(cold('a|').pipe(steady(pacer))).toBe('--#', {}, refused);
      });
    });

    it('allows a stated wait that is just as long', () => {
      const stage = new Stage({ patience: 5 * SECOND });
      const calls = stage.batch(3, inTurn(httpError(429, { retryAfter: 5 })));
      stage.finish();
      expect(outcomesOf(calls)).toEqual(['ok']);
    });

    it('runs out under short stated waits that never stop', () => {
      const stage = new Stage({ patience: PATIENCE });
      stage.batch(3, always(429, 1));
      stage.finish();
      expect(stage.pacer.state).toBe('down');
      expect(stage.now).toBeLessThan(PATIENCE + 5 * SECOND);
    });

    it('starts again with each success', () => {
      const stage = new Stage({ patience: PATIENCE });
      const flapping = (now: number) => (now % (15 * SECOND) < 4 * SECOND ? 'ok' : httpError(503));
      const calls = stage.batch(600, flapping, { concurrency: 2 });
      stage.finish();
      expect(outcomesOf(calls)).toEqual(['ok']);
      expect(stage.now).toBeGreaterThan(2 * PATIENCE);
    });

    it('is not used up by idle time', () => {
      const stage = new Stage({ patience: PATIENCE });
      const first = stage.batch(10, always(503));
      stage.runUntil(5 * SECOND);
      for (const call of first) call.leave();
      stage.runUntil(HOUR);
      expect(stage.pacer.state).not.toBe('down');
      const second = stage.batch(10, outage(0, HOUR + 10 * SECOND));
      stage.finish();
      expect(outcomesOf(second)).toEqual(['ok']);
    });

    it('is used up while calls wait, though they leave or others come', () => {
      const stage = new Stage({ patience: PATIENCE });
      const first = stage.call(always(429, 15));
      stage.runUntil(5 * SECOND);
      const second = stage.call(well);
      stage.runUntil(10 * SECOND);
      first.leave();
      second.leave();
      stage.batch(2, always(429));
      stage.finish();
      expect(stage.now).toBeLessThan(PATIENCE + SECOND);
    });

    it('is not used up by idle time that a call ends in', () => {
      const stage = new Stage({ patience: PATIENCE });
      const stream = stage.call(() => NEVER.pipe(startWith('open')));
      const refused = stage.call(always(429, 15));
      stage.runUntil(SECOND);
      refused.leave();
      stage.runUntil(11 * SECOND);
      stream.leave();
      stage.batch(2, always(429));
      stage.finish();
      expect(stage.now).toBeGreaterThan(PATIENCE + 10 * SECOND);
    });

    it('does not run out for a watcher while the pacer is idle', () => {
      const stage = new Stage({ patience: PATIENCE });
      const call = stage.call(always(429, 1));
      stage.runUntil(LATENCY);
      call.leave();
      stage.runUntil(LATENCY + PATIENCE);
      expect(observe(stage.pacer.state$).values).toEqual(['flowing']);
    });

    it('runs out while only a probe is waiting for the server', () => {
      const stage = new Stage({ patience: PATIENCE });
      stage.call(inTurn(httpError(429), NEVER));
      stage.runUntil(LATENCY + PATIENCE);
      expect(stage.pacer.state).toBe('down');
    });

    it('that is up does not take a call with it that comes before its timer has fired', () => {
      const stage = new Stage({ patience: PATIENCE });
      stage.scheduler.schedule(() => stage.call(well), LATENCY + PATIENCE);
      stage.batch(2, always(429));
      stage.finish();
      expect(stage.calls.map(({ outcome }) => outcome)).toEqual(['failed', 'failed', 'ok']);
    });

    it('is not used up by a wait for a known ceiling', () => {
      const stage = new Stage({ patience: PATIENCE, rate: { limit: 1, interval: MINUTE } });
      const calls = stage.batch(3, well);
      stage.finish();
      expect(calls.map(({ sent, outcome }) => [sent, outcome])).toEqual([0, 1, 2].map((n) => [[n * MINUTE], 'ok']));
    });
  });

  describe('while down', () => {
    it('fails a new call at once, but lets one a second go as a probe', () => {
      const stage = down();
      const [start, before] = [stage.now, stage.sent.length];
      for (let time = start; time < start + 10 * SECOND; time += 100) {
        stage.runUntil(time);
        const call = stage.call(always(503));
        stage.finish();
        if (call.sent.length) expect([call.sent, call.error]).toEqual([[time], call.answers[0]]);
        else expect(call).toMatchObject({ endedAt: time, error: { name: 'CircuitOpenError', cause: { status: 503 } } });
      }
      const gaps = gapsOf(stage.sent.slice(before));
      expect(gaps.length).toBeGreaterThanOrEqual(8);
      expect(Math.min(...gaps)).toBeGreaterThanOrEqual(SECOND);
      expect(stage.pacer.state).toBe('down');
    });

    it('sends no probe before a stated wait is over, and says how long that is', () => {
      const stage = down(always(429, 60));
      stage.runUntil(LATENCY + MINUTE - 1);
      expect(stage.call(well)).toMatchObject({ sent: [], error: { name: 'CircuitOpenError', retryAfter: 1 } });
      stage.runUntil(stage.now + 1);
      expect(stage.call(well).sent).toEqual([stage.now]);
    });

    it('lets calls that arrive during a probe go when it succeeds', () => {
      const stage = down();
      stage.runUntil(MINUTE);
      const [probe, ...others] = stage.batch(10, well);
      expect(others.flatMap(({ sent }) => sent)).toEqual([]);
      stage.finish();
      expect(outcomesOf([probe, ...others])).toEqual(['ok']);
      expect(stage.now).toBeLessThan(MINUTE + SECOND);
      expect(['flowing', 'paced']).toContain(stage.pacer.state);
    });

    it('fails calls that arrive during a probe when it fails', () => {
      const stage = down();
      stage.runUntil(MINUTE);
      const [probe, other] = stage.batch(2, always(502));
      stage.finish();
      expect(probe.error).toBe(probe.answers[0]);
      expect(other).toMatchObject({ sent: [], endedAt: MINUTE + LATENCY, error: { name: 'CircuitOpenError' } });
      expect(other.error.cause).toBe(probe.error);
    });

    it.each(['hangs', 'is cancelled'])('lets another call try if the probe %s', (fate) => {
      const stage = down();
      stage.runUntil(MINUTE);
      const probe = stage.call(() => NEVER);
      const others = stage.batch(3, well);
      if (fate === 'is cancelled') probe.leave();
      stage.runUntil(MINUTE + 10 * SECOND);
      expect(outcomesOf(others)).toEqual(['ok']);
    });

    it('ends a batch at the first probe that times out, though later ones are under way', () => {
      const stage = down();
      stage.runUntil(MINUTE);
      const calls = stage.batch(200, () => stage.after(9 * SECOND, httpError(504)), { concurrency: 16 });
      stage.runUntil(MINUTE + 9 * SECOND);
      expect(calls).toHaveLength(200);
      expect(stage.pacer.snapshot().queued).toBe(0);
    });

    it('fails calls whose turn comes while a probe that hangs has the only seat', () => {
      const stage = new Stage({ patience: PATIENCE, concurrency: 1 });
      stage.call(always(503));
      stage.finish();
      const [, other] = stage.batchOf([() => NEVER, well]);
      stage.runUntil(MINUTE);
      expect(other).toMatchObject({ sent: [], error: { name: 'CircuitOpenError' } });
    });

    it('takes the failure of a call from before for no probe', () => {
      const stage = new Stage({ patience: PATIENCE });
      stage.batch(10, always(503));
      stage.runUntil(PATIENCE - SECOND);
      const old = stage.call(() => stage.after(MINUTE, httpError(503)), { priority: 1 });
      stage.runTill(() => old.sent.length);
      stage.runUntil(old.sent[0] + MINUTE - 1);
      const calls = stage.batch(3, well);
      stage.finish();
      expect(outcomesOf(calls)).toEqual(['ok']);
    });

    it('has all its patience for the next outage, once it is back', () => {
      const stage = down();
      stage.runUntil(MINUTE);
      const calls = stage.batch(100, outage(MINUTE + 300, MINUTE + 15 * SECOND), { concurrency: 8 });
      stage.finish();
      expect(outcomesOf(calls)).toEqual(['ok']);
    });

    it('holds no timer', () => {
      expect(down().scheduler.actions).toEqual([]);
      expect(down(always(429, 60)).scheduler.actions).toEqual([]);
    });
  });

  describe('reading errors', () => {
    const odd = new Error('odd');

    function play(options: PacerOptions, error: Error, maxRetries = 0) {
      const stage = new Stage(options);
      const call = stage.call(inTurn(error), { maxRetries });
      stage.finish();
      return call;
    }

    it('`isFailure` says what is worth sending again', () => {
      const isFailure = (error: unknown) => error === odd;
      expect(play({ isFailure }, odd, 1).outcome).toBe('ok');
      expect(play({ isFailure }, httpError(500), 1).outcome).toBe('failed');
    });

    it('`isRefusal` says what is too fast, and so costs no retry', () => {
      const isRefusal = (error: unknown) => error === odd;
      expect(play({ isRefusal }, odd).outcome).toBe('ok');
      expect(play({ isRefusal }, httpError(429)).outcome).toBe('failed');
    });

    it('`retryAfter` says how long to wait, and undefined falls back to the headers', () => {
      const refusal = httpError(429, { retryAfter: 30 });
      expect(Math.floor(play({ retryAfter: () => 7000 }, refusal).sent[1] / SECOND)).toBe(7);
      expect(play({ retryAfter: () => undefined }, refusal).sent[1]).toBeGreaterThan(30 * SECOND);
    });
  });

  describe('state', () => {
    it('`state$` gives the current state, then each change', () => {
      const stage = new Stage({ patience: PATIENCE });
      const states = observe(stage.pacer.state$).values;
      expect(states).toEqual(['flowing']);
      stage.batch(10, always(503));
      stage.finish();
      expect(states).toEqual(['flowing', 'paused', 'down']);
      expect(observe(stage.pacer.state$).values).toEqual(['down']);
      stage.runUntil(MINUTE);
      stage.batch(100, well);
      stage.finish();
      expect(states.at(-1)).toBe('flowing');
    });

    it('`state$` says "down" before the calls that wait are failed', () => {
      const stage = new Stage({ patience: PATIENCE });
      const states = observe(stage.pacer.state$).values;
      let stateAtEnd;
      stage.call(inTurn(httpError(429), NEVER));
      stage.call(
        inTurn(httpError(429, { retryAfter: 10 }), httpError(429, { retryAfter: 15 })),
        { priority: 1 },
        () => (stateAtEnd = states.at(-1)),
      );
      stage.finish();
      expect(stateAtEnd).toBe('down');
    });

    it('`state$` tells of the end of a pause, though the probe stays open', () => {
      const stage = new Stage();
      const states = observe(stage.pacer.state$).values;
      stage.call(inTurn(httpError(502), stage.after(LATENCY, 'ok').pipe(concatWith(NEVER))));
      stage.runUntil(SECOND);
      expect(states).toEqual(['flowing', 'paused', 'flowing']);
    });

    it('`state$` changes in the frame of the refusal', () => {
      run(({ cold, expectObservable }) => {
        const pacer = new Pacer();
        const source = attempts(cold('--#', {}, httpError(429, { retryAfter: 1 })), cold('a|'));

        expectObservable(pacer.state$, '^ 500ms !').toBe('f-p', { f: 'flowing', p: 'paused' });
        source.pipe(steady(pacer)).subscribe();
      });
    });

    it('is the same whenever it is read, watched or not', () => {
      const [watched, unwatched] = [new Stage({ patience: PATIENCE }), new Stage({ patience: PATIENCE })];
      const states = observe(watched.pacer.state$).values;
      for (const stage of [watched, unwatched]) {
        const limit = bucket(10);
        const server = (now: number) => (now < 10 * SECOND ? limit(now, 0) : httpError(503));
        stage.batch(300, server, { concurrency: 16 });
      }
      for (let time = 0; time < 40 * SECOND; time += 137) {
        watched.runUntil(time);
        unwatched.runUntil(time);
        expect(unwatched.pacer.state).toBe(states.at(-1));
      }
      expect(new Set(states)).toEqual(new Set(['flowing', 'paced', 'paused', 'down']));
    });
  });

  describe('snapshot()', () => {
    it('is plain data, with nothing learnt at first', () => {
      const stage = new Stage({ concurrency: 2 });
      stage.batch(5, well);
      expect(stage.pacer.snapshot()).toStrictEqual({
        state: 'flowing',
        running: 2,
        queued: 3,
        perSecond: null,
        concurrency: null,
        retryAfter: 0,
      });
    });

    it('counts down a stated wait', () => {
      const stage = new Stage();
      stage.batch(2, always(429, 10));
      stage.runUntil(LATENCY + 4 * SECOND);
      expect(stage.pacer.snapshot()).toMatchObject({ state: 'paused', running: 0, queued: 2, retryAfter: 6 * SECOND });
    });

    it('counts down to the next probe, and gives 0 while that runs', () => {
      const stage = new Stage();
      stage.batch(2, always(503));
      stage.runUntil(10 * SECOND);
      stage.runTill(() => stage.pacer.snapshot().running);
      expect(stage.pacer.snapshot()).toMatchObject({ state: 'paused', retryAfter: 0 });
      stage.runUntil(stage.now + LATENCY);
      const due = stage.now + stage.pacer.snapshot().retryAfter;
      stage.runTill(() => stage.pacer.snapshot().running);
      expect(stage.now).toBe(due);
    });

    it('gives the rate that was learnt', () => {
      const stage = new Stage();
      stage.batch(300, bucket(7), { concurrency: 32 });
      stage.runUntil(30 * SECOND);
      stage.runTill(() => stage.pacer.state === 'paced');
      expect(stage.pacer.snapshot().perSecond).toBeGreaterThan(4);
      expect(stage.pacer.snapshot().perSecond).toBeLessThan(14);
      expect(stage.pacer.snapshot().concurrency).toBeNull();
      stage.finish();
      stage.runUntil(HOUR);
      expect(stage.pacer.snapshot()).toMatchObject({ state: 'flowing', perSecond: null });
    });

    it('gives the number at once that it holds to, as after an outage', () => {
      const stage = new Stage();
      stage.batch(100, outage(0, SECOND, always(502)));
      stage.runTill(() => stage.pacer.state === 'paced');
      expect(stage.pacer.snapshot()).toMatchObject({ perSecond: null, concurrency: expect.any(Number) });
    });
  });

  describe('reset()', () => {
    const FRESH = { state: 'flowing', perSecond: null, concurrency: null, retryAfter: 0, queued: 0 };

    it.each([
      ['flowing', well],
      ['paced', bucket(10)],
      ['paused', always(503)],
      ['paused', always(429, 10)],
      ['down', always(429, HOUR)],
    ])('when %s forgets all, and lets every call go', (state, server) => {
      const stage = new Stage();
      let isMended = false;
      stage.batch(100, (now, attempt) => (isMended ? 'ok' : server(now, attempt)));
      stage.runUntil(5 * SECOND);
      stage.runTill(() => stage.pacer.state === state);
      isMended = true;
      observe(stage.pacer.state$);
      stage.pacer.reset();
      expect(stage.pacer.snapshot()).toMatchObject(FRESH);
      expect(stage.batch(50, well).flatMap(({ sent }) => sent)).toEqual(Array(50).fill(stage.now));
    });
  });
});
