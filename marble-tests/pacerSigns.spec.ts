// What a pacer shows of itself, and what it reads from a failure.
import { NEVER, of, throwError } from 'rxjs';
import { Pacer, steady } from 'rxjs-steady';
import { httpError } from 'rxjs-steady/testing';
import { observe } from '../spec/support/observe';
import { always, bucket, failed, HOUR, inTurn, LATENCY, MINUTE, SECOND } from './Stage';
import { socketError, Stage, well } from './Stage';

const timeoutError = () => Object.assign(new Error('Too slow'), { name: 'TimeoutError' });

/** A pacer that has learnt a limit of five calls a second, and has no calls left. */
function paced(stage = new Stage()) {
  stage.batch(30, bucket(5), { concurrency: 4 });
  stage.finish();
  return stage;
}

describe('with no calls', () => {
  it('a stated wait shows until it is over, and then holds no call back', () => {
    const stage = new Stage();
    const states = [];
    stage.pacer.state$.subscribe((state) => states.push([state, stage.now]));
    stage.call(always(500, 10), { idempotent: false });
    stage.runUntil(MINUTE);
    expect(states).toEqual([
      ['flowing', 0],
      ['paused', LATENCY],
      ['flowing', LATENCY + 10 * SECOND],
    ]);
    expect(stage.batch(3, well).map(({ sent }) => sent)).toEqual([[MINUTE], [MINUTE], [MINUTE]]);
  });

  it('a watcher hears when a learnt rate is forgotten, and no timer is left', () => {
    const stage = paced();
    const states = observe(stage.pacer.state$).values;
    stage.runUntil(HOUR);
    expect([states, stage.scheduler.actions]).toEqual([['paced', 'flowing'], []]);
  });

  it('a watcher that leaves takes its timer with it', () => {
    const stage = paced();
    observe(stage.pacer.state$).unsubscribe();
    expect(stage.scheduler.actions).toEqual([]);
  });

  it('a learnt rate goes stale, and the next batch goes at full speed', () => {
    const stage = paced();
    stage.runUntil(HOUR);
    const events = observe(stage.pacer.events$).values;
    expect(stage.batch(10, well).flatMap(({ sent }) => sent)).toEqual(Array(10).fill(HOUR));
    expect(events).toEqual([{ type: 'pace', perSecond: null, concurrency: null }]);
  });

  it('a watched pacer lets the process end, which a call that waits does not', () => {
    const setTimer = jest.spyOn(globalThis, 'setInterval');
    const isHeld = () => setTimer.mock.results.at(-1).value.hasRef();
    const pacer = new Pacer();
    const watcher = observe(pacer.state$);
    const call = observe(throwError(() => httpError(429, { retryAfter: 60 })).pipe(steady(pacer)));
    const held = [isHeld()];
    call.unsubscribe();
    held.push(isHeld());
    watcher.unsubscribe();
    setTimer.mockRestore();
    expect(held).toEqual([true, false]);
  });
});

describe('events$', () => {
  it('tells of a learnt rate in calls a second', () => {
    const stage = new Stage();
    const events = observe(stage.pacer.events$).values;
    paced(stage);
    const { perSecond, concurrency } = events.findLast(({ type }) => type === 'pace');
    expect([perSecond > 1 && perSecond < 10, concurrency]).toEqual([true, null]);
  });

  it('tells of one pause, however many calls are told to wait', () => {
    const stage = new Stage();
    const events = observe(stage.pacer.events$).values;
    stage.batch(3, always(429, 5));
    stage.runUntil(SECOND);
    expect(events.map(({ type }) => type)).toEqual(['pause', 'retry', 'retry', 'retry']);
  });

  it('tells once of the cap that timeouts bring', () => {
    const stage = new Stage();
    const events = observe(stage.pacer.events$).values;
    stage.batchOf([timeoutError, () => NEVER, timeoutError, () => NEVER], { idempotent: false });
    stage.runUntil(SECOND);
    expect(events.map(({ type }) => type)).toEqual(['pace']);
  });

  it('is silent when a pacer that has learnt nothing is reset', () => {
    const { pacer } = new Stage();
    const events = observe(pacer.events$).values;
    pacer.reset();
    expect(events).toEqual([]);
  });
});

