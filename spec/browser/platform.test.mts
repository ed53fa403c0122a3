import assert from 'node:assert/strict';
import { after, describe, it, type TestContext } from 'node:test';
import type * as scenarios from './harness/platform.ts';
import { launchChromium } from './support/browser.mts';
import { bundle } from './support/bundle.mts';
import { eventually } from './support/eventually.mts';
import { cutBody, endlessBody, openHarness, reply, type Answer } from './support/Harness.mts';

const script = await bundle('platform');
const browser = await launchChromium();
const open = (t: TestContext, ...answers: Answer[]) => openHarness<typeof scenarios>(t, browser, script, ...answers);

describe('in a browser', () => {
  after(() => browser.close());

  describe('fetchJson', () => {
    const networkError = { name: 'NetworkError', status: undefined, body: undefined, isTransient: true };

    it('emits the body', async (t) => {
      const { run } = await open(t, reply(200, '{"title":"Schnee ❄"}'));
      assert.deepEqual(await run('getJson', '/api'), { title: 'Schnee ❄' });
    });

    it('decodes Windows-1252', async (t) => {
      const bytes = Buffer.from('"\x93caf\xe9\x94 \x805"', 'latin1');
      const { run } = await open(t, reply(200, bytes, { 'content-type': 'application/json; charset=windows-1252' }));
      assert.equal(await run('getJson', '/api'), '“café” €5');
    });

    it('fails with the status and body of an error response', async (t) => {
      const { run } = await open(t, reply(404, '{"message":"lost"}'));
      const expected = { name: 'HttpError', status: 404, body: { message: 'lost' }, isTransient: false };
      assert.deepEqual(await run('failureOf', '/api'), expected);
    });

    it('fails with a NetworkError if the connection is refused', async (t) => {
      const { run, refusingUrl } = await open(t);
      assert.deepEqual(await run('failureOf', refusingUrl), networkError);
    });

    it('fails with a NetworkError if the body is cut', async (t) => {
      const { run } = await open(t, cutBody);
      assert.deepEqual(await run('failureOf', '/api'), networkError);
    });

    it('aborts at the server when it is unsubscribed mid-body', async (t) => {
      const { run, requests } = await open(t, endlessBody);
      const aborts = () => requests.map(({ isAborted }) => isAborted);
      await run('subscribe', '/api');
      assert.deepEqual(aborts(), [false]);
      await run('unsubscribe');
      await eventually(aborts, [true]);
    });
  });

  describe('uncaughtErrors', () => {
    const bothKinds = [
      { kind: 'error', message: 'thrown', isSame: true },
      { kind: 'unhandledrejection', message: 'rejected', isSame: true },
    ];

    it('emits both kinds in a page, and the browser still reports them', async (t) => {
      const { run, errors } = await open(t);
      assert.deepEqual(await run('observeUncaught'), bothKinds);
      await eventually(() => [...errors].sort(), ['uncaught: rejected', 'uncaught: thrown']);
      errors.length = 0;
    });

    it('emits both kinds in a worker', async (t) => {
      const { run, page } = await open(t);
      // Whether a worker's errors reach this listener depends on how soon Playwright attaches to it.
      page.removeAllListeners('pageerror');
      assert.deepEqual(await run('observeUncaughtInWorker'), bothKinds);
    });
  });
});
