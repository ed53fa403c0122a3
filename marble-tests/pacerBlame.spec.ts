// Whose fault a failure is: the call's, its route's or the server's. Each mistake loses calls or wastes time.
import { NEVER } from 'rxjs';
import { httpError } from 'rxjs-steady/testing';
import { observe } from '../spec/support/observe';
import { always, bucket, HOUR, inTurn, LATENCY, MINUTE, outage, outcomesOf, SECOND } from './Stage';
import { socketError, Stage, well, type Server } from './Stage';

const timeOf = ({ sent, endedAt }) => endedAt - sent[0];
const pausesOf = (events) => events.flatMap(({ type, route }) => (type === 'pause' ? [route ?? 'all'] : []));
const cut = () => socketError('ECONNRESET');

/** Makes three good calls and then these, one at a time, and gives the last. */
function inBatch(stage: Stage, ...servers: Server[]) {
  const calls = stage.batchOf([well, well, well, ...servers], { concurrency: 1 });
  stage.finish();
  return calls.at(-1);
}

/** Fails with a 500 for 20 s from its first request. */
function brieflyBroken(): Server {
  let since;
  return (now) => (now < (since ??= now) + 20 * SECOND ? httpError(500) : 'ok');
}

describe('bad inputs in a batch of one call at a time', () => {
  it.each([
    ['a 500', always(500)],
    ['a 502', always(502)],
    ['a bare 429', always(429)],
    ['a stated wait', always(429, 1)],
    ['a cut connection', cut],
  ])('cost only seconds after the first, if they get %s', (_, bad) => {
    const stage = new Stage({ patience: MINUTE });
    inBatch(stage, bad);
    for (let nth = 0; nth < 2; nth++) {
      const next = inBatch(stage, bad);
      expect([next.outcome, timeOf(next) < 15 * SECOND]).toEqual(['failed', true]);
    }
  });

  it('do not slow the good ones, once they are known', () => {
    const stage = new Stage({ patience: 20 * SECOND });
    inBatch(stage, always(429), well, well);
    const events = observe(stage.pacer.events$).values;
    inBatch(stage, always(429), well);
    expect(events.filter(({ perSecond }) => perSecond)).toEqual([]);
  });

  describe('are not confused with a brief outage', () => {
    it.each([
      ['of another status', (stage) => inBatch(stage, always(502))],
      [
        'after a call that failed alike has succeeded',
        (stage) => inBatch(stage, always(500), well, inTurn(httpError(500))),
      ],
      ['after a write that failed once', (stage) => (stage.call(always(500), { idempotent: false }), stage.finish())],
      [
        'where no success soon showed that the server was up',
        (stage) => (inBatch(stage, always(500)), stage.runUntil(stage.now + MINUTE)),
      ],
      [
        'long after, though another call has just been given up',
        (stage) => {
          inBatch(stage, always(500), well);
          stage.runUntil(HOUR);
          inBatch(stage, always(502));
          stage.runUntil(stage.now + 30 * SECOND);
        },
      ],
    ])('%s', (_, before) => {
      const stage = new Stage();
      before(stage);
      expect(inBatch(stage, brieflyBroken()).outcome).toBe('ok');
    });
  });
});

describe('a lone call that always gets a 500', () => {
  it.each([
    ['as the first call', () => {}],
    ['after one other', (stage) => (stage.call(well), stage.finish())],
    ['long after a batch', (stage) => (inBatch(stage), stage.runUntil(HOUR))],
  ])('is retried for seconds, not minutes: %s', (_, before) => {
    const stage = new Stage({ random: () => 0 });
    before(stage);
    const call = stage.call(always(500));
    stage.finish();
    expect(timeOf(call)).toBeGreaterThan(2 * SECOND);
    expect(timeOf(call)).toBeLessThan(15 * SECOND);
  });
});

it('a call that always fails among successes ends in seconds, whatever failed long before', () => {
  const stage = new Stage();
  for (let nth = 0; nth < 5; nth++) inBatch(stage, inTurn(httpError(500)));
  stage.batch(150, well);
  stage.finish();
  const call = stage.call(always(500));
  stage.batch(120, well, { concurrency: 1 });
  stage.finish();
  expect(timeOf(call)).toBeLessThan(10 * SECOND);
});

