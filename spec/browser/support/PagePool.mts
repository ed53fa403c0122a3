import type { Page } from 'playwright-core';

/**
 * A new page starts a process, which takes longer than most tests do, so tests take turns with the same pages.
 * Each test has a server, and so an origin, of its own, and nothing that one stores is seen by the next.
 */
export class PagePool {
  readonly #idle: Page[] = [];

  async borrow(make: () => Promise<Page>): Promise<Page> {
    return this.#idle.pop() ?? make();
  }

  /** Ends whatever the page is doing, and takes off the listeners that `watchForErrors` has added. */
  async giveBack(page: Page): Promise<void> {
    await page.goto('about:blank');
    page.removeAllListeners('pageerror').removeAllListeners('console');
    this.#idle.push(page);
  }
}
