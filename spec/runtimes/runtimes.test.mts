import assert from 'node:assert/strict';
import { after, describe, it } from 'node:test';
import { launch } from './launch.mts';
import { RUNTIMES } from './runtimes.mts';
import { startServer } from './server.mts';

const PATIENCE_MS = 90_000;

const server = await startServer();
after(server.close);

for (const runtime of RUNTIMES) {
  describe(runtime.name, { skip: runtime.skip }, () => {
    it('makes real requests', async (test) => {
      const reported = server.nextReport(AbortSignal.timeout(PATIENCE_MS));
      const running = await launch(runtime, 'main.mts', server);
      const ended = running.exited.then((code) => `It exited with ${code}`);
      const report = await Promise.race([reported.catch(() => 'It sent no report'), ended]).finally(running.stop);
      if (typeof report === 'string') assert.fail(`${report}:\n${running.output.stderr}`);
      for (const { name, actual, expected } of report) await test.test(name, () => assert.deepEqual(actual, expected));
    });

    if (!['node', 'bun', 'deno'].includes(runtime.family)) return;

    it('uncaughtErrors sees an error, and the process still fails', { timeout: PATIENCE_MS }, async (test) => {
      const running = await launch(runtime, 'uncaught.mts', server);
      test.after(running.stop);
      assert.deepEqual([await running.exited, running.output.stdout], [1, 'error boom\n']);
    });
  });
}
