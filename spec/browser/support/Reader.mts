import assert from 'node:assert/strict';
import type { TestContext } from 'node:test';
import { isDeepStrictEqual } from 'node:util';
import type { Browser, Locator, Page } from 'playwright-core';
import { BOOK } from '../../../examples/angular/server/book.mts';
import { serveBook } from '../../../examples/angular/server/bookServer.mts';
import { PATIENCE, watchForErrors } from './browser.mts';
import { eventually } from './eventually.mts';
import { HeldRequests } from './HeldRequests.mts';
import { PagePool } from './PagePool.mts';

const HOUR = 3_600_000;
const pages = new PagePool();
let opened = 0;

interface Choices {
  operator?: 'orderedMerge' | 'failFastOrdered' | 'settleEach';
  concurrency?: number;
  faults?: Record<number, string>;
  outage?: boolean;
  rateLimit?: boolean;
}

/** The example app, driven as a user drives it. Its timers stand still until a test calls `advance`. */
export class Reader {
  readonly page: Page;
  readonly server: HeldRequests;
  readonly errors: string[];

  /** Opens the app, at rest and with no faults. The test fails if the page sees an error. */
  static async open(t: TestContext, browser: Browser, book = BOOK): Promise<Reader> {
    const server = new HeldRequests();
    const { origin, close } = await serveBook({ book, wait: server.wait });
    const page = await pages.borrow(() => newPage(browser));
    const reader = new Reader(page, server);
    t.after(async () => {
      await pages.giveBack(page);
      close();
      assert.deepEqual(reader.errors, []);
    });

    // An earlier test may have narrowed the page, or let its clock run on.
    await page.setViewportSize({ width: 1280, height: 720 });
    await page.clock.pauseAt(++opened * HOUR);
    await page.goto(origin);
    await eventually(server.held, ['1', '2', '3', '4']);
    await reader.click('Stop');
    await eventually(server.held, []);
    server.forget();
    await reader.choose({ faults: { 2: 'none', 4: 'none', 6: 'none' } });
    return reader;
  }

  private constructor(page: Page, server: HeldRequests) {
    this.page = page;
    this.server = server;
    this.errors = watchForErrors(page);
  }

  readonly titles = (): Promise<string[]> => this.page.locator('article h3').allTextContents();
  readonly failures = (): Promise<string[]> => this.page.getByRole('alert').allInnerTexts();
  readonly states = (): Promise<string[]> => this.page.locator('[role=cell].state').allTextContents();
  readonly progress = (): Promise<string> => this.page.getByRole('status', { name: 'Load' }).innerText();
  readonly pacer = (): Promise<string> => this.page.getByRole('status', { name: 'Pacer' }).innerText();
  readonly stamps = (): Promise<string> => this.page.getByRole('status', { name: 'Stamps' }).innerText();
  readonly weather = (): Promise<string> => this.page.getByRole('status', { name: 'Weather' }).innerText();
  readonly events = (): Promise<string> => this.page.getByRole('list', { name: 'Events' }).innerText();

  /** The attempts and waits in a chapter's row of the waterfall. */
  bars(number: number): Promise<(string | null)[]> {
    const bars = this.page.getByRole('row').nth(number).locator('[role=img]:not(.held)');
    return bars.evaluateAll((elements) => elements.map((element) => element.ariaLabel));
  }

  chapter(number: number): Locator {
    return this.page.getByRole('article', { name: `Chapter ${number}` });
  }

  async choose({ operator, concurrency, faults = {}, outage, rateLimit }: Choices): Promise<void> {
    const { page } = this;
    if (operator) await page.getByRole('radio', { name: operator }).check();
    if (concurrency) await page.getByRole('slider', { name: 'Concurrency' }).fill(String(concurrency));
    if (outage !== undefined) await page.getByRole('switch', { name: 'Outage' }).setChecked(outage);
    if (rateLimit !== undefined) await page.getByRole('switch', { name: 'Rate limit' }).setChecked(rateLimit);
    for (const [number, fault] of Object.entries(faults)) {
      await page.getByLabel(`Fault of chapter ${number}`).selectOption(fault);
    }
  }

  async load(choices: Choices = {}): Promise<void> {
    await this.choose(choices);
    await this.click('Load the book');
  }

  click(name: string): Promise<void> {
    return this.page.getByRole('button', { name }).click();
  }

  advance(ms: number): Promise<void> {
    return this.page.clock.runFor(ms);
  }

  /** Lets time pass in steps until the value is as expected. How long the pacer waits is its own business. */
  advanceUntil<T>(read: () => T | Promise<T>, expected: T, step = 250): Promise<void> {
    return eventually(async () => {
      if (!isDeepStrictEqual(await read(), expected)) await this.advance(step);
      return read();
    }, expected);
  }

  /** Waits until whatever has happened so far is on screen. */
  async nextFrame(): Promise<void> {
    await this.page.evaluate('new Promise((resolve) => requestAnimationFrame(resolve))');
  }
}

/** A page with a fake clock. Animation frames stay real, so that Angular goes on rendering. */
async function newPage(browser: Browser): Promise<Page> {
  const page = await browser.newPage({ reducedMotion: 'reduce' });
  page.setDefaultTimeout(PATIENCE);
  await page.addInitScript('globalThis.realFrames = { requestAnimationFrame, cancelAnimationFrame }');
  await page.clock.install({ time: 0 });
  await page.addInitScript('Object.assign(globalThis, realFrames)');
  return page;
}
