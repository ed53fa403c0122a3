import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { startNginx } from '../../bench/servers/nginx.mts';
import { assertGetsThrough, BOUNDED, idsBelow, sorted } from './support.mts';

// The limits are low enough for a loaded machine to reach them.
const CASES = [
  ['limit_req with a burst', { perSecond: 25, burst: 5 }, 150],
  ['limit_req with no burst', { perSecond: 20, burst: 0 }, 80],
  ['limit_conn', { atOnce: 3 }, 200],
];

describe('a batch gets through nginx', { concurrency: true }, () => {
  for (const [name, limit, inputs] of CASES) {
    it(name, BOUNDED, async (test) => {
      const carriedOut = [];
      const { url, stop } = await startNginx(limit, carriedOut);
      test.after(stop);

      const { failures } = await assertGetsThrough({ url, inputs });
      assert.deepEqual(sorted(carriedOut), idsBelow(inputs));
      assert.deepEqual(new Set(failures.map(({ status }) => status)), new Set([503]));
      assert.ok(failures.length < inputs, `${failures.length} requests were refused`);
    });
  }
});
