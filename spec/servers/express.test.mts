import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { startExpress } from '../../bench/servers/expressLimit.mts';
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

  const { failures } = await assertGetsThrough({ url, inputs, method });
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

  it('with no headers', BOUNDED, async (test) => {
    const headers = await sendThrough(test, { style: 'no' });
    assert.doesNotMatch(headers.join(), /ratelimit|retry-after/);
  });

  it('as POSTs, each carried out once', BOUNDED, (test) => sendThrough(test, { style: 'no' }, 'POST'));
});
