// One input, one backend or one route can be in trouble while the rest of a server is well.
import { httpError, seededRandom } from 'rxjs-steady/testing';
import { observe } from '../spec/support/observe';
import { always, bucket, failedOf, inTurn, LATENCY, MINUTE, outage, outcomesOf, SECOND, Stage, well } from './Stage';

const lastSuccessOf = (calls) => Math.max(...calls.map(({ outcome, endedAt }) => (outcome === 'ok' ? endedAt : 0)));
const range = (from: number, count: number) => Array.from({ length: count }, (_, nth) => from + nth);
const inputs = (count: number, bad: number[], server, good = well) =>
  range(0, count).map((index) => (bad.includes(index) ? server : good));

describe('one input does not stop the rest', () => {
  it.each([4, 16, 64])('if it is always told to wait a second: concurrency %d', (concurrency) => {
    const stage = new Stage();
    const calls = stage.batchOf(inputs(1000, [100], always(429, 1)), { concurrency });
    stage.finish();
    expect(failedOf(calls)).toEqual([100]);
    expect(lastSuccessOf(calls)).toBeLessThan((999 * LATENCY) / (concurrency - 1) + 4 * SECOND);
    const { sent } = calls[100];
    expect(sent.filter((time, nth) => time - sent[nth - 1] < SECOND)).toEqual([]);
  });

  describe.each([
    ['as slowly as an answer', LATENCY],
    ['at once', 5],
  ])('if it is told, %s, to wait longer than patience', (_, ms) => {
    it.each([0, 3, 10, 11, 99])('as input %d of 100', (place) => {
      const stage = new Stage();
      const told = () => stage.after(ms, httpError(429, { retryAfter: 600 }));
      const calls = stage.batchOf(inputs(100, [place], told), { concurrency: 4 });
      stage.finish();
      expect([failedOf(calls), calls[place].sent.length]).toEqual([[place], 1]);
      expect(stage.now).toBeLessThan(5 * SECOND);
    });
  });

  it('nor do two that are told to wait as long in one burst', () => {
    const stage = new Stage();
    const told = () => stage.after(5, httpError(429, { retryAfter: 600 }));
    const calls = stage.batchOf(inputs(100, [2, 12], told), { concurrency: 16 });
    stage.finish();
    expect(failedOf(calls)).toEqual([2, 12]);
  });

  it('but a wait of that length which is meant for all costs at most one more request', () => {
    const stage = new Stage();
    let taken = 0;
    stage.batch(100, () => (taken++ < 11 ? 'ok' : stage.after(5, httpError(429, { retryAfter: 600 }))), {
      concurrency: 4,
    });
    stage.finish();
    expect([stage.sent.length, stage.pacer.state]).toEqual([13, 'down']);
    expect(stage.now).toBeLessThan(SECOND);
  });

  describe.each([500, 502, 429])('nor do many in a row that always get %d', (status) => {
    it.each([
      [40, 16, 500],
      [40, 16, 0],
      [100, 4, 50],
    ])('%d of them at concurrency %d, from input %d', (count, concurrency, from) => {
      const stage = new Stage();
      const calls = stage.batchOf(inputs(700, range(from, count), always(status)), { concurrency });
      stage.finish();
      expect(failedOf(calls)).toEqual(range(from, count));
    });
  });

  it('though a dead server still ends a batch soon after patience, with few more requests', () => {
    const stage = new Stage();
    stage.batch(2000, outage(SECOND, Infinity, always(500)), { concurrency: 16 });
    stage.finish();
    expect(stage.now).toBeLessThan(SECOND + 2 * MINUTE + 10 * SECOND);
    expect(stage.sent.filter((time) => time >= SECOND).length).toBeLessThanOrEqual(16 + 200);
  });
});