it('a first call outlasts an outage of 502s that nothing confirms, since the only other call hangs', () => {
  const stage = new Stage();
  stage.call(() => NEVER);
  const call = stage.call(outage(0, 30 * SECOND, always(502)));
  stage.runUntil(HOUR);
  expect(call.outcome).toBe('ok');
});

describe('no retry is used up', () => {
  it('by the first failures of an outage, which come before it is known', () => {
    const stage = new Stage();
    const calls = stage.batch(6, outage(0, 5 * SECOND, always(500)), { maxRetries: 0 });
    stage.finish();
    expect(outcomesOf(calls)).toEqual(['ok']);
  });

  it('by a failure that an outage explains afterwards', () => {
    const stage = new Stage();
    const call = stage.call(inTurn(...Array(3).fill(httpError(500))), { maxRetries: 1 });
    stage.batch(3, outage(0, SECOND, always(500)));
    stage.finish();
    expect(call.outcome).toBe('ok');
  });

  it('by the 503s of a limit that is known', () => {
    const stage = new Stage();
    const limit = bucket(10);
    const server = (now) => (limit(now, 0) === 'ok' ? stage.after(300, 'ok') : httpError(503));
    stage.batch(40, server, { concurrency: 8 });
    stage.finish();
    const calls = stage.batch(100, server, { concurrency: 8, maxRetries: 0 });
    stage.finish();
    expect(outcomesOf(calls)).toEqual(['ok']);
  });
});

it('a call with no retries fails at once if a later call has shown that the server is up', () => {
  const stage = new Stage();
  const [call] = stage.batchOf([() => stage.after(SECOND, httpError(500)), well, () => NEVER], { maxRetries: 0 });
  stage.runUntil(SECOND);
  expect(call.outcome).toBe('failed');
});

describe('quick failures, while slower calls have yet to answer', () => {
  /** Each number is the ms after which a call gets a 500, and each 0 is a slow success. */
  function pauses(answers: number[], routeOf: (index: number) => string | undefined = () => undefined) {
    const stage = new Stage();
    const events = observe(stage.pacer.events$).values;
    for (const [index, ms] of answers.entries()) {
      const server = () => (ms ? stage.after(ms, httpError(500)) : stage.after(SECOND, 'ok'));
      stage.call(server, { idempotent: false, route: routeOf(index) });
    }
    stage.finish();
    return pausesOf(events);
  }

  it('are no outage if they are scattered among those calls', () => {
    expect(pauses([1, 0, 2, 0, 3, 0, 4, 0, 5, 0, 6])).toEqual([]);
    expect(pauses([6, 0, 5, 0, 4, 0, 3, 0, 2, 0, 1])).toEqual([]);
  });

  it.each([[[1, 2, 3, 4]], [[4, 3, 2, 1]]])('are an outage if they were sent in a row: %j', (row) => {
    expect(pauses([0, ...row, 0])).toEqual(['all']);
  });

  it('pause all calls at once if they are of several routes', () => {
    expect(pauses([0, 1, 2, 3, 0], (index) => `/${index}`)).toEqual(['all']);
  });

  it('pause one route if they are all of its calls', () => {
    expect(pauses([1, 0, 2, 0, 3, 0], (index) => (index % 2 ? '/ok' : '/a'))).toEqual(['/a']);
  });
});

describe('routes that go on failing after another has succeeded', () => {
  it.each([
    ['stated waits', always(429, 1), 1],
    ['stated waits', always(429, 1), 3],
    ['502s', always(502), 3],
  ])('never pause all calls with their %s, case %#', (_, broken, count) => {
    const stage = new Stage();
    for (const route of ['/a', '/b']) {
      stage.batch(count, broken, { route, maxRetries: 100 });
      stage.runUntil(stage.now + 200);
      stage.call(well, { route: '/ok' });
      stage.runUntil(stage.now + 200);
    }
    const events = observe(stage.pacer.events$).values;
    stage.runUntil(3 * SECOND);
    for (const route of ['/a', '/b']) stage.call(broken, { route });
    stage.runUntil(10 * SECOND);
    expect(pausesOf(events)).not.toContain('all');
  });
});