it('reset() ends the backoff of a call', () => {
  const stage = new Stage();
  const call = stage.call(always(500));
  stage.runTill(() => call.sent.length === 4);
  stage.runUntil(stage.now + LATENCY);
  stage.pacer.reset();
  expect(call.sent.at(-1)).toBe(stage.now);
});

it.each([
  ['the last call timed out', timeoutError],
  ['the last call failed', () => new Error('Odd')],
])('the error for a call that was never sent can say: %s', (cause, server) => {
  const stage = new Stage({ patience: 5 * SECOND, isFailure: () => true });
  stage.batch(2, server);
  stage.runUntil(MINUTE);
  const [, unsent] = stage.batch(2, server);
  stage.finish();
  expect(unsent.error.message).toBe(`The server is down: ${cause}`);
});

it('a call that a pacer which is down turns away is told so, even where no call may wait', () => {
  const stage = new Stage({ maxQueued: 0 });
  stage.call(always(429, HOUR));
  stage.finish();
  expect(stage.call(well).error.name).toBe('CircuitOpenError');
});

it('a reset that is stated as a time is read by the clock of the scheduler', () => {
  const stage = new Stage();
  const start = Date.UTC(2030, 0);
  stage.runUntil(start);
  const headers = { 'x-ratelimit-remaining': 0, 'x-ratelimit-reset': start / SECOND + 30 };
  stage.call(() => of({ status: 200, headers }));
  const next = stage.call(well);
  stage.finish();
  expect(next.sent[0] - start).toBeGreaterThanOrEqual(30 * SECOND);
  expect(next.sent[0] - start).toBeLessThan(33 * SECOND);
});

describe('a failure', () => {
  it('is sent again if `isRefusal` accepts it, whatever `isFailure` says', () => {
    const stage = new Stage({ isRefusal: ({ status }) => status === 400, isFailure: () => false });
    const calls = stage.batchOf([inTurn(httpError(400)), inTurn(httpError(500))]);
    stage.finish();
    expect(calls.map(({ outcome }) => outcome)).toEqual(['ok', 'failed']);
  });

  it('is not sent again if `isFailure` rejects it, though it looks like a refusal', () => {
    const stage = new Stage({ isFailure: () => false });
    const call = stage.call(inTurn(httpError(429)));
    stage.finish();
    expect(call.outcome).toBe('failed');
  });

  it('of a write is a refusal if it is a 503 that states a wait', () => {
    const stage = new Stage();
    const call = stage.call(inTurn(failed('POST', httpError(503, { retryAfter: 1 }))));
    stage.finish();
    expect(call.outcome).toBe('ok');
  });

  it('names `random` if that gives no share', () => {
    const stage = new Stage({ random: () => 2 });
    const call = stage.call(always(500));
    stage.finish();
    expect(call.error.message).toMatch(/^Pacer: the result of random must be/);
  });

  it.each([
    ['a connection that is cut', true, () => socketError('ECONNRESET')],
    ['a 503', true, () => httpError(503)],
    ['a connection that was never made', false, () => socketError('ECONNREFUSED')],
    ['a 502', false, () => httpError(502)],
  ])('that is %s may be a limit: %p', (_, isLimit, error) => {
    const stage = new Stage();
    const events = observe(stage.pacer.events$).values;
    const limit = bucket(10);
    stage.batch(40, (now) => (limit(now, 0) === 'ok' ? 'ok' : error()), { concurrency: 8 });
    stage.finish();
    expect(events.some(({ perSecond }) => perSecond > 0)).toBe(isLimit);
  });
});
