// Whose turn it is among a pacer's calls, and that a call which leaves is counted out once.
import { concat, concatWith, map, NEVER, of } from 'rxjs';
import { httpError } from 'rxjs-steady/testing';
import { always, failed, HOUR, inTurn, LATENCY, MINUTE, outcomesOf, SECOND, Stage, well } from './Stage';

const toldToWait = (retryAfter: number) => inTurn(httpError(429, { retryAfter }));

describe('a new call', () => {
  it('that is made as another ends does not take the seat from one that waits', () => {
    const stage = new Stage({ concurrency: 1 });
    stage.call(well, {}, () => stage.call(well));
    stage.call(well);
    stage.finish();
    expect(stage.calls.map(({ sent }) => sent)).toEqual([[0], [LATENCY], [2 * LATENCY]]);
  });

  it('finds room in the queue if a call was due to leave it, though the timer has yet to fire', () => {
    const stage = new Stage({ rate: { limit: 1, interval: SECOND }, maxQueued: 1 });
    stage.scheduler.schedule(() => stage.call(well), SECOND);
    stage.batch(2, well);
    stage.finish();
    expect([outcomesOf(stage.calls), stage.sent]).toEqual([['ok'], [0, SECOND, 2 * SECOND]]);
  });

  it('needs no room in the queue in the very ms in which the rate allows it', () => {
    const stage = new Stage({ rate: { limit: 1, interval: SECOND }, maxQueued: 0 });
    stage.call(well);
    stage.runUntil(SECOND);
    expect(stage.call(well).sent).toEqual([SECOND]);
  });

  it('needs none where the calls that fill the queue wait for another route', () => {
    const stage = new Stage({ maxQueued: 1 });
    stage.call(toldToWait(30), { route: '/a' });
    stage.runUntil(SECOND);
    expect(stage.call(well, { route: '/b' }).sent).toEqual([SECOND]);
  });
});

it('calls of routes that open together go in the order in which they came', () => {
  const stage = new Stage({ concurrency: 1 });
  const calls = ['/a', '/b'].map((route) => {
    const call = stage.call(toldToWait(5), { route });
    stage.call(well, { route: '/ok' });
    stage.runUntil(stage.now + SECOND);
    return call;
  });
  stage.call(() => stage.after(10 * SECOND, 'ok'), { route: '/ok' });
  stage.finish();
  expect(calls[0].endedAt).toBeLessThan(calls[1].endedAt);
});

it('of calls that are equally fit to be the probe, the one with the highest priority goes', () => {
  const stage = new Stage();
  const first = stage.call(always(502), { priority: 9 });
  stage.runTill(() => first.sent.length === 2);
  const waiting = [1, 3, 2, 5, 4].map((priority) => stage.call(well, { priority }));
  stage.runTill(() => waiting.some(({ sent }) => sent.length));
  expect(waiting.map(({ sent }) => sent.length)).toEqual([0, 0, 0, 1, 0]);
});

describe('a call that others have crowded out', () => {
  /** It is refused twice, with another call's success between. */
  function crowdedOut(stage: Stage) {
    const call = stage.call(inTurn(httpError(429), stage.after(SECOND, httpError(429))));
    stage.runTill(() => call.sent.length === 2);
    stage.call(well, { route: '/other' });
    return call;
  }

  it('counts as queued until it goes again', () => {
    const stage = new Stage();
    stage.call(() => NEVER, { route: '/other' });
    const call = crowdedOut(stage);
    stage.runUntil(call.sent[1] + SECOND);
    const counts = new Set();
    stage.runTill(() => call.sent.length === 3 || !counts.add(stage.pacer.snapshot().queued));
    expect([...counts]).toEqual([1]);
  });

  it('waits for a place to come free only if a call is in flight', () => {
    const [alone, beside] = [true, false].map((isAlone) => {
      const stage = new Stage({ random: () => 0 });
      const other = stage.call(() => NEVER, { route: '/other' });
      const call = crowdedOut(stage);
      stage.runUntil(call.sent[1] + SECOND);
      if (isAlone) other.leave();
      stage.runTill(() => call.sent.length === 3);
      return call.sent[2] - call.sent[1];
    });
    expect(alone).toBeLessThan(beside);
  });
});

describe('a call is counted out once', () => {
  it('if it leaves after its first value, so that an outage is still seen', () => {
    const stage = new Stage();
    stage.call(() => concat(of('ok'), NEVER)).leave();
    stage.call(always(502));
    stage.runUntil(LATENCY);
    expect(stage.pacer.state).toBe('paused');
  });

  it('if it leaves during a retry, so that a dead server is still given up', () => {
    const stage = new Stage();
    const leaving = stage.call(inTurn(httpError(500), NEVER));
    stage.runTill(() => leaving.sent.length === 2);
    leaving.leave();
    const call = stage.call(always(502));
    stage.runUntil(HOUR);
    expect([call.outcome, call.endedAt < 3 * MINUTE, stage.pacer.state]).toEqual(['failed', true, 'down']);
  });
});

it('a write that gets a 503 is sent again if `retryAfter` finds a stated wait in it', () => {
  const stage = new Stage({ retryAfter: () => SECOND });
  const calls = [503, 500].map((status) => stage.call(inTurn(failed('POST', httpError(status)))));
  stage.finish();
  expect(calls.map(({ outcome }) => outcome)).toEqual(['ok', 'failed']);
});

it("a route's spent quota pauses it at once, though every seat is taken", () => {
  const stage = new Stage({ concurrency: 1 });
  const events = [];
  stage.pacer.events$.subscribe(({ type }) => events.push(type));
  const headers = new Headers({ 'ratelimit-remaining': '0', 'ratelimit-reset': '600' });
  const stream = stage.after(LATENCY, 'ok').pipe(
    map(() => ({ status: 200, headers })),
    concatWith(NEVER),
  );
  const [, next] = stage.batchOf([() => stream, well]);
  stage.runUntil(SECOND);
  expect([events, next.outcome]).toEqual([['pause', 'down'], 'failed']);
});