it('a wait beyond maxWait holds no other call, if a later one has succeeded', () => {
  const stage = new Stage();
  stage.batchOf([() => stage.after(SECOND, httpError(429, { retryAfter: 600 })), well]);
  stage.finish();
  expect(stage.call(well).sent).toEqual([SECOND]);
});

it('a stated wait holds all calls, though the call that is told it had been failing by itself', () => {
  const stage = new Stage();
  stage.batch(30, well, { concurrency: 1 });
  const told = stage.call(inTurn(...Array(4).fill(httpError(500)), httpError(429, { retryAfter: 30 })));
  stage.runTill(() => told.sent.length === 5);
  stage.runUntil(stage.now + LATENCY);
  expect(stage.pacer.state).toBe('paused');
});

it.each([503, 429])(
  'a call that is crowded out of the only seat with %d does not wait for the batch to end',
  (status) => {
    const stage = new Stage();
    let freeAt = 0;
    const seat = (now) =>
      now < freeAt ? stage.after(200, httpError(status)) : ((freeAt = now + 1400), stage.after(1400, 'ok'));
    const calls = stage.batch(40, seat, { concurrency: 2 });
    stage.finish();
    expect(outcomesOf(calls)).toEqual(['ok']);
    expect(Math.max(...calls.map(timeOf))).toBeLessThan(stage.now / 2);
  },
);

it('a limit on all calls is learnt, though each has a route of its own', () => {
  const stage = new Stage();
  const limit = bucket(5);
  const slow = (now) => (limit(now, 0) === 'ok' ? stage.after(SECOND, 'ok') : httpError(429));
  let id = 0;
  const next = () => id < 80 && stage.call(slow, { route: `/${id++}` }, next);
  for (let seat = 0; seat < 12; seat++) next();
  stage.finish();
  expect(stage.sent.length).toBeLessThan(1.4 * 80);
});

it('a call that is backing off goes again once a bad input has failed like it, and no other does', () => {
  const stage = new Stage();
  stage.batch(160, () => stage.after(200, 'ok'), { concurrency: 2 });
  const [alike, ...others] = [500, 502, 502].map((status, nth) => {
    stage.runUntil((nth + 1) * SECOND);
    return stage.call(always(status));
  });
  stage.runUntil(5.5 * SECOND);
  const bad = stage.call(always(500), { maxRetries: 3 });
  stage.runTill(() => bad.outcome === 'failed');
  stage.runUntil(stage.now + 1250);
  const wentAgain = ({ sent }) => sent.at(-1) >= bad.endedAt;
  expect([alike, ...others].map(wentAgain)).toEqual([true, false, false]);
});

it('a call that is refused again and again among successes holds no other call', () => {
  const stage = new Stage();
  stage.batch(60, well, { concurrency: 1 });
  const told = stage.call(inTurn(...Array(4).fill(httpError(429)), httpError(429, { retryAfter: 30 })));
  stage.runTill(() => told.sent.length === 5);
  const other = stage.call(well);
  stage.runUntil(stage.now + 20 * SECOND);
  expect([stage.calls.length, other.outcome]).toEqual([62, 'ok']);
});

it('patience runs from the first failure of an outage, not from when it is known to be one', () => {
  const stage = new Stage({ patience: 10 * SECOND });
  stage.batchOf([always(500), () => stage.after(4 * SECOND, httpError(500)), always(502)], { maxRetries: 100 });
  stage.runTill(() => stage.pacer.state === 'down');
  expect(stage.now).toBeLessThan(11 * SECOND);
});

it('backoffs go by their timers when the clock stands still, as when a test has frozen Date', () => {
  const stage = new Stage({ scheduler: { now: () => 0, schedule: (...task) => stage.scheduler.schedule(...task) } });
  const flaky = inTurn(httpError(500), httpError(500), httpError(500));
  const calls = stage.batchOf(
    Array.from({ length: 200 }, (_, index) => (index % 10 === 5 ? flaky : well)),
    { concurrency: 8 },
  );
  stage.runUntil(MINUTE);
  expect(calls.filter(({ outcome }) => outcome === 'ok')).toHaveLength(200);
});
