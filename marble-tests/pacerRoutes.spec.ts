// What a pacer keeps for each route, for how long, and how the calls of several routes take turns.
import { map, of, throwError } from 'rxjs';
import { httpError } from 'rxjs-steady/testing';
import { always, bucket, HOUR, inTurn, LATENCY, MINUTE, outage, outcomesOf, SECOND, Stage, well } from './Stage';

const toldToWait = (seconds: number) => inTurn(httpError(429, { retryAfter: seconds }));

/** One call on each of these routes succeeds. */
function visit(stage: Stage, ...routes: (string | undefined)[]) {
  for (const route of routes) {
    const call = stage.call(well, { route });
    stage.runTill(() => call.outcome === 'ok');
  }
}

describe("a route's stated wait", () => {
  it('is kept while other routes come and go', () => {
    const stage = new Stage();
    visit(stage, '/a');
    stage.call(toldToWait(30), { route: '/a' });
    stage.runUntil(SECOND);
    visit(stage, '/b', undefined, '/c', '/d');
    expect(stage.call(well, { route: '/a' }).sent).toEqual([]);
  });

  it('is kept though it comes after another call of the route has ended', () => {
    const stage = new Stage();
    stage.call(() => stage.after(SECOND, httpError(429, { retryAfter: 30 })), { route: '/a' });
    visit(stage, '/a', '/b', '/c');
    stage.runUntil(2 * SECOND);
    expect(stage.call(well, { route: '/a' }).sent).toEqual([]);
  });

  it('holds no call of another route that was queued behind its own', () => {
    const stage = new Stage({ concurrency: 1 });
    stage.batch(3, toldToWait(30), { route: '/a' });
    const other = stage.call(well, { route: '/b' });
    stage.runUntil(SECOND);
    expect(other.sent).toEqual([LATENCY]);
  });

  it('ends on time, though an older call of another route must wait longer', () => {
    const stage = new Stage();
    stage.call(toldToWait(60), { route: '/a' });
    stage.runUntil(SECOND);
    visit(stage, '/ok');
    const call = stage.call(toldToWait(5), { route: '/b' });
    stage.finish();
    expect(call.sent[1] - call.sent[0]).toBe(LATENCY + 5 * SECOND);
  });

  it('is forgotten once over a thousand other routes are in trouble, so that memory stays bounded', () => {
    const stage = new Stage();
    const banned = httpError(500, { retryAfter: 3600 });
    const ban = (id: number) => {
      stage.call(() => throwError(() => banned), { route: `/${id}` });
      stage.call(() => of('ok'), { route: '/ok' });
    };
    for (let id = 0; id < 1100; id++) ban(id);
    const isSent = (route: string) => stage.call(well, { route }).sent.length > 0;
    expect(['/0', '/1099'].map(isSent)).toEqual([true, false]);
  });
});

it('calls keep their order for a seat, though their routes have been paused', () => {
  const stage = new Stage({ concurrency: 1 });
  const older = stage.call(toldToWait(5), { route: '/a' });
  stage.runUntil(SECOND);
  stage.call(() => stage.after(10 * SECOND, 'ok'), { route: '/b' });
  const newer = stage.call(well, { route: '/b' });
  stage.finish();
  expect(older.endedAt).toBeLessThan(newer.endedAt);
});

it("a route's probe is one of its own calls, and takes no other route's turn", () => {
  const stage = new Stage({ rate: { limit: 1, interval: 200 } });
  const calls = stage.batch(2, outage(0, SECOND, always(502)), { route: '/a' });
  const others = stage.batch(40, well, { route: '/b' });
  stage.finish();
  expect(outcomesOf(calls)).toEqual(['ok']);
  expect(calls[0].endedAt).toBeLessThan(others[20].endedAt);
});

it("a probe for all calls keeps to its route's stated wait, and to its cost", () => {
  const stage = new Stage({ rate: { limit: 10, interval: MINUTE } });
  stage.call(toldToWait(30), { route: '/a' });
  stage.runUntil(SECOND);
  stage.call(outage(0, 1300, always(502)), { route: '/b' });
  stage.runUntil(SECOND + LATENCY);
  const [held, dear] = [stage.call(well, { route: '/a' }), stage.call(well, { route: '/c', cost: 10 })];
  stage.finish();
  expect(held.sent[0]).toBeGreaterThanOrEqual(30 * SECOND);
  expect(dear.sent[0]).toBeGreaterThanOrEqual(MINUTE);
});

