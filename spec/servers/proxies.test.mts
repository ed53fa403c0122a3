// These batches spend their time waiting. They share a file because the runner may take files one at a time.
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { steadyFor } from '../../bench/servers/clients.mts';
import { isDenial, startHaproxy } from '../../bench/servers/haproxy.mts';
import { startOverloadedPool } from '../../bench/servers/overloadedPool.mts';
import { runBatch } from '../../bench/servers/runBatch.mts';
import { startSickBackend } from '../../bench/servers/sickBackend.mts';
import { assertGetsThrough, BOUNDED, idsBelow, sorted } from './support.mts';

/** The statuses among the errors, and the names of those that have none. */
const kindsOf = (errors) => new Set(errors.map(({ status, name }) => status ?? name));

describe('a batch behind a proxy', { concurrency: true }, () => {
  for (const status of [502, 503]) {
    it(`gets through nginx when one of two backends answers ${status}`, BOUNDED, async (test) => {
      const inputs = 640;
      const carriedOut = [];
      const { url, stop } = await startSickBackend({ status, latency: 700 }, carriedOut);
      test.after(stop);

      const { failures } = await assertGetsThrough({ url, inputs, concurrency: 64 });
      assert.deepEqual(sorted(carriedOut), idsBelow(inputs));
      assert.deepEqual(kindsOf(failures), new Set([status]));
      assert.ok(failures.length <= inputs, `${failures.length} requests failed`);
    });
  }

  for (const [ending, { timeout, gatewayTimeout }, kind] of [
    ['the client times out', { timeout: 1000 }, 'RequestTimeoutError'],
    ['nginx answers 504', { gatewayTimeout: 1000 }, 504],
  ]) {
    it(`gets through an overloaded pool when ${ending}`, BOUNDED, async (test) => {
      const inputs = 80;
      const carriedOut = [];
      const { url, stop } = await startOverloadedPool({ workMs: 110, gatewayTimeout }, carriedOut);
      test.after(stop);

      const { failures } = await assertGetsThrough({ url, inputs, concurrency: 64, timeout });
      assert.deepEqual(kindsOf(failures), new Set([kind]));
      assert.ok(carriedOut.length > inputs, 'the worker did no work for a client that had left');
      assert.ok(carriedOut.length <= 3 * inputs, `the worker was given ${carriedOut.length} requests`);
    });
  }

  it('gets through HAProxy, where denied requests count, if isRefusal accepts its 403', BOUNDED, async (test) => {
    const inputs = 60;
    const carriedOut = [];
    const { url, stop } = await startHaproxy({ limit: 20, windowMs: 2000 }, carriedOut);
    test.after(stop);

    const { failures } = await assertGetsThrough({ url, inputs, contender: steadyFor(isDenial) });
    assert.deepEqual(sorted(carriedOut), idsBelow(inputs));
    assert.deepEqual(kindsOf(failures), new Set([403]));
    assert.ok(failures.length < inputs, `${failures.length} requests were refused`);
  });

  it('does not send again what HAProxy denies, with the default isRefusal', BOUNDED, async (test) => {
    const { url, stop } = await startHaproxy({ limit: 5, windowMs: BOUNDED.timeout });
    test.after(stop);

    const { delivered, lost, failures } = await runBatch({ url, inputs: 8, concurrency: 1, contender: steadyFor() });
    assert.deepEqual(delivered, idsBelow(5));
    assert.deepEqual(kindsOf(lost), new Set([403]));
    assert.equal(failures.length, 3);
  });
});
