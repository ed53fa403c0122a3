import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { startRestartable } from '../../bench/servers/restartable.mts';
import { assertGetsThrough, BOUNDED } from './support.mts';

describe('a batch gets through a server that is killed and started again', { concurrency: true }, () => {
  for (const [concurrency, inputs] of [
    [16, 400],
    [1, 40],
  ]) {
    it(`at concurrency ${concurrency}`, BOUNDED, async (test) => {
      const { url, stop, restart } = await startRestartable();
      test.after(stop);

      const onDelivery = (count) => count === inputs / 4 && restart(2000);
      const { failures } = await assertGetsThrough({ url, inputs, concurrency, onDelivery });
      assert.deepEqual(new Set(failures.map(({ name }) => name)), new Set(['NetworkError']));
      assert.ok(failures.length <= concurrency + 100, `${failures.length} requests failed`);
    });
  }
});
