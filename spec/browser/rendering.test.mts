import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { describe, it, type TestContext } from 'node:test';
import { promisify } from 'node:util';
import { otherNode } from '../support/otherNode.mts';
import type * as scenarios from './harness/rendering.ts';
import { PATIENCE } from './support/browser.mts';
import { bundle } from './support/bundle.mts';
import { reply, type Answer } from './support/Harness.mts';

const major = process.env['ANGULAR'] ?? '21';
// Angular 22 does not run on Node 20.
const node = Number(major) >= 22 ? otherNode('24.16.0') : process.execPath;
const scripts = {
  zoneless: await bundle('rendering', { platform: 'node', format: 'iife' }),
  'zone.js': await bundle('renderingWithZone', { platform: 'node', format: 'iife' }),
};

for (const [mode, script] of Object.entries(scripts)) {
  /** Runs a scenario in a process of its own, which has to log no error and to exit by itself. */
  async function run<Name extends keyof typeof scenarios>(t: TestContext, name: Name, answer: (url: URL) => Answer) {
    const requests: URL[] = [];
    const server = createServer((request, response) => {
      const url = new URL(request.url!, origin);
      requests.push(url);
      answer(url)(response);
    }).listen(0, '127.0.0.1');
    t.after(() => server.close().closeAllConnections());
    await once(server, 'listening');
    const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

    const running = promisify(execFile)(node, ['-'], { timeout: PATIENCE });
    // The interval stands for a server's socket: zone.js waits for a timer of Node's fetch, and Node itself does not.
    running.child.stdin!.end(`${script}
      const listening = setInterval(() => {}, 1000);
      scenarios.${name}('${origin}').then((result) => {
        console.log(JSON.stringify([scenarios.platform(), result]));
        clearInterval(listening);
      });`);
    const { stdout, stderr } = await running;
    assert.equal(stderr, '');
    const [platform, result] = JSON.parse(stdout.trim().split('\n').at(-1)!);
    assert.deepEqual(platform, { major, hasZone: mode === 'zone.js' });
    return { result: result as Awaited<ReturnType<(typeof scenarios)[Name]>>, requests };
  }

  describe(`server rendering on Angular ${major}, ${mode}`, { concurrency: 2 }, () => {
    it('sends relative URLs, and waits for a retry', async (t) => {
      const statuses = [200, 503];
      const { result, requests } = await run(t, 'withHttpClient', () => reply(statuses.shift() ?? 200));
      assert.match(result!, /^done: 4 of 4,/);
      assert.equal(requests.length, 5);
    });

    it('waits for injectBatch, whatever its tasks are', async (t) => {
      const { result } = await run(t, 'withoutHttpClient', () => reply(200));
      assert.equal(result, 'done: 4 of 4, flowing');
    });

    it('does not keep the page back for a wait that a browser would sit out', async (t) => {
      const { result, requests } = await run(t, 'withHttpClient', () => reply(429, '{}', { 'retry-after': '10' }));
      assert.equal(result, 'done: 0 of 4, down');
      assert.equal(new Set(requests.map(String)).size, requests.length);
    });

    it('does not keep the page back for a watcher of the pacer', async (t) => {
      const { result } = await run(t, 'withOnlyAWatcher', () => reply(429, '{}', { 'retry-after': '20' }));
      assert.equal(result, 'done: 4 of 4, paused');
    });

    it('sends the page when the API stays down', async (t) => {
      const { result } = await run(t, 'withHttpClient', () => reply(503));
      assert.equal(result, 'done: 0 of 4, down');
    });

    it('shares no pacer and no context between two renders at once', async (t) => {
      const refused = new Set<string>();
      // The first is turned away for good. The second has to wait, and so resumes from a timer.
      const { result, requests } = await run(t, 'twoAtOnce', ({ searchParams, pathname }) => {
        if (searchParams.get('injector') === 'a') return reply(429, '{}', { 'retry-after': '60' });
        if (pathname !== '/api/1' || refused.has(pathname)) return reply(200);
        refused.add(pathname);
        return reply(429, '{}', { 'retry-after-ms': '200' });
      });
      assert.equal(result.pacers, 2);
      assert.equal(result.pages[0], 'done: 0 of 4, down');
      assert.match(result.pages[1]!, /^done: 4 of 4,/);
      const queries = new Set(requests.map(({ search }) => search));
      assert.deepEqual([...queries].sort(), ['?injector=a&context=a', '?injector=b&context=b']);
    });
  });
}
