import fc from 'fast-check';
import { between, check, listOf, optional, record, weighted } from './check';
import { Driver } from './limiter/Driver';
import { Model } from './limiter/Model';

const settings = record({
  rate: listOf(record({ limit: between(3, 8), interval: between(1, 40) }), 3),
  concurrency: optional(between(1, 4)),
  maxQueued: optional(between(0, 12)),
}).filter(({ rate, concurrency }) => rate.length > 0 || !!concurrency);

const call = record({
  action: fc.constant('call'),
  cost: optional(fc.constantFrom(0, 0.5, 2, 3)),
  priority: optional(between(-2, 4)),
  isInstant: fc.boolean(),
});

/** `n` says which of the unfinished calls it happens to. */
const progress = record({ action: weighted({ end: 1, cancel: 1 }), n: between(0, 20) });
const time = record({ action: fc.constant('wait'), ms: between(0, 20) });

const commands = listOf(
  fc.oneof({ arbitrary: call, weight: 6 }, { arbitrary: progress, weight: 3 }, { arbitrary: time, weight: 2 }),
  100,
);

const callsOf = ({ calls }) => calls.map(({ status, startedAt }) => ({ status, startedAt }));

/** Gives one command to both. Only a running call can end, but a waiting one too can be cancelled. */
function obey(command, model: Model, driver: Driver) {
  const { action, n, ms } = command;
  if (n === undefined) return [model, driver].forEach((each) => each[action](ms ?? command));
  const statuses = action === 'cancel' ? ['running', 'waiting'] : ['running'];
  const able = [...model.calls.keys()].filter((id) => statuses.includes(model.calls[id].status));
  if (able.length) for (const each of [model, driver]) each[action](able[n % able.length]);
}

describe('RateLimiter with rateLimit', () => {
  it('starts each call in the very ms that the model does, and holds one timer at most, for a waiting call', () =>
    check(
      fc.property(settings, commands, (settings, commands) => {
        const model = new Model(settings);
        const driver = new Driver(settings);
        for (const command of [...commands, { action: 'wait', ms: 100 }]) {
          obey(command, model, driver);
          const actual = { calls: callsOf(driver), snapshot: driver.limiter.snapshot() };
          const expected = { calls: callsOf(model), snapshot: model.snapshot };
          // Text is compared first because it is much the faster; `expect` then shows the difference.
          if (JSON.stringify(actual) !== JSON.stringify(expected)) expect(actual).toEqual(expected);
          if (driver.clock.timers) expect(driver.clock.timers).toBeLessThanOrEqual(Math.min(1, model.snapshot.queued));
        }

        for (const { subscription } of driver.calls) subscription.unsubscribe();
        expect([driver.clock.timers, driver.limiter.snapshot()]).toEqual([0, { running: 0, queued: 0 }]);
      }),
    ));
});
