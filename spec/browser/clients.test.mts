import assert from 'node:assert/strict';
import { after, describe, it, type TestContext } from 'node:test';
import type * as scenarios from './harness/clients.ts';
import { launchChromium } from './support/browser.mts';
import { bundle, cutBody, openHarness, reply, type Answer } from './support/Harness.mts';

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

  for (const backend of ['fetch', 'xhr'] as const) {
    describe(`the example's interceptor on ${backend}`, () => {
      it('takes no Sent event for a success: 2 retries make 3 requests and 3 failures', async (t) => {
        const { run, requests } = await open(t, reply(503));
        const results = await run('intercept', backend, [['GET', '/api']]);
        assert.deepEqual(results, [{ status: 503, sentEvents: 3, failures: 3 }]);
        assert.equal(requests.length, 3);
      });

      it('takes no Sent event for a success when the request is then cancelled', async (t) => {
        const { run } = await open(t, reply(503));
        assert.equal(await run('failuresAfterCancelling', backend, '/api'), 3);
      });

      it('retries the idempotent methods, and no others', async (t) => {
        const methods = { GET: 3, HEAD: 3, OPTIONS: 3, PUT: 3, DELETE: 3, POST: 1, PATCH: 1 };
        const { run, requests } = await open(t, reply(503));
        for (const [method, attempts] of Object.entries(methods)) {
          await run('intercept', backend, [[method, '/api']]);
          assert.equal(requests.splice(0).length, attempts, method);
        }
      });

      it('keeps one breaker a host', async (t) => {
        const { run, refusingUrl } = await open(t, reply(503));
        const urls = ['/api', refusingUrl, '/api/other'];
        const results = await run(
          'intercept',
          backend,
          urls.map((url) => ['POST', url]),
        );
        assert.deepEqual(
          results.map(({ failures }) => failures),
          [1, 1, 2],
        );
      });
    });
  }
});
