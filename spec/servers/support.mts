import assert from 'node:assert/strict';
import { withSteady } from '../../bench/gauntlet/contenders.ts';
import { runBatch } from '../../bench/servers/runBatch.mts';

/** Far more than a batch needs. It only stops a test that hangs. */
export const BOUNDED = { timeout: 90_000 };

/** A batch that crawls is cut short before its test is, so that the failure can say how far it got. */
const timeLimit = BOUNDED.timeout - 10_000;

export const idsBelow = (count) => [...Array(count).keys()];
export const sorted = (ids) => ids.toSorted((a, b) => a - b);

/** Sends a batch through `steady`, and holds that all came out in order although the server failed some requests. */
export async function assertGetsThrough(batch) {
  const outcome = await runBatch({ concurrency: 16, contender: withSteady, timeLimit, ...batch });
  const { delivered, lost, isCutShort } = outcome;
  assert.equal(lost.length, 0, `${lost.length} of ${batch.inputs} inputs were lost, the first to ${lost[0]}`);
  assert.ok(!isCutShort, `the batch was cut short with ${delivered.length} of ${batch.inputs} inputs delivered`);
  assert.deepEqual(delivered, idsBelow(batch.inputs));
  assert.ok(outcome.failures.length > 0, 'the server failed no request, so the batch shows nothing');
  return outcome;
}
