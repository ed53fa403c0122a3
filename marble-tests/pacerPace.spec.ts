// The pace that is learnt, judged by how long a batch takes and how many requests it wastes. The bounds are generous.
import { NEVER } from 'rxjs';
import { httpError, seededRandom } from 'rxjs-steady/testing';
import { observe } from '../spec/support/observe';
import { always, bucket, gapsOf, inTurn, LATENCY, MINUTE, outage, outcomesOf, SECOND } from './Stage';
import { Stage, well, type Server } from './Stage';

/** Runs a batch that must lose nothing, and gives its seconds and its requests that failed. */
function run(stage: Stage, count: number, server: Server, concurrency: number) {
  const start = stage.now;
  const calls = stage.batch(count, server, { concurrency });
  stage.runTill(() => calls.length === count);
  for (const call of calls) stage.runTill(() => call.outcome !== 'pending');
  expect(outcomesOf(calls)).toEqual(['ok']);
  return { seconds: (stage.now - start) / SECOND, wasted: calls.flatMap(({ sent }) => sent).length - count };
}

/** Serves so many requests at once, each for `ms`, and refuses the rest. */
function seats(stage: Stage, count: number, ms: number): Server {
  const taken = [];
  return (now) => (now < taken.at(-count) + ms ? httpError(429) : (taken.push(now), stage.after(ms, 'ok')));
}

function noisy(share: number, status: number, retryAfter?: number): Server {
  const random = seededRandom(1);
  return () => (random() < share ? httpError(status, { retryAfter }) : 'ok');
}

describe('a batch is near the least time, and wastes few requests', () => {
  it('against a limit on calls at once, whose answers take very different times', () => {
    const stage = new Stage();
    const random = seededRandom(1);
    let ends = [];
    const server = (now) => {
      ends = ends.filter((end) => end > now);
      if (ends.length >= 3) return httpError(429);
      const ms = Math.ceil(2000 * random());
      ends.push(now + ms);
      return stage.after(ms, 'ok');
    };
    const { seconds, wasted } = run(stage, 150, server, 8);
    expect(seconds).toBeLessThan(2 * 50);
    expect(wasted).toBeLessThan(40);
  });

  it('against a limit whose refusals are slow to come', () => {
    const stage = new Stage();
    const limit = bucket(20);
    const { seconds, wasted } = run(stage, 400, (now) => stage.after(SECOND, limit(now, 0) as 'ok' | Error), 64);
    expect(seconds).toBeLessThan(2 * 20);
    expect(wasted).toBeLessThan(200);
  });

  it.each([undefined, 5])('against a limit that blocks for 5 s when it is broken: Retry-After %p', (retryAfter) => {
    const limit = bucket(10);
    let blockedUntil = 0;
    const server = (now) => {
      if (now >= blockedUntil && limit(now, 0) !== 'ok') blockedUntil = now + 5 * SECOND;
      return now < blockedUntil ? httpError(429, { retryAfter }) : 'ok';
    };
    expect(run(new Stage(), 400, server, 8).seconds).toBeLessThan(2 * 40);
  });

  it('against a limit that says only 503', () => {
    const limit = bucket(10);
    const { seconds, wasted } = run(new Stage(), 200, (now) => (limit(now, 0) === 'ok' ? 'ok' : httpError(503)), 8);
    expect(seconds).toBeLessThan(1.5 * 19);
    expect(wasted).toBeLessThan(40);
  });

  it('against a limit, beside calls that stay open', () => {
    const stage = new Stage();
    stage.batch(3, () => NEVER);
    expect(run(stage, 100, seats(stage, 2, 200), 8).seconds).toBeLessThan(2 * 10);
  });

  it('against a limit that is lifted, after which the pacer flows again', () => {
    const stage = new Stage();
    const { seconds } = run(stage, 500, outage(0, 5 * SECOND, bucket(10)), 2);
    expect(seconds).toBeLessThan(2.5 * 16);
    expect(stage.pacer.state).toBe('flowing');
  });

  it('against a server that gets slower under load, until calls time out', () => {
    const stage = new Stage();
    let freeAt = 0;
    const server = (now) => {
      // It works on a request even after its caller has given up.
      freeAt = Math.max(freeAt, now) + 100;
      return freeAt - now > SECOND ? stage.after(SECOND, httpError(504)) : stage.after(freeAt - now, 'ok');
    };
    const { seconds, wasted } = run(stage, 200, server, 20);
    expect(seconds).toBeLessThan(1.5 * 20);
    expect(wasted).toBeLessThan(30);
  });
});