describe.each([undefined, 1])(
  'calls that are nearly all refused are not taken for bad inputs: Retry-After %p',
  (retryAfter) => {
    it.each([1, 5, 20])('200 at once, against %d a second', (perSecond) => {
      const stage = new Stage({ patience: 15 * SECOND });
      const taken = [];
      const server = (now) =>
        now < taken.at(-perSecond) + SECOND ? httpError(429, { retryAfter }) : (taken.push(now), 'ok');
      const calls = stage.batch(200, server);
      stage.finish();
      expect(outcomesOf(calls)).toEqual(['ok']);
      expect(stage.sent.length).toBeLessThan(500);
      expect(stage.now).toBeLessThan((1.5 * 200 * SECOND) / perSecond);
    });
  },
);

it('a server that is up for 4 s in every 15 is not taken for an ever lower limit', () => {
  const stage = new Stage();
  const calls = stage.batch(1600, (now) => (now % (15 * SECOND) < 4 * SECOND ? 'ok' : httpError(503)), {
    concurrency: 2,
  });
  stage.finish();
  expect(outcomesOf(calls)).toEqual(['ok']);
  expect(stage.now).toBeLessThan(6 * 10 * 15 * SECOND);
});

describe('a sick server is not taken for a dead one', () => {
  describe.each([502, 503, 500, 429])('where every other request gets %d', (status) => {
    it.each([16, 64])('at concurrency %d', (concurrency) => {
      const stage = new Stage();
      let requests = 0;
      const sick = () => (requests++ % 2 ? stage.after(5, httpError(status)) : stage.after(700, 'ok'));
      const calls = stage.batch(20 * concurrency, sick, { concurrency });
      stage.finish();
      expect(outcomesOf(calls)).toEqual(['ok']);
      expect(stage.now).toBeLessThan(3 * 20 * 700);
    });
  });
});

describe.each([1, 4, 16, 64])("retries are not used up by the server's fault, at concurrency %d", (concurrency) => {
  it('where 80% of requests get 500 for 20 s', () => {
    const stage = new Stage();
    const random = seededRandom(concurrency);
    const server = outage(300, 20_300, () => (random() < 0.8 ? httpError(500) : 'ok'));
    const calls = stage.batch(1000, server, { concurrency });
    stage.finish();
    expect(outcomesOf(calls)).toEqual(['ok']);
  });

  it.each([500, 502, 503])('where an eighth of the inputs get %d for 30 s', (status) => {
    const stage = new Stage();
    const eighth = range(0, 125).map((nth) => nth * 8);
    const calls = stage.batchOf(inputs(1000, eighth, outage(300, 30_300, always(status))), { concurrency });
    stage.finish();
    expect(outcomesOf(calls)).toEqual(['ok']);
  });
});

