import assert from 'node:assert/strict';
import { after, describe, it } from 'node:test';
import { BOOK } from '../../examples/angular/server/book.mts';
import { launchChromium } from './support/browser.mts';
import { eventually } from './support/eventually.mts';
import { Reader } from './support/Reader.mts';

const browser = await launchChromium();

const TITLES = BOOK.map(({ title }) => title);
const LOST = 'Lost in the post (404).';
const times = (count: number, text: string): string[] => Array<string>(count).fill(text);

describe('the example app', () => {
  after(() => browser.close());

  describe('order', () => {
    for (const operator of ['orderedMerge', 'failFastOrdered', 'settleEach'] as const) {
      it(`${operator} holds early chapters until their turn, within the concurrency`, async (t) => {
        const reader = await Reader.open(t, browser);
        await reader.load({ operator, concurrency: 3 });
        await eventually(reader.states, [...times(3, 'running'), ...times(5, 'queued')]);

        await reader.server.release(3, 2);
        await eventually(reader.states, ['running', 'held', 'held', 'running', 'running', ...times(3, 'queued')]);
        await eventually(reader.server.held, ['1', '4', '5']);
        assert.deepEqual(await reader.titles(), []);

        await reader.server.release(1);
        await eventually(reader.titles, TITLES.slice(0, 3));
        assert.equal(await reader.progress(), 'Loading: 3 of 8 delivered');
        assert.equal(await reader.page.getByRole('progressbar').getAttribute('aria-valuenow'), '3');

        await reader.server.release(6, 7, 8, 5, 4);
        await eventually(reader.progress, 'Finished: 8 of 8 delivered');
        assert.deepEqual(await reader.titles(), TITLES);
      });
    }
  });

  describe('a broken chapter', () => {
    it('orderedMerge aborts the later chapters, delivers the earlier ones, and then fails', async (t) => {
      const reader = await Reader.open(t, browser);
      await reader.load({ operator: 'orderedMerge', faults: { 3: 'broken' } });
      await eventually(reader.server.held, ['1', '2', '3', '4']);

      await reader.server.release(3);
      await eventually(reader.server.aborted, ['4']);
      await eventually(reader.states, ['running', 'running', 'held', 'cancelled', ...times(4, 'queued')]);
      assert.deepEqual(await reader.failures(), []);

      await reader.server.release(2, 1);
      await eventually(reader.progress, 'Failed: 2 of 8 delivered, 1 failed');
      assert.deepEqual(await reader.titles(), TITLES.slice(0, 2));
      assert.equal(await reader.chapter(3).getByRole('alert').innerText(), LOST);
      assert.deepEqual(reader.server.received(), ['1', '2', '3', '4']);
    });

    it('failFastOrdered fails at once, aborts all the others, and drops what it held', async (t) => {
      const reader = await Reader.open(t, browser);
      await reader.load({ operator: 'failFastOrdered', faults: { 3: 'broken' } });
      await reader.server.release(2);
      await eventually(reader.server.held, ['1', '3', '4', '5']);

      await reader.server.release(3);
      await eventually(reader.progress, 'Failed: 0 of 8 delivered, 1 failed');
      await eventually(reader.server.aborted, ['1', '4', '5']);
      const states = ['cancelled', 'dropped', 'failed', 'cancelled', 'cancelled', ...times(3, 'not sent')];
      assert.deepEqual(await reader.states(), states);
      assert.equal(await reader.chapter(3).getByRole('alert').innerText(), LOST);
    });

    it('settleEach goes on, and "retry the failed chapters" asks for those alone', async (t) => {
      const reader = await Reader.open(t, browser);
      await reader.load({ operator: 'settleEach', faults: { 3: 'broken', 6: 'broken' } });
      await reader.server.release(3, 1, 2, 6, 4, 5, 7, 8);
      await eventually(reader.progress, 'Finished: 6 of 8 delivered, 2 failed');
      assert.deepEqual(await reader.failures(), [LOST, LOST]);
      assert.deepEqual(await reader.bars(3), ['failed 404']);

      reader.server.forget();
      await reader.choose({ faults: { 3: 'none', 6: 'none' } });
      await reader.click('Retry the failed chapters');
      await reader.server.release(6, 3);
      await eventually(reader.progress, 'Finished: 2 of 2 delivered');
      assert.deepEqual(await reader.titles(), TITLES);
      assert.deepEqual(reader.server.received(), ['3', '6']);
    });

    it('does not kill the effect, which NgRx would restart only ten times', async (t) => {
      const reader = await Reader.open(t, browser);
      await reader.choose({ operator: 'orderedMerge', concurrency: 1, faults: { 1: 'broken' } });
      for (let load = 0; load < 12; load++) {
        await reader.load();
        await eventually(reader.progress, 'Loading: 0 of 8 delivered');
        await reader.server.release(1);
        await eventually(reader.failures, [LOST]);
      }

      await reader.choose({ faults: { 1: 'none' } });
      await reader.click('Retry the failed chapters');
      await reader.server.release(1, 2, 3, 4, 5, 6, 7, 8);
      await eventually(reader.titles, TITLES);
    });
  });

  describe('retry', () => {
    it('sends a flaky chapter again until it comes, and draws each attempt and wait', async (t) => {
      const reader = await Reader.open(t, browser);
      await reader.load({ concurrency: 1, faults: { 1: 'flaky' } });
      for (let retry = 1; retry <= 2; retry++) {
        await reader.server.release(1);
        await eventually(async () => (await reader.states())[0], 'waiting');
        await reader.advanceUntil(reader.server.held, ['1']);
      }
      await reader.server.release(1);
      await eventually(reader.titles, TITLES.slice(0, 1));
      assert.deepEqual(await reader.bars(1), ['failed 503', 'backoff', 'failed 503', 'backoff', 'succeeded 200']);
    });

    it('"stop" ends a wait, and no retry follows', async (t) => {
      const reader = await Reader.open(t, browser);
      await reader.load({ concurrency: 1, faults: { 1: 'flaky' } });
      await reader.server.release(1);
      await eventually(() => reader.bars(1), ['failed 503', 'backoff']);

      await reader.click('Stop');
      await reader.advance(60_000);
      await reader.nextFrame();
      assert.deepEqual(await reader.bars(1), ['failed 503', 'backoff']);
      assert.equal((await reader.states())[0], 'cancelled');
    });

    it('does not retry a POST, and the rxMethod outlives its failure', async (t) => {
      const reader = await Reader.open(t, browser);
      await reader.load({ concurrency: 1 });
      await reader.server.release(1);
      await eventually(reader.server.held, ['2']);
      await reader.choose({ outage: true });
      await reader.click('Like');
      await reader.server.release('1/likes');
      await eventually(reader.failures, ['Your like was not saved. The server could not answer (503).']);

      await reader.advance(60_000);
      await reader.choose({ outage: false });
      await reader.click('Like');
      await reader.server.release('1/likes');
      await eventually(() => reader.chapter(1).getByRole('button', { name: 'Like' }).innerText(), 'Like 1');
      assert.deepEqual(await reader.failures(), []);
      assert.deepEqual(reader.server.received(), ['1', '1/likes', '1/likes', '2']);
    });
  });

  describe('the gallery', () => {
    it('shows all 100 stamps through the rate limit, and the banner shows the pace', async (t) => {
      const reader = await Reader.open(t, browser);
      assert.equal(await reader.pacer(), 'flowing');
      await reader.choose({ rateLimit: true });
      await reader.page.clock.resume();
      await reader.click('Load 100 stamps');
      await eventually(reader.pacer, 'paced');
      await eventually(
        async () => /^\d+\.\d\/s$/.test(await reader.page.getByLabel('Pace', { exact: true }).innerText()),
        true,
      );
      await eventually(reader.stamps, 'Finished: 100 of 100');
      assert.equal(await reader.page.locator('app-stamp-view').count(), 100);
    });

    it('gives up in a long outage, and then "retry the failed stamps" brings them all', async (t) => {
      const reader = await Reader.open(t, browser);
      await reader.choose({ outage: true });
      await reader.click('Load 100 stamps');
      await reader.advanceUntil(reader.pacer, 'paused', 50);
      await reader.advanceUntil(reader.stamps, 'Finished: 0 of 100, 100 failed');
      assert.equal(await reader.pacer(), 'down');

      await reader.choose({ outage: false });
      await reader.advance(1000); // While it is down, the pacer lets one call a second through.
      await reader.page.clock.resume();
      await reader.click('Retry the failed stamps');
      await eventually(reader.stamps, 'Finished: 100 of 100');
    });
  });

  describe('one broken endpoint', () => {
    it('waits alone, and the log says why', async (t) => {
      const reader = await Reader.open(t, browser);
      await reader.page.getByLabel('Fault of the weather').selectOption('throttled');
      await reader.click('Ask the weather');
      await eventually(reader.pacer, 'paused');
      assert.match(await reader.events(), /pause\s+GET \/api\/weather, after 429, for 5000 ms/);

      // No time passes in the page, so no stamp can have waited.
      await reader.click('Load 100 stamps');
      await eventually(reader.stamps, 'Finished: 100 of 100');
      assert.equal(await reader.weather(), 'Asking…');

      await reader.page.getByLabel('Fault of the weather').selectOption('none');
      await reader.advance(5000);
      await eventually(reader.weather, 'Snow on the pass, clearing by noon.');
    });
  });

  describe('aborts that the server sees', () => {
    it('switchMap: a new load aborts the one before', async (t) => {
      const reader = await Reader.open(t, browser);
      await reader.load({ concurrency: 3 });
      await eventually(reader.server.held, ['1', '2', '3']);

      await reader.load({ concurrency: 1 });
      await eventually(reader.server.aborted, ['1', '2', '3']);
      await reader.server.release(1);
      await eventually(reader.titles, TITLES.slice(0, 1));
    });

    it('takeUntilDestroyed: closing a note aborts its request', async (t) => {
      const reader = await Reader.open(t, browser);
      await reader.load({ concurrency: 1 });
      await reader.server.release(1);
      await reader.click('Note');
      await eventually(reader.server.held, ['1/note', '2']);

      await reader.click('Note');
      await eventually(reader.server.aborted, ['1/note']);
      assert.deepEqual(reader.server.held(), ['2']);
    });
  });

  describe('the page', () => {
    it('shows markup in a title, a text and a note as text', async (t) => {
      const markup = '<img src="x" onerror="throw 1"><b>bold</b> &amp; {{ 1 + 1 }}';
      const book = BOOK.map(() => ({ title: markup, text: markup, note: markup }));
      const reader = await Reader.open(t, browser, book);
      await reader.load({ concurrency: 1 });
      await reader.server.release(1);
      await reader.click('Note');
      await reader.server.release('1/note');

      await eventually(() => reader.chapter(1).locator('h3, p, [role=note]').allTextContents(), times(3, markup));
      assert.equal(await reader.page.locator('img, b').count(), 0);
    });

    it('fits a narrow screen', async (t) => {
      const reader = await Reader.open(t, browser);
      await reader.page.setViewportSize({ width: 340, height: 700 });
      await reader.load({ faults: { 2: 'flaky' } });
      await reader.server.release(1, 2);
      await eventually(() => reader.bars(2), ['failed 503', 'backoff']);
      assert.equal(await reader.page.evaluate('document.documentElement.scrollWidth'), 340);
    });

    it('is built for production', async (t) => {
      const reader = await Reader.open(t, browser);
      assert.equal(await reader.page.evaluate('Boolean(globalThis.ngDevMode)'), false);
    });

    it('is watched for errors: each test here would fail on any of these', async (t) => {
      const reader = await Reader.open(t, browser);
      await reader.page.evaluate(`
        console.error('one');
        queueMicrotask(() => { throw new Error('two'); });
        void Promise.reject(new Error('three'));`);
      await eventually(() => [...reader.errors].sort(), ['logged: one', 'uncaught: three', 'uncaught: two']);
      reader.errors.length = 0;
    });
  });
});