describe('failures that come at any pace cost a batch little', () => {
  it.each([
    [0.05, 529, 5],
    [0.05, 503, 5],
    [0.2, 503, 20],
    [0.2, 429, 20],
    [0.4, 429, 40],
  ])('where %d of requests get %d', (share, status, most) => {
    expect(run(new Stage(), 400, noisy(share, status), 16).seconds).toBeLessThan(most);
  });

  it.each([undefined, 0.02])('where one in a hundred of a long batch gets 429: Retry-After %p', (retryAfter) => {
    const least = ((10_000 / 32) * LATENCY) / SECOND;
    expect(run(new Stage(), 10_000, noisy(0.01, 429, retryAfter), 32).seconds).toBeLessThan(4 * least);
  });

  it('where a lone 429 among successes sets no rate, and a moment of 503s is soon left behind', () => {
    const stage = new Stage();
    let requests = 0;
    const server = () =>
      ++requests === 100 ? httpError(429) : requests > 400 && requests < 410 ? httpError(503) : 'ok';
    const events = observe(stage.pacer.events$).values;
    run(stage, 390, server, 16);
    expect(events.filter((event) => event.type === 'pace' && event.perSecond)).toEqual([]);
    expect(run(stage, 800, server, 16).seconds).toBeLessThan(1.2 * 2.5);
    expect(stage.pacer.state).toBe('flowing');
  });

  it('nor hide a limit that says 503 on a server that has once said 429', () => {
    const limit = bucket(20);
    let requests = 0;
    const server = (now) => (++requests === 1 ? httpError(429) : limit(now, 0) === 'ok' ? 'ok' : httpError(503));
    expect(run(new Stage(), 600, server, 16).wasted).toBeLessThan(300);
  });

  it('nor hide a limit that comes when they are over', () => {
    const wasted = [1, 2, 3, 4, 5].map((seed) => {
      const [stage, random] = [new Stage(), seededRandom(seed)];
      run(stage, 200, () => (random() < 0.3 ? httpError(429) : 'ok'), 16);
      run(stage, 100, well, 16);
      return run(stage, 150, bucket(10), 16).wasted;
    });
    expect(wasted.sort((a, b) => a - b)[2]).toBeLessThan(150);
  });

  it('where a lone 504 is no overload, since answers that take longer still come', () => {
    const stage = new Stage();
    const random = seededRandom(1);
    let requests = 0;
    const server = () => (requests++ === 20 ? httpError(504) : stage.after(30 + Math.floor(270 * random()), 'ok'));
    expect(run(stage, 300, server, 16).seconds).toBeLessThan(2 * 3.1);
    expect(stage.pacer.state).toBe('flowing');
  });
});

describe('a learnt rate', () => {
  it('does not grow while calls come too seldom to try it', () => {
    const stage = new Stage();
    run(stage, 150, bucket(10), 8);
    const { perSecond } = stage.pacer.snapshot();
    for (let nth = 0; nth < 40; nth++) {
      stage.runUntil(stage.now + SECOND);
      stage.call(well);
    }
    expect(stage.pacer.snapshot().perSecond).toBe(perSecond);
  });

  it('saves up no burst while there are no calls', () => {
    const stage = new Stage();
    run(stage, 50, bucket(10), 8);
    stage.runUntil(stage.now + 20 * SECOND);
    expect(stage.batch(10, well).flatMap(({ sent }) => sent).length).toBeLessThan(3);
  });

  it('is not lowered by the time in which there were no calls', () => {
    const stage = new Stage();
    stage.call(well);
    stage.runUntil(10 * MINUTE);
    expect(run(stage, 100, bucket(40), 16).seconds).toBeLessThan(2 * 1.5);
  });

  it('is not cut again by a late refusal of a call from before it was learnt', () => {
    const stage = new Stage();
    const late = stage.call(inTurn(stage.after(3 * SECOND, httpError(429))), { maxRetries: 0 });
    stage.batch(2, inTurn(httpError(429)));
    stage.runUntil(2 * SECOND);
    stage.call(() => NEVER);
    const events = observe(stage.pacer.events$).values;
    stage.runUntil(10 * SECOND);
    expect([late.outcome, events.filter(({ perSecond }) => perSecond)]).toEqual(['ok', []]);
  });

  it('outlasts a stated wait of minutes', () => {
    const stage = new Stage({ maxWait: Infinity });
    run(stage, 50, bucket(10), 8);
    const calls = stage.batch(10, outage(0, stage.now + SECOND, always(429, 300)));
    stage.finish();
    expect(Math.min(...gapsOf(calls.map(({ sent }) => sent.at(-1)).sort((a, b) => a - b)))).toBeGreaterThan(LATENCY);
  });

  it('is soon regained after a stated wait of an hour', () => {
    const stage = new Stage({ maxWait: Infinity });
    stage.call(inTurn(httpError(429, { retryAfter: 3600 })));
    stage.finish();
    expect(run(stage, 200, well, 8).seconds).toBeLessThan(60);
  });

  it.each([
    ['an outage that outlasted patience', always(429), 2],
    ['a spell of timeouts', inTurn(httpError(504)), 10],
    ['a 529, which says that the server is busy', inTurn(httpError(529)), 1],
    ['a 503 that a lone call got past at once', inTurn(httpError(503)), 1],
  ])('does not come of %s', (_, server, count) => {
    const stage = new Stage({ patience: 5 * SECOND });
    const events = observe(stage.pacer.events$).values;
    stage.batch(count, server);
    stage.finish();
    stage.runUntil(20 * SECOND);
    run(stage, 10, well, 1);
    expect(events.filter(({ perSecond }) => perSecond)).toEqual([]);
  });
});

it('after an outage, the calls that have waited go a few at first, and then all', () => {
  const stage = new Stage();
  const { seconds } = run(stage, 60, outage(0, SECOND, always(502)), 60);
  const resent = stage.sent.filter((time) => time >= SECOND);
  expect(resent.filter((time) => time <= resent[0] + LATENCY).length).toBeLessThan(10);
  expect(seconds).toBeLessThan(2.5);
  expect(stage.pacer.state).toBe('flowing');
});

it('a server that is up for 4 s in every 15 is used well while it is up', () => {
  const flapping = (now) => (now % (15 * SECOND) < 4 * SECOND ? 'ok' : httpError(503));
  expect(run(new Stage(), 500, flapping, 1).seconds).toBeLessThan(4 * 95);
});
