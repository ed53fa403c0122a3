// The Lua scripts on a real Redis, by a clock that the test sets.
import assert from 'node:assert/strict';
import { it } from 'node:test';
import fc from 'fast-check';
import { firstValueFrom } from 'rxjs';
import { redisStore } from 'rxjs-steady/redis';
import { between, check, listOf, record } from '../properties/check.ts';
import { Model } from '../properties/limiter/Model.ts';
import { BOUNDED, startRedis } from './support.mts';

/** It is far enough ahead that no key expires during a test. */
const EPOCH = 4_000_000_000_000;
const [STARTS, SPAN, PAUSE] = ['starts', 'span', 'pause'].map((part) => `rxjs-steady:v1:{api}:${part}`);

/** A store whose scripts read `clock.now` in place of Redis's time. */
function storeOn(admin, clock) {
  const store = redisStore(([command, script, ...args]) => {
    const time = `{'${Math.floor((EPOCH + clock.now) / 1000)}', '${(clock.now % 1000) * 1000 + 999}'}`;
    return admin.call(command, script.replace("redis.call('TIME')", time), ...args);
  }, 'api');
  const reserve = (rates, cost = 1) => firstValueFrom(store.reserve(rates, cost));
  return { reserve, pause: store.pause, waitFor: async (rates, cost) => (await reserve(rates, cost)).wait };
}

async function setUp(test) {
  const { admin } = await startRedis(test);
  const clock = { now: 0 };
  return { admin, clock, ...storeOn(admin, clock) };
}

it("books each start for the very ms that the local limiter's model does", BOUNDED, async (test) => {
  const { admin } = await startRedis(test);
  const rate = record({ limit: fc.constantFrom(3, 3.5, 4, 6, 8), interval: between(2, 80).map((half) => half / 2) });
  const cost = fc.constantFrom(0, 0.125, 0.5, 1, 1, 1, 1.75, 2, 3);
  const calls = listOf(record({ cost, after: fc.oneof(fc.constant(0), between(0, 20)) }), 50);

  const property = fc.asyncProperty(fc.array(rate, { minLength: 1, maxLength: 3 }), calls, async (rates, calls) => {
    await admin.flushall();
    const model = new Model({ rate: rates });
    const { waitFor } = storeOn(admin, model);
    const booked = [];
    for (const { cost, after } of calls) {
      model.wait(after);
      model.call({ cost, isInstant: true });
      booked.push(model.now + (await waitFor(rates, cost)));
    }
    while (model.snapshot.queued) model.wait(1);
    assert.deepEqual(
      booked,
      model.calls.map(({ startedAt }) => startedAt),
    );
  });
  await check(property, 150);
});

it('fits ten costs of 0.1 into a limit of 1, however much was spent before', BOUNDED, async (test) => {
  const { admin, clock, waitFor } = await setUp(test);
  await admin.zadd(STARTS, EPOCH, '900000000000000 0.7 0.1');
  const waits = [];
  for (clock.now = 1; clock.now <= 10; clock.now++) waits.push(await waitFor([{ limit: 1, interval: 100 }], 0.1));
  assert.deepEqual(waits, [0, 0, 0, 0, 0, 0, 0, 0, 0, 90]);
});

it('fits three costs of 0.1 into a limit of 0.3, though their sum rounds up', BOUNDED, async (test) => {
  const { waitFor } = await setUp(test);
  const waits = [];
  while (waits.length < 4) waits.push(await waitFor([{ limit: 0.3, interval: 100 }], 0.1));
  assert.deepEqual(waits, [0, 0, 0, 100]);
});

it('keeps version 1 of its format, in which every key expires', BOUNDED, async (test) => {
  const { admin, clock, waitFor, pause } = await setUp(test);
  const rates = [{ limit: 4, interval: 1000 }];
  await waitFor(rates, 1);
  await waitFor(rates, 1.5);
  clock.now = 10;
  await waitFor(rates, 1);
  await waitFor(rates, 2);
  await pause(5000);

  assert.deepEqual((await admin.keys('*')).sort(), [PAUSE, SPAN, STARTS]);
  assert.deepEqual(
    await admin.zrange(STARTS, 0, -1, 'WITHSCORES'),
    ['0 0 2.5', EPOCH, '2 0.5 1', EPOCH + 10, '3 0.5 2', EPOCH + 1000].map(String),
  );
  assert.deepEqual(await admin.mget(SPAN, PAUSE), ['1000', String(EPOCH + 5010)]);
  const expiries = await Promise.all([STARTS, SPAN, PAUSE].map((key) => admin.pexpiretime(key)));
  assert.deepEqual(expiries, [EPOCH + 2000, EPOCH + 2000, EPOCH + 5010]);
});

it('books nothing during a pause, and never shortens one', BOUNDED, async (test) => {
  const { clock, reserve, pause } = await setUp(test);
  const rates = [{ limit: 1, interval: 10_000 }];
  await pause(1000);
  await pause(10);
  clock.now = 400;
  assert.deepEqual(await reserve(rates), { wait: 600, isPaused: true });
  await pause(699.5);
  assert.deepEqual(await reserve(rates), { wait: 700, isPaused: true });
  clock.now = 1100;
  assert.deepEqual(await reserve(rates), { wait: 0, isPaused: false });
});

it('holds each caller to its own rates, counting the starts of all', BOUNDED, async (test) => {
  const { clock, waitFor } = await setUp(test);
  const [slow, fast] = [[{ limit: 4, interval: 1000 }], [{ limit: 1, interval: 10 }]];
  assert.equal(await waitFor(slow), 0);
  for (const rates of [fast, fast, []]) {
    clock.now += 100;
    assert.equal(await waitFor(rates), 0);
  }
  assert.equal(await waitFor(slow), 700);
  assert.equal(await waitFor(fast), 710);
});

it('keeps nothing of the calls that have left the longest interval', BOUNDED, async (test) => {
  const { admin, clock, waitFor } = await setUp(test);
  await waitFor([]);
  assert.deepEqual(await admin.keys('*'), []);
  for (; clock.now < 1000; clock.now++) await waitFor([{ limit: 100, interval: 20 }]);
  assert.equal(await admin.zcard(STARTS), 20);
});

it('takes the largest and smallest numbers', BOUNDED, async (test) => {
  const { waitFor, pause, reserve } = await setUp(test);
  const rates = [{ limit: 2e-9, interval: Number.MAX_VALUE }];
  assert.deepEqual([await waitFor(rates, 1e-9), await waitFor(rates, 1e-9), await waitFor(rates, 1e-9)], [0, 0, 1e13]);
  await pause(1e300);
  assert.deepEqual(await reserve(rates, 0), { wait: 1e13, isPaused: true });
});
