import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import { connect, type AddressInfo } from 'node:net';
import type { TestContext } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import type { Browser } from 'playwright-core';
import { PATIENCE, watchForErrors } from './browser.mts';
import { PagePool } from './PagePool.mts';

export type Answer = (response: ServerResponse) => void;

const pages = new PagePool();

const PAGE = '<!doctype html><link rel="icon" href="data:,"><script src="/script.js"></script>';

/**
 * Opens an empty page that has loaded `script`. Its server gives each request for /api the next of `answers`, and the
 * last one repeats. The test fails if the page has seen an error that the test has not taken out of `errors`.
 */
export async function openHarness<S extends Record<keyof S, (...args: never[]) => unknown>>(
  t: TestContext,
  browser: Browser,
  script: string,
  ...answers: Answer[]
) {
  const requests: { at: number; isAborted: boolean }[] = [];
  const server = createServer(({ url }, response) => {
    response.setHeader('cache-control', 'no-store');
    if (url === '/') return reply(200, PAGE, { 'content-type': 'text/html' })(response);
    if (url === '/script.js') return reply(200, script, { 'content-type': 'text/javascript; charset=utf-8' })(response);

    const answer = answers[requests.length] ?? answers.at(-1) ?? reply(404);
    const request = { at: Date.now(), isAborted: false };
    requests.push(request);
    response.on('close', () => (request.isAborted = !response.writableEnded));
    answer(response);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;

  // The near end of a connection is a port that nothing listens on, and that no other program can take meanwhile.
  const placeholder = connect(port, '127.0.0.1');
  await once(placeholder, 'connect');

  const page = await pages.borrow(() => browser.newPage());
  const errors = watchForErrors(page);
  t.after(async () => {
    await pages.giveBack(page);
    placeholder.destroy();
    server.close().closeAllConnections();
    assert.deepEqual(errors, []);
  });
  await page.goto(`http://127.0.0.1:${port}`, { timeout: PATIENCE });

  return {
    page,
    errors,
    requests,
    refusingUrl: `http://127.0.0.1:${placeholder.localPort}/api`,
    /** Calls one of the script's exports in the page. */
    run<Name extends keyof S & string>(name: Name, ...args: Parameters<S[Name]>) {
      const result = page.evaluate<Awaited<ReturnType<S[Name]>>>(`scenarios.${name}(...${JSON.stringify(args)})`);
      const tooLate = setTimeout(PATIENCE, undefined, { ref: false }).then(() => assert.fail(`${name} never ended`));
      return Promise.race([result, tooLate]);
    },
  };
}

export function reply(status: number, body: string | Uint8Array = '{}', headers: Record<string, string> = {}): Answer {
  return (response) => response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(body);
}

/** Promises more than it sends, and hangs up. */
export const cutBody: Answer = (response) => {
  response.writeHead(200, { 'content-type': 'application/json', 'content-length': 1000 });
  response.write('{"title":', () => response.socket?.end());
};

/** Begins a body, and never ends it. */
export const endlessBody: Answer = (response) => {
  response.writeHead(200, { 'content-type': 'application/json' }).write('{"title":');
};
