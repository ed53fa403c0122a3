import assert from 'node:assert/strict';
import type { RequestListener } from 'node:http';
import { describe, it } from 'node:test';
import { of } from 'rxjs';
import { orderedMerge, serializeError } from '../../dist/index.mjs';
import { refusalsByStatus, tooLarge } from '../failures/bodies.ts';
import type { Call, Gap } from './Client.mts';
import { clients } from './clients.mts';
import { answer, cut, errorFrom, errorFromSelfSigned, errorFromStopped, hang, reset } from './support/servers.mts';
import { statusOf, verdictOn, waitAfter } from './support/verdictOn.mts';

for (const [name, { send, lacks = [] }] of Object.entries(clients)) {
  describe(name, () => {
    const plain = (url: string) => send(url, {});
    const errorOf = (handle: RequestListener, call: Call = {}) => errorFrom(handle, (url) => send(url, call));
    const abortedWith = (reason?: unknown) => {
      const controller = new AbortController();
      return errorOf(() => controller.abort(reason), { signal: controller.signal });
    };
    const test = (title: string, needs: Gap[], run: () => Promise<void>): void => {
      if (!needs.some((need) => lacks.includes(need))) it(title, run);
    };
    const expects = (verdict: string, what: string, fail: () => Promise<unknown>, ...needs: Gap[]): void =>
      test(`${what} is ${verdict}`, needs, async () => assert.equal(verdictOn(await fail()), verdict));

    const statuses = { 403: 'lasting', 404: 'lasting', 429: 'not carried out', 500: 'transient', 503: 'transient' };
    for (const [status, verdict] of Object.entries(statuses)) {
      it(`a ${status} is ${verdict}, and is serialized with its status`, async () => {
        const error = await errorOf(answer(Number(status)));
        assert.deepEqual([verdictOn(error), statusOf(error)], [verdict, Number(status)]);
      });
    }

    for (const [status, headers, wait] of [
      [403, { 'Retry-After': '1' }, 1000],
      [418, { 'Retry-After': '2' }, 2000],
      [429, { 'Retry-After': ['2', '2'] }, 2000],
      [429, { 'Retry-After-short': '3' }, 3000],
      [429, { 'Retry-After-Ms': '800' }, 800],
      [503, { Date: 'Tue, 01 Jan 2030 00:00:00 GMT', 'Retry-After': 'Tue, 01 Jan 2030 00:00:02 GMT' }, 2000],
      [403, { 'X-RateLimit-Remaining': '0', 'X-RateLimit-Reset': '3' }, 3000],
    ] as const) {
      it(`a ${status} with ${Object.keys(headers).join(' and ')} is a refusal that states a wait`, async () => {
        const error = await errorOf(answer(status, headers));
        assert.deepEqual([verdictOn(error), waitAfter(error)], ['not carried out', wait]);
      });
    }

    test('the method is found', ['method'], async () => {
      assert.equal(serializeError(await errorOf(answer(500))).method, 'POST');
    });

    const spent = answer(429, {}, { error: { message: 'No', code: 'insufficient_quota' } });
    const google = answer(403, {}, { error: { message: 'No', errors: [{ reason: 'userRateLimitExceeded' }] } });
    expects('lasting', 'spent credit', () => errorOf(spent), 'body');
    expects('not carried out', "Google's 403", () => errorOf(google), 'body');

    for (const [status, what, body, wait] of refusalsByStatus) {
      // OpenAI's SDK keeps only the `error` of a body.
      if (name === 'OpenAI' && !('error' in body)) continue;
      test(`${what} is a refusal`, ['body'], async () => {
        const error = await errorOf(answer(status, {}, body));
        assert.deepEqual([verdictOn(error), waitAfter(error)], ['not carried out', wait]);
      });
    }
    expects('lasting', 'a request too large', () => errorOf(answer(429, {}, tooLarge(40_000))), 'body');

    expects(lacks.includes('cause') ? 'transient' : 'not carried out', 'a closed port', () => errorFromStopped(plain));
    expects('lasting', 'a self-signed certificate', () => errorFromSelfSigned(plain), 'cause');
    const securely = (url: string) => plain(url.replace('http:', 'https:'));
    expects('lasting', 'https to a port that speaks plain HTTP', () => errorFrom(answer(200), securely), 'cause');
    expects('transient', 'a reset', () => errorOf(reset));
    expects('transient', 'a cut body', () => errorOf(cut), 'cut');
    expects('lasting', 'a redirect loop', () => errorOf(answer(307, { location: '/' })), 'redirect loop');
    expects('lasting', 'a body over its limit', () => errorOf(answer(200), { limit: 5 }), 'limit');

    const timedOut = new DOMException('Too slow', 'TimeoutError');
    expects('transient', 'its timeout', () => errorOf(hang, { timeout: 100 }), 'timeout');
    expects('transient', 'a signal that times out', () => abortedWith(timedOut), 'signal', 'timeout signal');
    expects('lasting', 'an abort', () => abortedWith(), 'signal');
    expects('lasting', 'an abort with a string', () => abortedWith('left'), 'signal', 'reason');

    test('an abort by orderedMerge does not reach onSuppressed', ['signal'], async () => {
      const suppressed: unknown[] = [];
      let leave!: () => void;
      const sendAsTask = (url: string) =>
        new Promise((resolve) => {
          const task = ({ signal }) => {
            const call = send(url, { signal });
            call.catch(() => setImmediate(resolve, call));
            return call;
          };
          const subscription = of(task)
            .pipe(orderedMerge({ onSuppressed: (error) => suppressed.push(error) }))
            .subscribe();
          leave = () => subscription.unsubscribe();
        });
      await errorFrom(() => leave(), sendAsTask);
      assert.deepEqual(suppressed, []);
    });
  });
}
