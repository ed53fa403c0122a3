// Limits that punish, hide or crowd out, and what a batch must still achieve against them.
import { httpError, seededRandom } from 'rxjs-steady/testing';
import { always, bucket, failedOf, MINUTE, outcomesOf, SECOND, Stage, well, type Server } from './Stage';

/** Takes `limit` requests, and then refuses all for a time. */
function blocking(limit: number, window: number, block: number, refusal: () => Error): Server {
  let [taken, blockedUntil] = [[], 0];
  return (now) => {
    if (now >= blockedUntil && now < taken.at(-limit) + window) [taken, blockedUntil] = [[], now + block];
    return now < blockedUntil ? refusal() : (taken.push(now), 'ok');
  };
}

it.each([503, 429])('a call that another crowds out of the only seat with %d gets its turn', (status) => {
  const stage = new Stage();
  let isTaken = false;
  const seat = () => {
    if (isTaken) return stage.after(200, httpError(status));
    isTaken = true;
    // The seat is free again as the answer leaves.
    stage.scheduler.schedule(() => (isTaken = false), 1399);
    return stage.after(1400, 'ok');
  };
  const calls = stage.batch(300, seat, { concurrency: 2 });
  stage.finish();
  expect(outcomesOf(calls)).toEqual(['ok']);
});

it('a block that comes again is probed less than the first time', () => {
  const stage = new Stage();
  const probes = [];
  stage.pacer.events$.subscribe(({ type }) => {
    if (type === 'pause') probes.push(-stage.sent.length);
    if (type === 'resume') probes.push(probes.pop() + stage.sent.length);
  });
  const limit = blocking(10, SECOND, 30 * SECOND, () => httpError(429));
  stage.batch(300, limit, { concurrency: 4 });
  stage.finish();
  expect(probes[1]).toBeLessThan(probes[0] / 2);
});

it('a rate is learnt from stated waits of over a minute, though each call has a route of its own', () => {
  const stage = new Stage();
  const limit = blocking(1, 300, 90 * SECOND, () => httpError(429, { retryAfter: 90 }));
  const next = (id = 0) => id < 60 && stage.call(limit, { route: `/${id}` }, () => next(id + 1));
  next();
  stage.finish();
  expect(outcomesOf(stage.calls)).toEqual(['ok']);
  expect(stage.sent.length - 60).toBeLessThan(10);
});

it('a spell of refusals at any pace is soon left behind', () => {
  const stage = new Stage();
  const random = seededRandom(1);
  const spell = (now) => (now > 500 && now < 2500 && random() < 0.8 ? httpError(429) : 'ok');
  stage.batch(1000, spell, { concurrency: 26 });
  stage.finish();
  expect(stage.now).toBeLessThan(20 * SECOND);
});

it('a limit is learnt from refusals that a browser shows as failed connections', () => {
  const stage = new Stage();
  const limit = bucket(5);
  const hidden = (now) => (limit(now, 0) === 'ok' ? 'ok' : new TypeError('Failed to fetch'));
  const calls = stage.batch(500, hidden, { concurrency: 16 });
  stage.finish();
  expect(outcomesOf(calls)).toEqual(['ok']);
  expect(stage.sent.length).toBeLessThan(1.3 * 500);
});

it.each([502, 429])('bad inputs that get %d and hold every place fail alone, though answers take seconds', (status) => {
  const stage = new Stage();
  const slow = (index) => () => stage.after(6 * SECOND, index >= 10 && index < 13 ? httpError(status) : 'ok');
  const calls = stage.batchOf(
    Array.from({ length: 30 }, (_, index) => slow(index)),
    { concurrency: 1 },
  );
  stage.finish();
  expect(failedOf(calls)).toEqual([10, 11, 12]);
});

it('a call that fails while others succeed does not wait out the patience because of a lull in their answers', () => {
  const stage = new Stage();
  stage.batch(100, well);
  stage.finish();
  const bad = stage.call(always(500));
  stage.call(() => stage.after(MINUTE, 'ok'));
  stage.batch(2, well, { concurrency: 1 });
  stage.finish();
  expect(bad.outcome).toBe('failed');
  expect(bad.endedAt).toBeLessThan(MINUTE);
});

it.each([500, 502, 503, 429])('a call is the next probe when a dozen other routes get %d', (status) => {
  const stage = new Stage();
  for (let id = 0; id < 12; id++) stage.call(always(status), { route: `/broken/${id}` });
  stage.runUntil(SECOND);
  const sentBefore = stage.sent.length;
  const call = stage.call(well, { route: '/ok' });
  stage.runTill(() => stage.sent.length > sentBefore);
  expect(call.sent).toHaveLength(1);
});

it('a long wait for one call does not make the rate that is learnt afterwards too low', () => {
  const stage = new Stage();
  stage.batch(10, well);
  stage.finish();
  stage.call(always(500));
  stage.finish();
  stage.batch(600, bucket(60), { concurrency: 4 });
  stage.runTill(() => stage.pacer.snapshot().perSecond);
  expect(stage.pacer.snapshot().perSecond).toBeGreaterThan(60 / 2);
});

it.each([
  ['502', always(502)],
  ['a stated wait', always(429, 2)],
])('two routes that always get %s hold no other, once that has succeeded beside them', (_, broken) => {
  const stage = new Stage();
  for (const route of ['/a', '/b']) {
    stage.batch(3, broken, { route });
    stage.runUntil(stage.now + SECOND);
    stage.call(well, { route: '/ok' });
    stage.runUntil(stage.now + SECOND);
  }
  for (let time = 10 * SECOND; time < MINUTE; time += 10 * SECOND) {
    stage.runUntil(time);
    expect(stage.call(well, { route: '/ok' }).sent).toEqual([time]);
  }
});

it('the first calls to fail in an outage are not given up, though they have no retries', () => {
  const stage = new Stage();
  const random = seededRandom(1);
  const server = (now) => stage.after(20 + random() * 60, now > SECOND && now < 5 * SECOND ? httpError(502) : 'ok');
  const calls = stage.batch(500, server, { concurrency: 16, maxRetries: 0 });
  stage.finish();
  expect(outcomesOf(calls)).toEqual(['ok']);
});

it('a very slow pace leaves the server its whole patience', () => {
  const stage = new Stage();
  const gap = 20 * SECOND;
  let nextAt = 0;
  const slow = (now) => (now < nextAt ? httpError(429) : ((nextAt = now + gap), 'ok'));
  const isAway = (now) => now >= 20 * MINUTE && now < 22 * MINUTE;
  const calls = stage.batch(120, (now) => (isAway(now) ? httpError(502) : slow(now)), { concurrency: 4 });
  stage.finish();
  expect(outcomesOf(calls)).toEqual(['ok']);
});
