import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Browser, type Page } from 'playwright-core';

/** Only a test that is going to fail waits this long. */
export const PATIENCE = 60_000;

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'chrome.exe'];
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

export function findChromium({ CHROMIUM_PATH, PATH = '' }: NodeJS.ProcessEnv): string {
  if (CHROMIUM_PATH) {
    if (existsSync(CHROMIUM_PATH)) return CHROMIUM_PATH;
    throw new Error(`CHROMIUM_PATH is ${JSON.stringify(CHROMIUM_PATH)}, and there is no such file.`);
  }
  const folders = PATH.split(delimiter).filter(Boolean);
  const found = NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
  if (found) return found;
  throw new Error('Chromium is not on PATH. Install it (on Debian: apt-get install chromium), or set CHROMIUM_PATH.');
}

export async function launchChromium(): Promise<Browser> {
  return chromium.launch({ executablePath: findChromium(process.env), args: FLAGS });
}

/** Lists uncaught errors, unhandled rejections, and what is logged as an error, as Angular's `ErrorHandler` does. */
export function watchForErrors(page: Page): string[] {
  const errors: string[] = [];
  page.on('pageerror', (error) => errors.push(`uncaught: ${error.message}`));
  page.on('console', (message) => {
    // Chromium itself logs each failed request.
    const isOwn = message.type() === 'error' && !message.text().startsWith('Failed to load resource');
    if (isOwn) errors.push(`logged: ${message.text()}`);
  });
  return errors;
}
