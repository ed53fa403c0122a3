// What a pacer does when the server says how long to wait, and how many calls remain.
import { map } from 'rxjs';
import { Pacer } from 'rxjs-steady';
import { httpError, seededRandom } from 'rxjs-steady/testing';
import { observe } from '../spec/support/observe';
import { always, bucket, HOUR, inTurn, LATENCY, MINUTE, outcomesOf, SECOND, socketError, Stage, well } from './Stage';

describe('maxWait', () => {
  it.each([2 * HOUR, Infinity])('of %d lets calls sit out a stated wait that is longer than patience', (maxWait) => {
    const stage = new Stage({ maxWait });
    const calls = stage.batch(5, inTurn(httpError(429, { retryAfter: 3600 })));
    stage.finish();
    expect(outcomesOf(calls)).toEqual(['ok']);
    expect(stage.sent[5]).toBe(LATENCY + HOUR);
    expect(stage.now).toBeLessThan(HOUR + 10 * SECOND);
  });

  it('leaves all of patience for the waits of which the server says nothing', () => {
    const stage = new Stage({ patience: 20 * SECOND, maxWait: Infinity });
    stage.batch(3, (now) => (now ? httpError(503) : httpError(429, { retryAfter: 600 })));
    stage.finish();
    expect(Math.round(stage.now / SECOND)).toBe(620);
  });

  it('bounds the stated waits together, until there is a success', () => {
    const stage = new Stage({ maxWait: 25 * SECOND });
    const call = stage.call(always(429, 10));
    stage.finish();
    expect([call.sent.length, call.endedAt]).toEqual([3, 20 * SECOND + 3 * LATENCY]);
  });

  it('may be shorter than patience, and is named by the error for a wait beyond it', () => {
    const stage = new Stage({ maxWait: 5 * SECOND, concurrency: 1 });
    const [told, unsent] = stage.batch(2, always(429, 6));
    stage.finish();
    expect([told.error, stage.now]).toEqual([told.answers[0], LATENCY]);
    expect(unsent.error).toMatchObject({ name: 'CircuitOpenError', retryAfter: 6000, cause: told.error });
    expect(unsent.error.message).toMatch(/a wait of 6000 ms.*maxWait \(5000\)/);
  });

  it.each([-1, NaN, '1'])('refuses %p', (maxWait) => {
    expect(() => new Pacer({ maxWait })).toThrow(/^Pacer: maxWait must be a number/);
  });
});

describe('a quota that is announced on a success', () => {
  /** Takes `limit` requests in each window, which begins with its first request. */
  function windows(stage: Stage, limit: number, ms: number, latency = () => LATENCY) {
    const counts = { refused: 0 };
    let [end, taken] = [0, 0];
    const server = (now: number) => {
      if (now >= end) [end, taken] = [now + ms, 0];
      const reset = Math.ceil((end - now) / SECOND);
      if (taken++ >= limit) return (counts.refused++, httpError(429, { retryAfter: reset }));
      const headers = { 'RateLimit-Limit': limit, 'RateLimit-Remaining': limit - taken, 'RateLimit-Reset': reset };
      return stage.after(latency(), 'ok').pipe(map(() => new Response(null, { headers })));
    };
    return { server, counts };
  }

  it.each([1, 16])('is never overrun at concurrency %d, though answers come in any order', (concurrency) => {
    const stage = new Stage();
    const random = seededRandom(1);
    const { server, counts } = windows(stage, 100, 10 * SECOND, () => Math.ceil(100 * random()));
    const calls = stage.batch(500, server, { concurrency });
    stage.finish();
    expect([outcomesOf(calls), counts.refused]).toEqual([['ok'], 0]);
    expect(stage.now).toBeLessThan(1.05 * (40 * SECOND + (100 * LATENCY) / concurrency));
  });

  it('is kept as a rate where an answer takes longer than the window', () => {
    const stage = new Stage();
    const { server, counts } = windows(stage, 10, SECOND, () => 3 * SECOND);
    stage.batch(500, server, { concurrency: 64 });
    stage.finish();
    expect(counts.refused).toBeLessThan(64);
    expect(stage.now).toBeLessThan(1.5 * 53 * SECOND);
  });

  it('does not slow a batch that just fits', () => {
    const stage = new Stage();
    const events = observe(stage.pacer.events$).values;
    stage.batch(160, windows(stage, 160, HOUR).server, { concurrency: 16 });
    stage.finish();
    expect([stage.now, stage.pacer.state, events]).toEqual([10 * LATENCY, 'flowing', []]);
  });

  it.each([
    [Infinity, ['ok'], HOUR],
    [undefined, ['ok', 'failed'], 0],
  ])('is waited for within a maxWait of %p', (maxWait, outcomes, waited) => {
    const stage = new Stage({ maxWait });
    const { server, counts } = windows(stage, 20, HOUR);
    const calls = stage.batch(30, server, { concurrency: 4 });
    stage.finish();
    expect([outcomesOf(calls), counts.refused, Math.floor(stage.now / SECOND)]).toEqual([outcomes, 0, waited / SECOND]);
    if (!waited) expect(calls.at(-1).error.message).toMatch(/beyond maxWait \(120000\): its quota is spent$/);
  });

  it('is a pause with no error', () => {
    const stage = new Stage();
    const events = observe(stage.pacer.events$).values;
    stage.batch(3, windows(stage, 2, 10 * SECOND).server, { concurrency: 1 });
    stage.finish();
    expect(events).toStrictEqual([
      { type: 'pause', route: undefined, retryAfter: 10 * SECOND - LATENCY },
      { type: 'resume', route: undefined },
    ]);
  });

  it.each([
    ['only a Retry-After', { 'Retry-After': '60' }],
    ['the quota of a cached response', { 'RateLimit-Remaining': '0', 'RateLimit-Reset': '60', Age: '5' }],
    ['a quota that makes no sense', { 'RateLimit-Remaining': '-1', 'RateLimit-Reset': '60' }],
  ])('is not %s', (_, headers) => {
    const stage = new Stage();
    stage.batch(3, () => stage.after(LATENCY, 'ok').pipe(map(() => ({ status: 200, headers }))), { concurrency: 1 });
    stage.finish();
    expect(stage.now).toBe(3 * LATENCY);
  });

  /** Spends quotas by a call on each of the routes, and gives the routes that may then send. */
  function openAfter(calls: [string, number][], limit: number) {
    const stage = new Stage();
    const quotas = [0, 1].map(() => windows(stage, limit, MINUTE).server);
    for (const [route, quota] of calls) {
      stage.call(quotas[quota], { route });
      stage.finish();
    }
    return ['/a', '/b', '/c'].filter((route) => stage.call(well, { route }).sent.length);
  }

  it('holds only the route that announces it', () => {
    expect(openAfter([['/a', 0]], 1)).toEqual(['/b', '/c']);
  });

  it('holds all calls once a second route announces it', () => {
    expect(
      openAfter(
        ['/a', '/b'].map((route) => [route, 0]),
        2,
      ),
    ).toEqual([]);
  });

  it("is told from another route's of the same size by its count", () => {
    expect(
      openAfter(
        ['/a', '/b', '/a'].map((route) => [route, +(route === '/b')]),
        2,
      ),
    ).toEqual(['/b', '/c']);
  });
});

