import assert from 'node:assert/strict';
import { after, describe, it, type TestContext } from 'node:test';
import type * as scenarios from './harness/clients.ts';
import { launchChromium } from './support/browser.mts';
import { bundle } from './support/bundle.mts';
import { cutBody, openHarness, reply, type Answer } from './support/Harness.mts';

const script = await bundle('clients');
const browser = await launchChromium();
const open = (t: TestContext, ...answers: Answer[]) => openHarness<typeof scenarios>(t, browser, script, ...answers);

const CLIENTS = [
  { client: 'fetch', title: 'HttpClient on fetch', name: 'HttpErrorResponse' },
  { client: 'xhr', title: 'HttpClient on XMLHttpRequest', name: 'HttpErrorResponse' },
  { client: 'ajax', title: "RxJS's ajax", name: 'AjaxError' },
] as const;

describe('other clients', () => {
  after(() => browser.close());

  for (const { client, title, name } of CLIENTS) {
    describe(title, () => {
      it('a 503 is transient, and its Retry-After is honoured', async (t) => {
        const { run, requests } = await open(t, reply(503, '{}', { 'retry-after': '1' }));
        assert.deepEqual(await run('request', client, '/api'), {
          name,
          status: 503,
          isTransient: true,
          delays: [1000],
        });
        assert.equal(requests.length, 2);
        assert.ok(requests[1]!.at - requests[0]!.at >= 950);
      });

      it('a 404 is not retried', async (t) => {
        const { run, requests } = await open(t, reply(404));
        assert.deepEqual(await run('request', client, '/api'), { name, status: 404, isTransient: false, delays: [] });
        assert.equal(requests.length, 1);
      });

      it('a refused connection has status 0, and is retried', async (t) => {
        const { run, refusingUrl } = await open(t);
        assert.deepEqual(await run('request', client, refusingUrl), {
          name,
          status: 0,
          isTransient: true,
          delays: [1],
        });
      });

      it('a cut body has status 0, and is retried', async (t) => {
        const { run, requests } = await open(t, cutBody);
        assert.deepEqual(await run('request', client, '/api'), { name, status: 0, isTransient: true, delays: [1] });
        assert.equal(requests.length, 2);
      });

      it('bad JSON is not retried', async (t) => {
        const { run, requests } = await open(t, reply(200, '<p>Please log in'));
        // To `ajax` it is no error at all: the browser gives it `null`.
        const expected = client === 'ajax' ? { value: null } : { name, status: 200, isTransient: false };
        assert.deepEqual(await run('request', client, '/api'), { ...expected, delays: [] });
        assert.equal(requests.length, 1);
      });
    });
  }
});