describe('route', () => {
  const BROKEN = [
    ['500', always(500)],
    ['502', always(502)],
    ['503', always(503)],
    ['a bare 429', always(429)],
    ['a short stated wait', always(429, 2)],
    ['a wait beyond patience', always(429, 900)],
  ];

  describe.each(BROKEN)('that always gets %s', (_, broken) => {
    it.each([1, 6])('holds and slows no other, and its %d calls end', (count) => {
      const stage = new Stage({ patience: 15 * SECOND });
      const calls = stage.batch(count, broken, { route: '/broken' });
      for (let time = 100; time < MINUTE; time += 5 * SECOND) {
        stage.runUntil(time);
        const others = [...stage.batch(10, well, { route: '/ok' }), stage.call(well)];
        expect(others.flatMap(({ sent }) => sent)).toEqual(Array(11).fill(time));
      }
      expect(outcomesOf(calls)).toEqual(['failed']);
    });
  });

  it('keeps its own stated wait, as calls with no route keep theirs', () => {
    for (const route of ['/a', undefined]) {
      const stage = new Stage();
      stage.call(inTurn(httpError(429, { retryAfter: 10 })), { route });
      stage.runUntil(SECOND);
      const [same, other] = [stage.call(well, { route }), stage.call(well, { route: '/b' })];
      stage.finish();
      expect([same.sent[0] >= 10 * SECOND, other.sent]).toEqual([true, [SECOND]]);
    }
  });

  it('waits out its own outage, with no retry used, while others go on', () => {
    const stage = new Stage();
    const others = stage.batch(2400, well, { route: '/ok', concurrency: 2 });
    const calls = stage.batch(10, outage(0, 50 * SECOND, always(502)), { route: '/a', maxRetries: 1 });
    stage.finish();
    expect([outcomesOf(calls), others.at(-1).endedAt]).toEqual([['ok'], MINUTE]);
    expect(calls.flatMap(({ sent }) => sent).length).toBeLessThan(70);
  });

  describe.each([
    ['a stated wait', always(429, 10)],
    ['an outage', always(502)],
  ])('that meets %s as another has', (_, server) => {
    function sendsThird(hasSuccessBetween: boolean) {
      const stage = new Stage();
      stage.call(server, { route: '/a' });
      stage.runUntil(SECOND);
      if (hasSuccessBetween) stage.call(well, { route: '/c' });
      stage.runUntil(2 * SECOND);
      stage.call(server, { route: '/b' });
      stage.runUntil(3 * SECOND);
      return stage.batch(5, well, { route: '/c' }).every(({ sent }) => sent.length);
    }

    it('holds all calls', () => expect(sendsThird(false)).toBe(false));
    it('but not if a call has succeeded between', () => expect(sendsThird(true)).toBe(true));
  });

  it('that has a limit of its own is paced alone', () => {
    const stage = new Stage();
    const limited = stage.batch(200, bucket(5), { route: '/limited', concurrency: 16 });
    const others = stage.batch(1600, well, { route: '/ok', concurrency: 4 });
    stage.finish();
    expect([outcomesOf(limited), others.at(-1).endedAt]).toEqual([['ok'], 400 * LATENCY]);
    expect(limited.flatMap(({ sent }) => sent).length).toBeLessThan(260);
  });

  it.each([undefined, 1])('for each call is paced as well as none: Retry-After %p', (retryAfter) => {
    const [none, each] = [() => undefined, (index) => `/${index}`].map((routeOf) => {
      const stage = new Stage({ patience: 15 * SECOND });
      const limit = bucket(2);
      const server = (now) => (limit(now, 0) === 'ok' ? 'ok' : httpError(429, { retryAfter }));
      const calls = range(0, 200).map((index) => stage.call(server, { route: routeOf(index) }));
      stage.finish();
      expect(outcomesOf(calls)).toEqual(['ok']);
      return { time: stage.now, requests: stage.sent.length };
    });
    expect(each.time).toBeLessThan(1.2 * none.time);
    expect(each.requests).toBeLessThan(1.2 * none.requests);
  });

  it('that always fails ends, though the slow pace of all calls keeps its probes back', () => {
    const stage = new Stage();
    let nextAt = 0;
    const slow = (now) => (now < nextAt ? httpError(429) : ((nextAt = now + 5 * SECOND), 'ok'));
    range(0, 100).forEach((index) => stage.call(slow, { route: `/${index}` }));
    stage.runUntil(MINUTE);
    const broken = stage.batch(2, always(502), { route: '/broken', priority: 1 });
    stage.runUntil(4 * MINUTE);
    expect(outcomesOf(broken)).toEqual(['failed']);
  });

  it("shows in the pacer's state until another route succeeds", () => {
    const stage = new Stage();
    const states = observe(stage.pacer.state$).values;
    stage.call(always(429, 900), { route: '/login' });
    stage.runUntil(SECOND);
    stage.call(well, { route: '/ok' });
    stage.finish();
    expect(states.slice(-2)).toEqual(['down', 'flowing']);
    expect(stage.call(well, { route: '/login' })).toMatchObject({ sent: [], error: { name: 'CircuitOpenError' } });
  });

  it('must be a string', () => {
    expect(() => new Stage().call(well, { route: 1 })).toThrow(
      new TypeError('steady: route must be a string, but got 1'),
    );
  });
});