describe('events$', () => {
  function eventsOf(play: (stage: Stage) => void, options?) {
    const stage = new Stage(options);
    const events = [];
    stage.pacer.events$.subscribe((event) => events.push({ at: stage.now, ...event }));
    play(stage);
    stage.finish();
    return events;
  }

  it('tells of a pause, a retry and the resumption, each when it happens', () => {
    const error = httpError(502, { retryAfter: 2 });
    expect(eventsOf((stage) => stage.call(inTurn(error), { route: '/a' }))).toEqual([
      { at: LATENCY, type: 'pause', error, route: '/a', retryAfter: 2 * SECOND },
      { at: LATENCY, type: 'retry', error, route: '/a' },
      { at: 2 * SECOND + 2 * LATENCY, type: 'resume', route: '/a' },
    ]);
  });

  it('tells of a wrong port at once, and the error in the end names the cause, with no secret', () => {
    const error = Object.assign(socketError('ECONNREFUSED'), { message: 'https://user:secret@host/?key=secret' });
    let calls;
    const events = eventsOf((stage) => (calls = stage.batch(300, () => error, { concurrency: 4 })), { patience: 5000 });
    expect(events.find(({ type }) => type === 'pause')).toMatchObject({ at: LATENCY, error });
    expect(events.filter(({ type }) => type === 'down')).toMatchObject([{ at: LATENCY + 5000, error }]);
    expect(calls.at(-1).error.message).toBe('The server is down: the connection could not be made, or was cut');
  });

  it('tells when it slows down, and when it drops its limit', () => {
    const limit = bucket(10);
    const server = (now) => (now < 10 * SECOND ? limit(now, 0) : 'ok');
    const paces = eventsOf((stage) => stage.batch(2000, server, { concurrency: 8 })).filter(
      ({ type }) => type === 'pace',
    );
    expect(Math.abs(paces.findLast(({ at }) => at < 10 * SECOND).perSecond - 10)).toBeLessThan(3);
    expect(paces.at(-1)).toMatchObject({ perSecond: null, concurrency: null });
  });

  it('tells when it caps the calls at once after a timeout, and when it drops that cap', () => {
    const server = (now, attempt) => (now === 200 && !attempt ? httpError(504) : 'ok');
    const events = eventsOf((stage) => stage.batch(200, server, { concurrency: 8 }));
    const caps = events.filter(({ type }) => type === 'pace').map(({ concurrency }) => concurrency);
    expect(caps).toEqual([expect.any(Number), null]);
  });

  it('lets a listener use the pacer, and sets no timer of its own', () => {
    const stage = new Stage();
    stage.pacer.events$.subscribe(({ type }) => type === 'pause' && stage.pacer.reset());
    const call = stage.call(inTurn(httpError(429, { retryAfter: 60 })));
    stage.finish();
    expect([call.sent, stage.scheduler.actions]).toEqual([[0, LATENCY], []]);
  });
});
