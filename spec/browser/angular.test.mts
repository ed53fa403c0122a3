import assert from 'node:assert/strict';
import { after, describe, it, type TestContext } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import type * as scenarios from './harness/angularWithZone.ts';
import { launchChromium } from './support/browser.mts';
import { bundle } from './support/bundle.mts';
import { eventually } from './support/eventually.mts';
import { cutBody, openHarness, reply, type Answer } from './support/Harness.mts';

const scripts = { zoneless: await bundle('angular'), 'zone.js': await bundle('angularWithZone') };
const browser = await launchChromium();
const major = process.env['ANGULAR'] ?? '21';

const SETUPS = (['fetch', 'xhr'] as const).flatMap((backend) =>
  (['zoneless', 'zone.js'] as const).map((mode) => ({ backend, mode })),
);

/** Down for five seconds from the first request, and then 20 a second, with no header to say so. */
function outageThenLimit() {
  const served: { url: string; at: number }[] = [];
  const seen = { failed: 0, served, isPauseShown: false };
  let upAt: number | undefined;
  const answer: Answer = (response) => {
    const at = performance.now();
    upAt ??= at + 5000;
    // On a busy machine the outage lasts until the test has had its look at the page.
    const isDown = at < upAt || !seen.isPauseShown;
    const status = isDown ? 503 : at - (served.at(-20)?.at ?? -Infinity) < 1000 ? 429 : 200;
    if (status === 200) served.push({ url: response.req.url!, at });
    else seen.failed++;
    reply(status)(response);
  };
  return { answer, seen };
}

// These wait in real time, and so run side by side.
describe(`rxjs-steady/angular on Angular ${major}`, { concurrency: true }, () => {
  after(() => browser.close());

  for (const { backend, mode } of SETUPS) {
    describe(`${backend}, ${mode}`, { concurrency: 2 }, () => {
      async function open(t: TestContext, ...answers: Answer[]) {
        const harness = await openHarness<typeof scenarios>(t, browser, scripts[mode], ...answers);
        assert.deepEqual(await harness.run('start', backend), { major, backend, hasZone: mode === 'zone.js' });
        const textOf = (selector: string) => () => harness.page.locator(selector).innerText();
        return { ...harness, progress: textOf('output'), banner: textOf('aside') };
      }

      it('100 items survive an outage of 5 s and a limit of 20 a second', async (t) => {
        const { answer, seen } = outageThenLimit();
        const { run, progress, banner } = await open(t, answer);
        await run('load', 100);
        await eventually(banner, 'paused');
        seen.isPauseShown = true;
        await eventually(progress, '100 of 100, 0 failed');
        assert.equal(seen.served.length, 100);
        assert.equal(new Set(seen.served.map(({ url }) => url)).size, 100);
        t.diagnostic(`${seen.failed} requests failed on the way`);
      });

      it('sends when "Retry" is clicked, after the pacer has given up', async (t) => {
        let status = 503;
        const { run, page, progress, banner } = await open(t, (response) => reply(status)(response));
        await run('load', 100);
        await eventually(progress, '0 of 100, 100 failed');
        assert.equal(await banner(), 'down');
        assert.deepEqual(await run('reasons'), ['503', 'CircuitOpenError']);

        status = 200;
        await setTimeout(1000); // While it is down, the pacer lets one call a second through.
        await page.getByRole('button', { name: 'Retry' }).click();
        await eventually(progress, '100 of 100, 0 failed');
      });

      it('never sends a POST twice after a 500, unless it has an Idempotency-Key', async (t) => {
        const { run, requests } = await open(t, reply(500), reply(500), reply(201));
        assert.equal((await run('send', 'POST')).status, 500);
        assert.equal(requests.length, 1);
        assert.equal((await run('send', 'POST', { 'Idempotency-Key': 'k' })).status, 201);
        assert.equal(requests.length, 3);
      });

      it('sends a POST again after a refusal, and no sooner than the server asks', async (t) => {
        const { run, requests } = await open(t, reply(429, '{}', { 'retry-after': '1' }), reply(201));
        assert.equal((await run('send', 'POST')).status, 201);
        assert.equal(requests.length, 2);
        assert.ok(requests[1]!.at - requests[0]!.at >= 950);
      });

      it('passes progress on, and takes none of it for a success', async (t) => {
        const { run, requests } = await open(t, cutBody, reply(200));
        const { status, events } = await run('send', 'GET');
        assert.deepEqual({ status, requests: requests.length }, { status: 200, requests: 2 });
        assert.match(events.join(), /^Sent,(.*,)?Sent,ResponseHeader,(DownloadProgress,)+Response$/);
      });

      if (backend === 'fetch' && mode === 'zoneless') {
        it('leaves effects and the transfer cache as Angular has them', async (t) => {
          const cacheable = reply(200, '{}', { 'cache-control': 'public, max-age=0' });
          const { run } = await openHarness<typeof scenarios>(t, browser, scripts[mode], cacheable);
          assert.equal(await run('postInEffect', backend), 1);
          assert.equal(await run('hydrate', 5), 5);
        });
      }

      if (mode === 'zone.js') {
        it('is stable while only a watcher waits for a pause to end', async (t) => {
          const { run } = await open(t, reply(429, '{}', { 'retry-after': '14' }));
          assert.equal(await run('stateWhenStable'), 'paused');
        });

        it('resumes a call that waited, or is sent again, in its own zone', async (t) => {
          const urls = new Set<string>();
          const refuseOnce: Answer = (response) => {
            reply(urls.has(response.req.url!) ? 200 : 429)(response);
            urls.add(response.req.url!);
          };
          const { run } = await openHarness<typeof scenarios>(t, browser, scripts[mode], refuseOnce);
          assert.deepEqual(await run('requestInZones', backend), ['a', 'b', 'c']);
          assert.deepEqual([...urls].sort(), ['/api/a?sentIn=a', '/api/b?sentIn=b', '/api/c?sentIn=c']);
        });
      }
    });
  }
});
