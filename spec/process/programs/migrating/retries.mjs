import { deepEqual, equal, ok, throws } from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { test } from 'node:test';
import axios from 'axios';
import axiosRetry from 'axios-retry';
import backoffRxjs from 'backoff-rxjs';
import pRetry, { AbortError } from 'p-retry';
import { defer, lastValueFrom } from 'rxjs';
import { retryBackoff } from 'rxjs-steady';
import { httpError } from 'rxjs-steady/testing';
import { play } from './virtualTime.mjs';

const through = (operator) => (options) => (f) => lastValueFrom(defer(f).pipe(operator(options)));
const ours = through(retryBackoff);
const backoff = through(backoffRxjs.retryBackoff);
const promised = (options) => (f) => pRetry(f, options);

/** When the attempts of a call that always fails are made. */
async function attemptsOf(retrier, error = httpError(503)) {
  return (await play((mark) => retrier(() => (mark(), Promise.reject(error))))).log;
}

test('the options of backoff-rxjs and p-retry', async () => {
  const options = { maxRetries: 4, initialInterval: 10, maxInterval: 50 };
  deepEqual(await attemptsOf(ours({ ...options, jitter: 'none' })), await attemptsOf(backoff(options)));
  deepEqual(
    await attemptsOf(ours({ ...options, factor: 3, jitter: 'none' })),
    await attemptsOf(promised({ retries: 4, minTimeout: 10, maxTimeout: 50, factor: 3 })),
  );
});

test('the defaults, and how to restore theirs', async () => {
  deepEqual(await attemptsOf(ours({ random: () => 0.5 })), [0, 500, 1500, 3500]);
  equal((await attemptsOf(ours({ maxRetries: 6, jitter: 'none' }))).at(-1), 31_000 + 30_000);
  const plain = { maxInterval: Infinity, jitter: 'none', shouldRetry: () => true, retryAfter: () => 0 };
  for (const error of [httpError(404), httpError(429, { retryAfter: 20 })]) {
    deepEqual(await attemptsOf(ours({ ...plain, maxRetries: 10 }), error), await attemptsOf(promised(), error));
    deepEqual(
      await attemptsOf(ours({ ...plain, maxRetries: Infinity }), error),
      await attemptsOf(backoff(1000), error),
    );
  }
  deepEqual(await attemptsOf(ours(), httpError(404)), [0]);
});

test('a bare number, and intervalBackoff', async () => {
  throws(() => retryBackoff(1000), /\{ initialInterval \}/);
  ok(backoffRxjs.intervalBackoff && !('intervalBackoff' in (await import('rxjs-steady'))));
});

test('stopping p-retry', async () => {
  const isWorthIt = async (error) => error.status !== 503;
  deepEqual(await attemptsOf(promised({ shouldRetry: ({ error }) => isWorthIt(error) })), [0]);
  deepEqual(await attemptsOf(promised(), new AbortError('no')), [0]);
  deepEqual(await attemptsOf(ours({ shouldRetry: isWorthIt })), [0]);
});

test('onFailedAttempt', async ({ mock }) => {
  const [onFailedAttempt, onRetry] = [mock.fn(), mock.fn()];
  await attemptsOf(promised({ retries: 2, onFailedAttempt }));
  await attemptsOf(ours({ maxRetries: 2, onRetry }));
  deepEqual([onFailedAttempt.mock.callCount(), onRetry.mock.callCount()], [3, 2]);
});

test('maxRetryTime', async () => {
  deepEqual(await attemptsOf(promised({ maxRetryTime: 2500 })), [0, 1000, 2500]);
  deepEqual(await attemptsOf(ours({ maxElapsed: 2500, jitter: 'none' })), [0, 1000]);
});

test('the waits of axios-retry', async () => {
  for (const [headers, expected] of [
    [{}, [0, 0, 0]],
    [{ 'retry-after': '2' }, [0, 2000, 4000]],
  ]) {
    const clientOf = (mark) =>
      axios.create({
        adapter: async (config) => {
          mark();
          throw new axios.AxiosError('Busy', 'ERR_BAD_RESPONSE', config, {}, { status: 503, headers, config });
        },
      });
    const theirs = await play((mark) => withRetries(clientOf(mark)).get('/'));
    const here = await play((mark) => ours({ maxRetries: 2, initialInterval: 0 })(() => clientOf(mark).get('/')));
    // A timer of 0 takes up to a millisecond.
    for (const { log } of [theirs, here])
      deepEqual(
        log.map((ms) => ms - (ms % 10)),
        expected,
      );
  }
});

function withRetries(client) {
  axiosRetry(client, { retries: 2 });
  return client;
}

test('what axios-retry sends again', async (context) => {
  // The path is the status to answer with. With none, there is no answer.
  const server = createServer(({ url }, response) => url === '/' || response.writeHead(Number(url.slice(1))).end());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  context.after(() => server.close().closeAllConnections());

  async function countOf(send) {
    let count = 0;
    const client = axios.create({ baseURL: `http://127.0.0.1:${server.address().port}`, proxy: false });
    client.interceptors.request.use((config) => (count++, config));
    await send(client).catch(() => {});
    return count;
  }
  const countsOf = async (config, options) => [
    await countOf((client) => withRetries(client).request(config)),
    await countOf((client) => ours({ maxRetries: 2, initialInterval: 0, ...options })(() => client.request(config))),
  ];

  deepEqual(await countsOf({ url: '/503' }), [3, 3]);
  deepEqual(await countsOf({ url: '/404' }), [1, 1]);
  deepEqual(await countsOf({ url: '/', timeout: 20 }), [1, 3]);
  for (const method of ['POST', 'PATCH']) {
    deepEqual(await countsOf({ method, url: '/500' }), [1, 3]);
    deepEqual(await countsOf({ method, url: '/500' }, { idempotent: false }), [1, 1]);
    deepEqual(await countsOf({ method, url: '/429' }, { idempotent: false }), [1, 3]);
  }
});