it('a route is paced as well after many calls on other routes', () => {
  const timeAfter = (others: number) => {
    const stage = new Stage();
    stage.batch(others, well, { route: '/other' });
    stage.runUntil(MINUTE);
    stage.batch(40, bucket(5), { route: '/a', concurrency: 8 });
    stage.finish();
    return stage.now - MINUTE;
  };
  expect(timeAfter(100)).toBeLessThan(1.5 * timeAfter(1));
});

it('a spent quota holds calls back, though another of their quotas has room', () => {
  const stage = new Stage();
  const headers = { ratelimit: '"minute";r=0;t=60, "day";r=500;t=3600' };
  stage.call(() => stage.after(LATENCY, 'ok').pipe(map(() => ({ status: 200, headers }))));
  stage.finish();
  stage.call(well);
  expect(stage.pacer.snapshot()).toMatchObject({ state: 'paused', retryAfter: MINUTE });
});

describe('a route that goes down', () => {
  it('fails its calls that are backing off at once, and leaves those of other routes to their backoff', () => {
    const stage = new Stage();
    for (const route of ['/a', '/b']) stage.batch(50, () => stage.after(100, 'ok'), { route, concurrency: 1 });
    const [same, other] = ['/a', '/b'].map((route) =>
      stage.call((_, attempt) => httpError(429, { retryAfter: attempt < 3 ? 1 : 60 }), { route }),
    );
    stage.runUntil(40 * SECOND);
    stage.call(always(429, HOUR), { route: '/a' });
    stage.runUntil(41 * SECOND);
    expect([same.outcome, other.outcome, other.sent.length]).toEqual(['failed', 'pending', 4]);
  });
});

describe('among the calls of other routes', () => {
  it("a route's outage is found as soon as it would be alone", () => {
    const stage = new Stage();
    const calls = [];
    const away = (now) => stage.after(SECOND, now > SECOND && now < 100 * SECOND ? httpError(502) : 'ok');
    for (let time = 0; time < MINUTE; time += 100) {
      stage.runUntil(time);
      calls.push(stage.call(away, { route: '/a' }));
      stage.call(well, { route: '/b' });
    }
    stage.finish();
    expect(outcomesOf(calls)).toEqual(['ok']);
    expect(calls.flatMap(({ sent }) => sent).length - calls.length).toBeLessThan(100);
  });

  it('a route whose calls go one at a time is paced alone', () => {
    const stage = new Stage();
    stage.call(inTurn(httpError(429)), { route: '/other' });
    stage.finish();
    const start = stage.now;
    const limited = stage.batch(200, bucket(5), { route: '/a', concurrency: 1 });
    const others = stage.batch(1000, well, { route: '/b', concurrency: 1 });
    stage.runUntil(5 * MINUTE);
    expect(outcomesOf(limited)).toEqual(['ok']);
    expect(others.at(-1).endedAt - start).toBeLessThan(1.1 * 1000 * LATENCY);
  });
});

it.each([
  ['holds', toldToWait(5)],
  ['slows', inTurn(httpError(429))],
])("after reset(), a route's trouble %s no other because of what came before", (_, server) => {
  const stage = new Stage();
  const calls = ['/a', '/x'].map((route) => stage.call(server, { route }));
  stage.runUntil(LATENCY);
  calls.forEach(({ leave }) => leave());
  stage.pacer.reset();
  stage.call(server, { route: '/b' });
  stage.runUntil(SECOND);
  expect(stage.batch(5, well, { route: '/c' }).flatMap(({ sent }) => sent)).toEqual(Array(5).fill(SECOND));
});

it('a call fails at once if its route is down for an hour, though the server is down too and due for a probe', () => {
  const stage = new Stage({ patience: 15 * SECOND });
  stage.call(always(429, 3600), { route: '/a' });
  stage.finish();
  stage.call(always(503), { route: '/b' });
  stage.runUntil(MINUTE);
  expect(stage.call(well, { route: '/a' })).toMatchObject({ sent: [], error: { name: 'CircuitOpenError' } });
  expect(stage.call(well, { route: '/c' }).sent).toEqual([MINUTE]);
});
