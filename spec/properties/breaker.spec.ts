import fc from 'fast-check';
import { Driver } from './breaker/Driver';
import { Model } from './breaker/Model';
import { commands, settings } from './breaker/scenarios';
import { check } from './check';

const callsOf = ({ calls }) => calls.map(({ status, admittedAt, heard }) => ({ status, admittedAt, heard }));

/** Gives one command to both. Only a running call can make progress, but a waiting one too can be cancelled. */
function obey(command, model: Model, driver: Driver) {
  const { action, n, ms } = command;
  // Besides the scheduler, other events may let in the waiter behind a cancelled probe. Which ones is left open.
  if (model.holdsWaiters && action !== 'cancel' && action !== 'call') for (const each of [model, driver]) each.wait(0);
  if (n === undefined) return [model, driver].forEach((each) => each[action](ms ?? command));
  const able = model.calls.filter(
    ({ status }) => status === 'running' || (status === 'waiting' && action === 'cancel'),
  );
  if (able.length) for (const each of [model, driver]) each.progress(able[n % able.length].id, action);
}

describe('CircuitBreaker with circuitBreak', () => {
  it('does what the model does, and holds a timer only for a watcher or a waiter', () =>
    check(
      fc.property(settings, commands, (settings, commands) => {
        const model = new Model(settings);
        const driver = new Driver(settings);
        for (const [command, isRead] of commands) {
          obey(command, model, driver);
          // Text is compared first because it is much the faster; `expect` then shows the difference.
          const [actual, expected] = [driver, model].map((each) => ({ calls: callsOf(each), watched: each.watched }));
          if (JSON.stringify(actual) !== JSON.stringify(expected)) expect(actual).toEqual(expected);
          if (driver.clock.timers) expect(model.mayHoldTimer).toBe(true);
          if (isRead) expect([driver.breaker.state, driver.breaker.snapshot()]).toEqual([model.state, model.snapshot]);
        }

        driver.unwatch();
        for (const { subscription } of driver.calls) subscription.unsubscribe();
        expect(driver.clock.timers).toBe(0);
      }),
      500,
    ));
});
