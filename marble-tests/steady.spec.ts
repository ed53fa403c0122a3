import { concat, EMPTY, NEVER, Observable, of, take, throwError } from 'rxjs';
import { CircuitOpenError, orderedMerge, Pacer, steady } from 'rxjs-steady';
import { attempts, httpError } from 'rxjs-steady/testing';
import { observe } from '../spec/support/observe';
import { run } from './run';
import {
  always,
  bucket,
  failed,
  gapsOf,
  HOUR,
  inTurn,
  LATENCY,
  MINUTE,
  outage,
  outcomesOf,
  SECOND,
  socketError,
  Stage,
  well,
  type Server,
} from './Stage';

const reset = () => socketError('ECONNRESET');
const noConnection = () => socketError('ECONNREFUSED');

const FAILURES: [string, Server][] = [
  ['500', always(500)],
  ['502', always(502)],
  ['503', always(503)],
  ['a reset connection', reset],
];

describe('steady', () => {
  describe('while the server is well', () => {
    it.each(['-a-b|', '|', '-', '-a-'])('mirrors %s', (marble) => {
      run(({ cold, expectObservable }) => expectObservable(cold(marble).pipe(steady(new Pacer()))).toBe(marble));
    });

    it('subscribes synchronously, and passes falsy values', () => {
      const values = [0, undefined, null];
      expect(observe(of(...values).pipe(steady(new Pacer())))).toEqual({ values, errors: [], completed: true });
    });

    it('leaves a batch its very timeline', () => {
      run(({ cold, expectObservable, expectSubscriptions }) => {
        const pacer = new Pacer();
        const first = cold(' ----a|');
        const second = cold('-b|');
        const secondSubs = ' ^-!';
        const expected = '   ----a(b|)';

        const calls = [first, second].map((source) => source.pipe(steady(pacer)));
        expectObservable(of(...calls).pipe(orderedMerge())).toBe(expected);
        expectSubscriptions(second.subscriptions).toBe(secondSubs);
      });
    });

    it('unsubscribes from the source when the subscriber leaves', () => {
      run(({ cold, expectObservable, expectSubscriptions }) => {
        const source = cold('-a---b|');

        expectObservable(source.pipe(steady(new Pacer())), '^--!').toBe('-a');
        expectSubscriptions(source.subscriptions).toBe('^--!');
      });
    });

    it('spends no permit on a subscriber that has already left', () => {
      const call = of('a').pipe(steady(new Pacer({ rate: { limit: 1, interval: HOUR } })));
      observe(new Observable((subscriber) => (subscriber.complete(), call.subscribe(subscriber))));
      expect(observe(call).values).toEqual(['a']);
    });

    it('reads the clock only as a call starts and succeeds', () => {
      const stage = new Stage();
      const now = jest.spyOn(stage.scheduler, 'now');
      observe(of('a').pipe(steady(stage.pacer)));
      expect(now).toHaveBeenCalledTimes(2);
    });

    it('stops a synchronous producer when the subscriber leaves', () => {
      let produced = 0;
      const source = new Observable((subscriber) => {
        while (!subscriber.closed && produced < 10) subscriber.next(produced++);
      });
      observe(source.pipe(steady(new Pacer()), take(2)));
      expect(produced).toBe(2);
    });
  });

  describe('a refusal', () => {
    it('is charged no retry', () => {
      const stage = new Stage();
      const call = stage.call(inTurn(...Array(10).fill(httpError(429))), { maxRetries: 0 });
      stage.finish();
      expect([call.outcome, call.sent.length]).toEqual(['ok', 11]);
    });

    it.each([30, 150])('slows a batch of %d to what the server takes', (count) => {
      const stage = new Stage();
      const calls = stage.batch(count, bucket(5), { concurrency: 16, maxRetries: 0 });
      stage.finish();
      expect(outcomesOf(calls)).toEqual(['ok']);
      expect(stage.sent.length).toBeLessThan(count + 40);
      expect(stage.now).toBeLessThan(1.5 * (count / 5) * SECOND);
    });

    it('holds back calls that were not refused', () => {
      const stage = new Stage();
      stage.batch(5, always(429));
      stage.runUntil(10 * SECOND);
      const before = stage.sent.length;
      stage.batch(20, always(429));
      expect(stage.sent.length).toBeLessThanOrEqual(before + 1);
    });
  });

  describe('a stated wait', () => {
    it.each([429, 503, 403])('on a %d is kept by every call', (status) => {
      const stage = new Stage();
      const refused = stage.call(inTurn(httpError(status, { retryAfter: 5 })), { maxRetries: 0 });
      stage.runUntil(SECOND);
      const other = stage.call(well, { priority: 9 });
      stage.finish();
      expect(outcomesOf([refused, other])).toEqual(['ok']);
      expect(Math.min(refused.sent[1], other.sent[0])).toBeGreaterThanOrEqual(LATENCY + 5 * SECOND);
      expect(stage.now).toBeLessThan(7 * SECOND);
    });

    it.each([
      ['a shorter one', httpError(429, { retryAfter: 1 }), 10],
      ['one of zero', httpError(429, { retryAfter: 0 }), 10],
      ['a bare refusal', httpError(429), 10],
      ['a success', 'ok' as const, 10],
      ['another error', httpError(404), 10],
      ['a longer one, which is kept too', httpError(429, { retryAfter: 20 }), 20.5],
    ])('is not shortened by %s', (_, late, seconds) => {
      const stage = new Stage();
      stage.call(inTurn(httpError(429, { retryAfter: 10 })));
      stage.call(inTurn(stage.after(500, late)));
      stage.finish();
      expect(stage.sent[2]).toBeGreaterThanOrEqual(seconds * SECOND);
    });

    it('outlasts the call that was given it', () => {
      const stage = new Stage();
      const refused = stage.call(always(429, 10));
      stage.runUntil(SECOND);
      refused.leave();
      const next = stage.call(well);
      stage.finish();
      expect(next.sent[0]).toBeGreaterThanOrEqual(10 * SECOND);
    });

    it('is kept by the others when it comes with the failure of a call that is not sent again', () => {
      const stage = new Stage();
      stage.call(() => failed('POST', httpError(502, { retryAfter: 10 })));
      stage.runUntil(SECOND);
      const next = stage.call(well);
      stage.finish();
      expect(next.sent[0]).toBeGreaterThanOrEqual(10 * SECOND);
    });

    it('of zero, given for ever and at once, makes no hot loop', () => {
      const stage = new Stage();
      const call = stage.call(() => throwError(() => httpError(429, { retryAfter: 0 })));
      stage.finish();
      expect(call.sent.length).toBeLessThan(200);
    });
  });

  describe.each([...FAILURES, ['no connection', noConnection] as const])('an outage of %s', (_, away) => {
    it.each([2, 20])('is waited out by %d calls, with one probe at a time', (count) => {
      const stage = new Stage();
      const calls = stage.batch(count, outage(0, MINUTE, away));
      stage.finish();
      expect(outcomesOf(calls)).toEqual(['ok']);
      const probes = stage.sent.filter((time) => time > 10 * SECOND && time < MINUTE);
      expect(Math.min(...gapsOf(probes))).toBeGreaterThanOrEqual(LATENCY);
      expect(probes.length).toBeLessThan(50);
      expect(stage.now).toBeLessThan(MINUTE + 10 * SECOND);
    });

    it('charges no retry', () => {
      const stage = new Stage();
      const calls = stage.batch(10, outage(0, MINUTE, away), { maxRetries: 1 });
      stage.finish();
      expect(outcomesOf(calls)).toEqual(['ok']);
    });
  });

  describe("a call's own failure", () => {
    /** Makes a call beside a steady flow of calls that succeed. */
    function amongSuccesses(server: Server, options?) {
      const stage = new Stage();
      const others = stage.batch(200, well, { concurrency: 2 });
      stage.runUntil(SECOND + 10);
      const call = stage.call(server, options);
      stage.finish();
      return { stage, call, others };
    }

    it.each(FAILURES)('is retried 7 times, and slows nobody: %s', (_, server) => {
      const { call, others } = amongSuccesses(server);
      expect(call.sent).toHaveLength(8);
      expect(call.error).toBe(call.answers[7]);
      expect(call.endedAt).toBeLessThan(20 * SECOND);
      expect(others.at(-1).endedAt).toBe(100 * LATENCY);
    });

    it.each([0, 1, 3])('is retried `maxRetries` times: %d', (maxRetries) => {
      expect(amongSuccesses(always(500), { maxRetries }).call.sent).toHaveLength(maxRetries + 1);
    });

    it('is retried `maxRetries` times when nothing says that the server is at fault', () => {
      const stage = new Stage();
      const call = stage.call(always(500), { maxRetries: 3 });
      stage.finish();
      expect(call.sent).toHaveLength(4);
      expect(call.error).toBe(call.answers[3]);
      expect(stage.now).toBeLessThan(15 * SECOND);
    });

    it('is retried soon, though the only other call hangs', () => {
      const stage = new Stage();
      const [, call] = stage.batchOf([() => NEVER, inTurn(httpError(500))]);
      stage.runUntil(SECOND);
      expect(call.outcome).toBe('ok');
    });

    it('has a backoff that is short, and jittered by `random`', () => {
      const [low, high] = [0.1, 0.9].map((chance) => {
        const stage = new Stage({ random: () => chance });
        const call = stage.call(inTurn(httpError(500)));
        stage.finish();
        return call.sent[1];
      });
      expect(low).not.toBe(high);
      expect(Math.min(low, high)).toBeGreaterThan(LATENCY);
      expect(Math.max(low, high)).toBeLessThan(SECOND);
    });

    it('is counted for each subscription', () => {
      const onRetry = jest.fn();
      run(({ cold, at }) => {
        const call = cold('#', {}, httpError(500)).pipe(steady(new Pacer(), { maxRetries: 1, onRetry }));
        for (const frame of [0, HOUR]) at(frame, () => observe(call));
      });
      expect(onRetry.mock.calls.map(([{ retry }]) => retry)).toEqual([1, 1]);
    });
  });

  describe('any other error', () => {
    it.each([httpError(404), httpError(403), new TypeError('a bug')])('passes at once: %p', (error) => {
      run(({ cold, expectObservable, expectSubscriptions }) => {
        const source = cold('--#', {}, error);

        expectObservable(source.pipe(steady(new Pacer()))).toBe('--#', {}, error);
        expectSubscriptions(source.subscriptions).toBe('^-!');
      });
    });

    it.each([
      [httpError(404), false],
      [new DOMException('The caller left', 'AbortError'), true],
    ])('ends a pause, unless it is an abort: after %p it is paused: %p', (error, isPaused) => {
      const stage = new Stage();
      const calls = stage.batch(10, (now) => (now < 10 * SECOND ? httpError(502) : error));
      stage.runTill(() => calls.some(({ outcome }) => outcome === 'failed'));
      expect(stage.pacer.state === 'paused').toBe(isPaused);
    });

    it('shows that the server is up', () => {
      const stage = new Stage();
      const calls = stage.batch(10, (now) => httpError(now < 10 * SECOND ? 503 : 404));
      stage.finish();
      expect(calls.map(({ error }) => error.status)).toEqual(Array(10).fill(404));
      expect(stage.now).toBeLessThan(15 * SECOND);
      expect(['flowing', 'paced']).toContain(stage.pacer.state);
    });
  });

  describe('order', () => {
    it('sends a call again before newer ones of its priority, and after those of a higher', () => {
      const stage = new Stage({ concurrency: 1 });
      const again = stage.call(inTurn(httpError(429, { retryAfter: 1 })));
      const newer = stage.call(well);
      stage.runUntil(500);
      const urgent = stage.call(well, { priority: 1 });
      stage.finish();
      expect(urgent.endedAt).toBeLessThan(again.endedAt);
      expect(again.endedAt).toBeLessThan(newer.endedAt);
    });

    it('sends a call again after its own failure before a queue of newer ones', () => {
      const stage = new Stage({ concurrency: 1 });
      const again = stage.call(inTurn(httpError(500)));
      stage.batch(100, well);
      stage.finish();
      expect(again.endedAt).toBeLessThan(SECOND);
    });
  });

  describe('success', () => {
    const error = httpError(503);

    it('comes with the first value, after which the call is never sent again', () => {
      run(({ cold, expectObservable, expectSubscriptions }) => {
        const source = cold('-a-#', undefined, error);

        expectObservable(source.pipe(steady(new Pacer()))).toBe('-a-#', undefined, error);
        expectSubscriptions(source.subscriptions).toBe('^--!');
      });
    });

    it('waits for a match of `isSuccess`, and the values before it pass', () => {
      let seen;
      run(({ cold }) => {
        const source = attempts(cold('p#', undefined, httpError(429)), cold('pa#', undefined, error));
        seen = observe(source.pipe(steady(new Pacer(), { isSuccess: (value) => value === 'a' })));
      });
      expect(seen).toMatchObject({ values: ['p', 'p', 'a'], errors: [error] });
    });

    it.each([
      ['completes with no value', EMPTY],
      ['gives a value and stays open', concat(of('a'), NEVER)],
    ])('of a probe that %s ends an outage', (_, response) => {
      const stage = new Stage();
      const calls = stage.batch(10, (now) => (now < 10 * SECOND ? httpError(503) : response));
      stage.runUntil(15 * SECOND);
      expect(calls.every(({ sent }) => sent.at(-1) >= 10 * SECOND)).toBe(true);
    });
  });

  describe('a probe does not hold the others up', () => {
    /** Ten calls wait out an outage of 10 s. The first request after it is given to `odd`, as are its call's later ones. */
    function withOddProbe(odd: Server) {
      const stage = new Stage();
      let chosen: number;
      const calls = Array.from({ length: 10 }, (_, index) =>
        stage.call((now, attempt) => {
          if (now < 10 * SECOND) return httpError(503);
          return (chosen ??= index) === index ? odd(now, attempt) : 'ok';
        }),
      );
      stage.runTill(() => chosen !== undefined);
      return { stage, probe: calls[chosen], others: calls.filter((_, index) => index !== chosen) };
    }

    it.each([['hangs', () => NEVER] as const, ...FAILURES, ['429', always(429)] as const])('if it %s', (_, odd) => {
      const { stage, others } = withOddProbe(odd);
      stage.runUntil(stage.now + 10 * SECOND);
      expect(outcomesOf(others)).toEqual(['ok']);
    });

    it.each([
      ['a refused call stays the probe for a few tries, so as to keep its place', 429, true],
      ['any other makes way at once, in case the fault is its own', 502, false],
    ])('%s', (_, status, staysProbe) => {
      const stage = new Stage();
      const [first, second] = stage.batch(2, always(status));
      stage.runTill(() => second.sent.length === 2);
      expect(first.sent.length > 2).toBe(staysProbe);
    });

    it('nor do those that failed as probes stand back once the pause is over', () => {
      const stage = new Stage({ concurrency: 1 });
      const calls = stage.batch(200, outage(0, 10 * SECOND, always(502)));
      stage.finish();
      expect(calls[0].endedAt).toBeLessThan(calls[100].endedAt);
    });

    it('if it is cancelled', () => {
      const { stage, probe, others } = withOddProbe(() => NEVER);
      probe.leave();
      stage.runUntil(stage.now + 4 * SECOND);
      expect(outcomesOf(others)).toEqual(['ok']);
    });
  });

  describe('a doomed input does not take the rest of a batch with it', () => {
    const inputs = (count: number, doomed: number[], server: Server) =>
      Array.from({ length: count }, (_, index) => (doomed.includes(index) ? server : well));

    describe.each([...FAILURES, ['429', always(429)] as const])('if it always gets %s', (_, server) => {
      it.each([
        [1, [0]],
        [1, [10, 20]],
        [4, [20, 21, 22, 23]],
      ])('at concurrency %d, as inputs %j', (concurrency, doomed) => {
        const stage = new Stage();
        const calls = stage.batchOf(inputs(50, doomed, server), { concurrency });
        stage.finish();
        expect(calls.flatMap(({ outcome }, index) => (outcome === 'ok' ? [] : index))).toEqual(doomed);
      });
    });

    it.each([2, 8])('nor bring its pace down, if it is always refused: concurrency %d', (concurrency) => {
      const stage = new Stage();
      const calls = stage.batchOf(inputs(50, [10], always(429)), { concurrency });
      stage.runUntil(15 * SECOND);
      expect(calls.filter(({ outcome }) => outcome === 'ok')).toHaveLength(49);
    });

    it.each([0, 7])('and ends, if it is refused for longer than patience while others succeed: %d', (maxRetries) => {
      const stage = new Stage({ patience: MINUTE });
      stage.batch(250, () => stage.after(400, 'ok'), { concurrency: 1 });
      const doomed = stage.call(always(429), { maxRetries });
      stage.runUntil(MINUTE);
      const sent = doomed.sent.length;
      stage.runTill(() => doomed.outcome === 'failed');
      expect(doomed.error).toBe(doomed.answers.at(-1));
      expect([0, 1]).toContain(doomed.sent.length - sent - maxRetries);
      expect(stage.pacer.state).not.toBe('down');
    });
  });

  describe('idempotent', () => {
    function attemptsAfter(error: Error, options?) {
      const stage = new Stage();
      const call = stage.call(inTurn(error), options);
      stage.finish();
      if (call.sent.length === 1) expect([call.error, call.endedAt]).toEqual([error, LATENCY]);
      return call.sent.length;
    }

    it.each([
      ['POST', 1],
      ['PATCH', 1],
      ['GET', 2],
      ['PUT', 2],
      ['DELETE', 2],
      [undefined, 2],
    ])('goes by the method that the error names: %s is sent %d times', (method, count) => {
      expect(attemptsAfter(failed(method, httpError(500)))).toBe(count);
    });

    it('overrules the method', () => {
      expect(attemptsAfter(failed('POST', httpError(500)), { idempotent: true })).toBe(2);
      expect(attemptsAfter(failed('GET', httpError(500)), { idempotent: false })).toBe(1);
    });

    it.each([
      ['a 429', 2, httpError(429)],
      ['a 503 that states a wait', 2, httpError(503, { retryAfter: 1 })],
      ['no connection', 2, noConnection()],
      ['a bare 503', 1, httpError(503)],
      ['a 502 that states a wait', 1, httpError(502, { retryAfter: 1 })],
      ['a reset connection', 1, reset()],
    ])('if false, after %s a call is sent %d times', (_, count, error) => {
      expect(attemptsAfter(error, { idempotent: false })).toBe(count);
    });

    it('if false, calls that fail for good still warn the next ones of an outage', () => {
      const stage = new Stage();
      const calls = stage.batch(200, outage(0, 10 * SECOND, always(502)), { concurrency: 1, idempotent: false });
      stage.runUntil(LATENCY);
      expect(stage.pacer.state).toBe('paused');
      stage.finish();
      expect(calls.filter(({ outcome }) => outcome === 'failed').length).toBeLessThan(30);
    });

    it('if false, one failure is no outage while other calls have yet to answer', () => {
      const stage = new Stage();
      stage.batchOf([always(502), well], { idempotent: false });
      const states = observe(stage.pacer.state$).values;
      stage.finish();
      expect(states).toEqual(['flowing']);
    });

    it('if false, a batch gets through an outage in which no connection is made', () => {
      const stage = new Stage();
      const calls = stage.batch(100, outage(200, MINUTE, noConnection), { concurrency: 8, idempotent: false });
      stage.finish();
      expect(outcomesOf(calls)).toEqual(['ok']);
    });
  });

  describe('onRetry', () => {
    it('hears each error after which the call is sent again, with a count from 1', () => {
      const stage = new Stage();
      const errors = [httpError(429), httpError(500), httpError(429, { retryAfter: 1 })];
      const onRetry = jest.fn();
      stage.call(inTurn(...errors, httpError(404)), { onRetry });
      stage.finish();
      expect(onRetry.mock.calls).toEqual(errors.map((error, index) => [{ error, retry: index + 1 }]));
    });

    it('does not hear the last failure', () => {
      const stage = new Stage();
      const onRetry = jest.fn();
      stage.call(always(500), { onRetry, maxRetries: 2 });
      stage.finish();
      expect(onRetry).toHaveBeenCalledTimes(2);
    });

    it('does not hear a refusal whose wait is longer than patience', () => {
      const stage = new Stage();
      const onRetry = jest.fn();
      const call = stage.call(always(429, HOUR), { onRetry });
      stage.finish();
      expect(call.error).not.toBeInstanceOf(CircuitOpenError);
      expect(onRetry).not.toHaveBeenCalled();
    });
  });

  it.each([
    ['its backoff', always(500)],
    ['a stated wait', always(429, 60)],
    ['the next probe', always(429)],
  ])('leaves no timer when the subscriber leaves during %s', (_, server) => {
    const stage = new Stage();
    const call = stage.call(server);
    stage.runUntil(LATENCY);
    call.leave();
    expect(stage.scheduler.actions).toEqual([]);
    expect(stage.pacer.snapshot()).toMatchObject({ running: 0, queued: 0 });
  });
});
