import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { withSteady } from '../../bench/gauntlet/contenders.ts';
import { startExpress } from '../../bench/servers/expressLimit.mts';
import { runBatch } from '../../bench/servers/runBatch.mts';
import { assertGetsThrough, BOUNDED, idsBelow, sorted } from './support.mts';

const LIMIT = { limit: 25, windowMs: 2000 };
const inputs = 75;

/** For each style, the header that tells when the quota is back. */
const RESET_HEADERS = {
  'draft 6': 'ratelimit-reset',
  'draft 7': 'ratelimit',
  'draft 8': 'ratelimit',
  legacy: 'x-ratelimit-reset',
};

async function sendThrough(test, options, method) {
  const carriedOut = [];
  const { url, stop } = await startExpress({ ...LIMIT, ...options }, carriedOut);
  test.after(stop);

  // A quota that is announced is kept, so only a first burst beyond it is refused.
  const concurrency = options.style === 'no' ? 16 : 40;
  const { failures } = await assertGetsThrough({ url, inputs, method, concurrency });
  assert.deepEqual(sorted(carriedOut), idsBelow(inputs));
  assert.deepEqual(new Set(failures.map(({ status }) => status)), new Set([429]));
  assert.ok(failures.length < inputs, `${failures.length} requests were refused`);
  return [...failures[0].headers.keys()];
}

describe('a batch gets through express-rate-limit', { concurrency: 4 }, () => {
  for (const [style, resetHeader] of Object.entries(RESET_HEADERS)) {
    for (const hasRetryAfter of [true, false]) {
      it(`with ${style} headers, ${hasRetryAfter ? 'and' : 'but no'} Retry-After`, BOUNDED, async (test) => {
        const headers = await sendThrough(test, { style, hasRetryAfter });
        assert.ok(headers.includes(resetHeader));
        assert.equal(headers.includes('retry-after'), hasRetryAfter);
      });
    }
  }

  for (const style of Object.keys(RESET_HEADERS)) {
    it(`with ${style} headers and no refusal, if the first burst fits`, BOUNDED, async (test) => {
      const { url, stop } = await startExpress({ ...LIMIT, style });
      test.after(stop);
      const { delivered, failures } = await runBatch({ url, inputs, concurrency: 16, contender: withSteady });
      assert.deepEqual([delivered, failures], [idsBelow(inputs), []]);
    });
  }

  it('with no headers', BOUNDED, async (test) => {
    const headers = await sendThrough(test, { style: 'no' });
    assert.doesNotMatch(headers.join(), /ratelimit|retry-after/);
  });

  it('as POSTs, each carried out once', BOUNDED, (test) => sendThrough(test, { style: 'no' }, 'POST'));
});
