import assert from 'node:assert/strict';
import { after, describe, it, type TestContext } from 'node:test';
import type * as scenarios from './harness/store.ts';
import type * as zoneScenarios from './harness/zone.ts';
import { launchChromium } from './support/browser.mts';
import { bundle } from './support/bundle.mts';
import { eventually } from './support/eventually.mts';
import { openHarness, reply, type Answer } from './support/Harness.mts';

const script = await bundle('store');
const zoneScript = await bundle('zone');
const browser = await launchChromium();
const open = (t: TestContext, ...answers: Answer[]) => openHarness<typeof scenarios>(t, browser, script, ...answers);

describe('NgRx and Angular', () => {
  after(() => browser.close());

  it('an effect on settleEach gives 16 records for 15 failures and a success, and stays subscribed', async (t) => {
    const { run } = await open(t, ...Array<Answer>(15).fill(reply(500)), reply(200));
    await run('dispatchToEffect', '/api', 16);
    const statuses = [...Array<string>(15).fill('rejected'), 'fulfilled'];
    await eventually(() => run('readEffect'), { statuses, subscriptions: 1, isSubscribed: true });
  });

  it('serialized errors pass the runtime checks', async (t) => {
    const { run } = await open(t, reply(503));
    const names = ['HttpErrorResponse', 'HttpError', 'CircuitOpenError', 'AggregateError'];
    assert.deepEqual(await run('dispatchErrors', '/api', 'serialized'), names);
  });

  it('the same errors do not pass them raw', async (t) => {
    const { run, errors } = await open(t, reply(503));
    assert.deepEqual(await run('dispatchErrors', '/api', 'raw'), []);
    await eventually(() => errors.length > 0, true);
    for (const error of errors.splice(0)) assert.match(error, /unserializable action/);
  });

  it('deep-freezing records and progress reports breaks nothing', async (t) => {
    const { run } = await open(t);
    assert.deepEqual(await run('freezeRecords'), [
      { settled: 1, status: 'fulfilled', isFrozen: true },
      { settled: 2, status: 'rejected', isFrozen: true },
      { settled: 3, status: 'fulfilled', isFrozen: true },
    ]);
  });

  it('an app with zone.js becomes stable with a tripped breaker, unless it watches state$', async (t) => {
    const { run } = await openHarness<typeof zoneScenarios>(t, browser, zoneScript, reply(503));
    assert.deepEqual(await run('tripBreaker', '/api'), { state: 'open', isStableWhileWatched: false });
  });
});
