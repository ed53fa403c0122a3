import { deepEqual, equal, ok, throws } from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import Bottleneck from 'bottleneck';
import PQueue from 'p-queue';
import { defer, lastValueFrom, timeout } from 'rxjs';
import { Pacer, rateLimit, RateLimiter, steady } from 'rxjs-steady';
import { httpError } from 'rxjs-steady/testing';
import { play, sleep } from './virtualTime.mjs';

// Each of these makes a limiter, and gives the function that sends a call through it.
const bottleneck = (options) => () => {
  const limiter = new Bottleneck(options);
  return (f, call = {}) => limiter.schedule(call, f);
};
const pQueue = (options) => () => {
  const queue = new PQueue(options);
  return (f, call) => queue.add(f, call);
};
const ours = (options) => () => {
  const limiter = new RateLimiter(options);
  return (f, call) => lastValueFrom(defer(f).pipe(rateLimit(limiter, call)));
};

/** When each call starts, rounded down to 100 ms, since Bottleneck takes some timers of 0 for each step. */
async function startsOf(makeLimiter, calls) {
  const { value } = await play(() => {
    const [send, zero] = [makeLimiter(), Date.now()];
    const call = async ({ at, takes = 0, ...options }) => {
      if (at) await sleep(at);
      return send(() => sleep(takes, Date.now() - zero), options).then(
        (ms) => ms - (ms % 100),
        () => 'refused',
      );
    };
    return Promise.all(calls.map(call));
  });
  return value;
}

async function expectStarts(expected, ...cases) {
  for (const [makeLimiter, calls] of cases) deepEqual(await startsOf(makeLimiter, calls), expected);
}

test("the page's row for maxConcurrent and minTime, also at Bottleneck's defaults of null and 0", async () => {
  const page = readFileSync(new URL('../../../../docs/migrating.md', import.meta.url), 'utf8');
  const [, options] = /`new Bottleneck\(.*`new RateLimiter\((.*)\)`/.exec(page);
  const convert = new Function('{ maxConcurrent, minTime }', `return ${options}`);
  const calls = Array(4).fill({ takes: 1000 });
  for (const [maxConcurrent, minTime, starts] of [
    [2, 200, [0, 200, 1000, 1200]],
    [2, 0, [0, 0, 1000, 1000]],
    [null, 200, [0, 200, 400, 600]],
    [null, 0, [0, 0, 0, 0]],
  ]) {
    const theirs = { maxConcurrent, minTime };
    await expectStarts(starts, [bottleneck(theirs), calls], [ours(convert(theirs)), calls]);
  }
});

const reservoir = bottleneck({ reservoir: 2, reservoirRefreshAmount: 2, reservoirRefreshInterval: 1000 });
const twoASecond = ours({ rate: { limit: 2, interval: 1000 } });

test('a reservoir, and weight', async () => {
  const calls = Array(5).fill({});
  await expectStarts([0, 0, 1000, 1000, 2000], [reservoir, calls], [twoASecond, calls]);
  await expectStarts([0, 1000], [reservoir, [{ weight: 2 }, {}]], [twoASecond, [{ cost: 2 }, {}]]);
});

test('weight against maxConcurrent', async () => {
  await expectStarts([0, 500], [bottleneck({ maxConcurrent: 2 }), [{ weight: 2, takes: 500 }, {}]]);
  await expectStarts([0, 0], [ours({ concurrency: 2 }), [{ cost: 2, takes: 500 }, {}]]);
});

test('weight against minTime', async () => {
  await expectStarts([0, 200], [bottleneck({ minTime: 200 }), [{ weight: 2 }, {}]]);
  throws(() => rateLimit(new RateLimiter({ rate: { limit: 1, interval: 200 } }), { cost: 2 }), RangeError);
});

test('highWater', () => {
  const calls = [{ takes: 500 }, { at: 100 }, { at: 200 }];
  return expectStarts(
    [0, 500, 'refused'],
    [bottleneck({ maxConcurrent: 1, highWater: 1, strategy: Bottleneck.strategy.OVERFLOW }), calls],
    [ours({ concurrency: 1, maxQueued: 1 }), calls],
  );
});

test('priority', () => {
  const callsOf = (first, last) =>
    [{}, { at: 50, priority: last }, { at: 50 }, { at: 50, priority: first }].map((call) => ({ takes: 200, ...call }));
  return expectStarts(
    [0, 600, 400, 200],
    [bottleneck({ maxConcurrent: 1 }), callsOf(1, 9)],
    [ours({ concurrency: 1 }), callsOf(5 - 1, 5 - 9)],
    [pQueue({ concurrency: 1 }), callsOf(5 - 1, 5 - 9)],
  );
});

test('concurrency and intervalCap', () => {
  const calls = Array(4).fill({ takes: 300 });
  return expectStarts(
    [0, 0, 300, 1000],
    [pQueue({ concurrency: 2, intervalCap: 3, interval: 1000 }), calls],
    [ours({ concurrency: 2, rate: { limit: 3, interval: 1000 } }), calls],
  );
});

test('the edge of a window', async () => {
  const calls = [{}, { at: 900 }, { at: 900 }, { at: 900 }];
  const options = { intervalCap: 2, interval: 1000 };
  await expectStarts([0, 900, 1000, 1000], [reservoir, calls], [pQueue(options), calls]);
  await expectStarts([0, 900, 1000, 1900], [twoASecond, calls], [pQueue({ ...options, strict: true }), calls]);
});

test("p-queue's timeout, which leaves out the time in the queue, and its counts", async () => {
  const outcomeOf = (start) =>
    play(async () => {
      const { send, counts } = start();
      const calls = [400, 400, 600].map((ms) => send(() => sleep(ms, 'done')).catch(({ name }) => name));
      return [counts(), await Promise.all(calls)];
    });
  const theirs = await outcomeOf((queue = new PQueue({ concurrency: 1 })) => ({
    send: (f) => queue.add(f, { timeout: 500 }),
    counts: () => ({ running: queue.pending, queued: queue.size }),
  }));
  const here = await outcomeOf((limiter = new RateLimiter({ concurrency: 1 })) => ({
    send: (f) => lastValueFrom(defer(f).pipe(timeout(500), rateLimit(limiter))),
    counts: () => limiter.snapshot(),
  }));
  deepEqual(here, theirs);
  deepEqual(here.value, [{ running: 1, queued: 2 }, ['done', 'done', 'TimeoutError']]);
});

test('steady in place of a guess', async () => {
  let refusals = 0;
  const { value } = await play(() => {
    const [pacer, served] = [new Pacer(), []];
    const request = async () => {
      if (served.at(-5) > Date.now() - 1000) throw (refusals++, httpError(429));
      return served.push(Date.now());
    };
    return Promise.all(Array.from({ length: 30 }, () => lastValueFrom(defer(request).pipe(steady(pacer)))));
  });
  equal(value.length, 30);
  ok(refusals > 0);
});
