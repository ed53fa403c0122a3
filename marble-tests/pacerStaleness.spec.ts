// What a pacer has learnt must not harm calls that it does not apply to.
import { map, NEVER } from 'rxjs';
import { httpError, seededRandom } from 'rxjs-steady/testing';
import { observe } from '../spec/support/observe';
import { always, bucket, HOUR, inTurn, LATENCY, MINUTE, outage, outcomesOf, SECOND, Stage, well } from './Stage';

describe('a timeout that was no overload', () => {
  it.each([100, 350])('costs a batch little: a 504 after %d ms', (ms) => {
    const stage = new Stage();
    const random = seededRandom(1);
    let requests = 0;
    const server = () =>
      requests++ === 100 ? stage.after(ms, httpError(504)) : stage.after(30 + Math.floor(270 * random()), 'ok');
    stage.batch(3000, server, { concurrency: 32 });
    stage.finish();
    expect(stage.now).toBeLessThan(1.5 * 15.5 * SECOND);
  });

  it('shows its cap on calls in flight', () => {
    const stage = new Stage();
    const events = observe(stage.pacer.events$).values;
    stage.batchOf([inTurn(httpError(504)), ...Array(5).fill(() => NEVER)]);
    stage.runUntil(LATENCY);
    expect(events).toContainEqual({ type: 'pace', perSecond: null, concurrency: 5 });
    expect(stage.pacer.snapshot()).toMatchObject({ state: 'paced', concurrency: 5 });
  });
});

it.each([
  ['time', (stage) => stage.runUntil(stage.now + HOUR)],
  ['reset()', (stage) => stage.pacer.reset()],
])('how a bad input failed is forgotten by %s, and an outage of that status loses nothing', (_, forget) => {
  const stage = new Stage();
  stage.batchOf([...Array(5).fill(well), always(502), well], { concurrency: 1 });
  stage.finish();
  forget(stage);
  const calls = stage.batch(20, outage(stage.now + 300, stage.now + 30 * SECOND, always(502)), { concurrency: 1 });
  stage.finish();
  expect(outcomesOf(calls)).toEqual(['ok']);
});

it('calls that stay open do not starve quick ones under a learnt rate', () => {
  const stage = new Stage();
  stage.batch(3, () => NEVER);
  const calls = stage.batch(600, bucket(10), { concurrency: 8 });
  stage.runUntil(1.4 * MINUTE);
  expect([calls.length, outcomesOf(calls)]).toEqual([600, ['ok']]);
});

describe('a quota', () => {
  const announcing = (stage: Stage, remaining: number, reset: number) => () =>
    stage
      .after(LATENCY, 'ok')
      .pipe(map(() => ({ status: 200, headers: { 'ratelimit-remaining': remaining, 'ratelimit-reset': reset } })));

  it('is over once a call has succeeded after its reset, and has not announced it', () => {
    const stage = new Stage();
    stage.call(announcing(stage, 0, 1));
    stage.runUntil(HOUR);
    stage.batch(1000, well, { concurrency: 100 });
    stage.finish();
    expect(stage.now).toBeLessThan(HOUR + SECOND);
  });

  it('is not used up by calls that do not announce it', () => {
    const stage = new Stage();
    stage.call(announcing(stage, 20, 3600));
    stage.finish();
    stage.batch(1000, well, { concurrency: 10 });
    stage.finish();
    expect(stage.now).toBe(101 * LATENCY);
  });
});

it('a failure of long ago uses up no patience, though a call has been open since', () => {
  const stage = new Stage();
  stage.call(() => NEVER);
  stage.call(always(500), { idempotent: false });
  stage.runUntil(10 * MINUTE);
  const call = stage.call(inTurn(httpError(429, { retryAfter: 20 })));
  stage.runUntil(11 * MINUTE);
  expect(call.outcome).toBe('ok');
});

describe('when a pacer goes down', () => {
  it("it does not cut a call's own stated wait short", () => {
    const stage = new Stage({ patience: 30 * SECOND });
    stage.batch(1000, outage(10 * SECOND, Infinity, always(502)), { concurrency: 2 });
    const told = stage.call((now) => httpError(429, { retryAfter: now < 16 * SECOND && now > 7 * SECOND ? 29 : 1 }));
    stage.runUntil(2 * MINUTE);
    const waits = told.answers.map(({ headers }) => headers.get('retry-after') * SECOND);
    expect(waits).toContain(29 * SECOND);
    expect(told.sent.slice(1).filter((time, nth) => time < told.sent[nth] + waits[nth])).toEqual([]);
  });

  it('a new call that fails in another way is sent again, but in no hot loop', () => {
    const stage = new Stage({ patience: 5 * SECOND });
    stage.batchOf([well, always(502)], { concurrency: 1 });
    stage.finish();
    const call = stage.call(outage(0, stage.now + SECOND));
    stage.finish();
    expect([call.outcome, call.sent.length]).toEqual(['ok', 3]);
  });

  it('its error speaks of a long wait only while that lasts', () => {
    const stage = new Stage();
    stage.call(always(429, 600));
    stage.runUntil(HOUR);
    const [, unsent] = stage.batch(2, always(502));
    stage.finish();
    expect(unsent.error.message).toBe('The server is down: the last call got status 502');
  });
});

it.each([429, 503])('a call that always gets %d ends, though the only other call stays open', (status) => {
  const stage = new Stage({ patience: 20 * SECOND });
  stage.call(() => NEVER);
  const call = stage.call(always(status));
  stage.runUntil(10 * MINUTE);
  expect(call.error).toBe(call.answers.at(-1));
  expect(call.endedAt).toBeLessThan(MINUTE);
});
