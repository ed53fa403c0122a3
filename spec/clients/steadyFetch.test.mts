// Real SDKs, with their own retries off, on top of `steadyFetch`.
import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import { createServer, type RequestListener, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { describe, it, type TestContext } from 'node:test';
import Anthropic from '@anthropic-ai/sdk';
import { Client as Notion } from '@notionhq/client';
import { Octokit } from '@octokit/core';
import { createClient } from '@supabase/supabase-js';
import { Api, InputFile } from 'grammy';
import { GraphQLClient } from 'graphql-request';
import ky from 'ky';
import OpenAI, { toFile } from 'openai';
import Stripe from 'stripe';
import { WebSocket } from 'undici';
import { Pacer, steadyFetch } from '../../dist/index.mjs';
import { answer, rejectionOf } from './support/servers.mts';

type Fetch = ReturnType<typeof steadyFetch>;

/** A server that gives these answers in turn, for the length of one test. */
async function inTurn(test: TestContext, ...answers: RequestListener[]) {
  const bodies: string[] = [];
  const server = createServer(async (request, response) => {
    bodies.push(await text(request));
    (answers.shift() ?? answer(400))(request, response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  test.after(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, bodies };
}

const apiKey = 'dummy';
const chat = { model: 'm', max_tokens: 1, messages: [{ role: 'user' as const, content: 'Hello' }] };
const openAi = (baseURL: string, fetch: Fetch) => new OpenAI({ apiKey, baseURL, fetch, maxRetries: 0 });
const anthropic = (baseURL: string, fetch: Fetch) => new Anthropic({ apiKey, baseURL, fetch, maxRetries: 0 });
const octokit = (baseUrl: string, fetch: Fetch) => new Octokit({ baseUrl, request: { fetch } });
const grammy = (apiRoot: string, fetch: Fetch) => new Api('1:dummy', { apiRoot, fetch: fetch as never });

const WAIT = 30;
const stated = { 'retry-after-ms': WAIT };
const ITEM = { id: 'a' };

interface Sdk {
  /** Makes a POST, and gives what the SDK makes of `ITEM`. */
  write(url: string, fetch: Fetch, signal?: AbortSignal): Promise<unknown>;
  /** Each states a wait of `WAIT` ms. */
  refusal: RequestListener;
  success?: unknown;
  takesNoSignal?: boolean;
  /** Whether it sends an idempotency key with every write. */
  hasKey?: boolean;
}

const sdks: Record<string, Sdk> = {
  OpenAI: {
    write: (url, fetch, signal) => openAi(url, fetch).chat.completions.create(chat, { signal }),
    refusal: answer(429, stated, { error: { code: 'rate_limit_exceeded' } }),
  },
  Anthropic: {
    write: (url, fetch, signal) => anthropic(url, fetch).messages.create(chat, { signal }),
    refusal: answer(529, stated, { type: 'error', error: { type: 'overloaded_error' } }),
  },
  'Octokit, REST': {
    write: async (url, fetch, signal) =>
      (await octokit(url, fetch).request('POST /gists', { files: {}, request: { signal } })).data,
    refusal: answer(403, stated, { message: 'You have exceeded a secondary rate limit.' }),
  },
  'Octokit, GraphQL': {
    write: (url, fetch, signal) => octokit(url, fetch).graphql('mutation { id }', { request: { signal } }),
    refusal: answer(200, stated, { errors: [{ type: 'RATE_LIMITED', message: 'No' }] }),
    success: { data: ITEM },
  },
  Stripe: {
    write(url, fetch) {
      const { hostname: host, port } = new URL(url);
      const httpClient = Stripe.createFetchHttpClient(fetch);
      const stripe = new Stripe(apiKey, { host, port, protocol: 'http', httpClient, maxNetworkRetries: 0 });
      return stripe.customers.create({ name: 'A' });
    },
    refusal: answer(429, stated, { error: { code: 'rate_limit' } }),
    takesNoSignal: true,
    hasKey: true,
  },
  ky: {
    write: (url, fetch, signal) => ky.post(url, { json: ITEM, fetch, signal, retry: 0, timeout: false }).json(),
    refusal: answer(429, stated),
  },
  'graphql-request': {
    write: (url, fetch, signal) =>
      new GraphQLClient(`${url}/graphql.json`, { fetch }).request({ document: 'mutation { id }', signal }),
    refusal: answer(200, stated, { errors: [{ message: 'Throttled', extensions: { code: 'THROTTLED' } }] }),
    success: { data: ITEM },
  },
  grammY: {
    write: (url, fetch, signal) => grammy(url, fetch).sendMessage(1, 'Hello', {}, signal as never),
    refusal: answer(429, {}, { ok: false, error_code: 429, parameters: { retry_after: WAIT / 1000 } }),
    success: { ok: true, result: ITEM },
  },
  Notion: {
    write: (baseUrl, fetch) =>
      new Notion({ auth: apiKey, baseUrl, fetch, retry: false, logger: () => {} }).search({ query: 'A' }),
    refusal: answer(429, stated, { object: 'error', code: 'rate_limited', message: 'No' }),
    takesNoSignal: true,
  },
  Supabase: {
    async write(url, fetch, signal) {
      // Node 20 has no WebSocket, and the client insists on one though it opens none.
      const options = { global: { fetch }, realtime: { transport: WebSocket as never } };
      const insert = createClient(url, apiKey, options).from('items').insert(ITEM).select().retry(false);
      return (await insert.abortSignal(signal!).throwOnError()).data;
    },
    refusal: answer(429, stated),
  },
};

for (const [name, { write, refusal, success = ITEM, takesNoSignal, hasKey }] of Object.entries(sdks)) {
  describe(`${name} over steadyFetch`, () => {
    it('waits as it is told, and sends the same write again', async (test) => {
      const { url, bodies } = await inTurn(test, refusal, answer(200, {}, success));
      const pacer = new Pacer();
      const waits: number[] = [];
      pacer.events$.subscribe((event) => event.type === 'pause' && waits.push(event.retryAfter));
      assert.equal(((await write(url, steadyFetch({ pacer }))) as typeof ITEM).id, ITEM.id);
      assert.ok(bodies[0]);
      assert.deepEqual([bodies, waits], [[bodies[0], bodies[0]], [WAIT]]);
    });

    it(`${hasKey ? 'repeats' : 'does not repeat'} a write after a 500, and gets the last answer`, async (test) => {
      const words = { error: { message: 'Out of ink' }, message: 'Out of ink', description: 'Out of ink' };
      const failure = (status: number) => answer(status, {}, { ...words, code: 'validation_error' });
      const { url, bodies } = await inTurn(test, failure(500), failure(400));
      assert.match(((await rejectionOf(write(url, steadyFetch()))) as Error).message, /Out of ink|status code 500/);
      assert.equal(bodies.length, hasKey ? 2 : 1);
    });

    if (takesNoSignal) return;

    it('is aborted at once in a wait of a minute', { timeout: 10_000 }, async (test) => {
      const { url, bodies } = await inTurn(test, answer(429, { 'retry-after': 60 }));
      const [pacer, controller] = [new Pacer(), new AbortController()];
      const fetch = steadyFetch({ pacer, onRetry: () => void setImmediate(() => controller.abort()) });
      await rejectionOf(write(url, fetch, controller.signal));
      assert.deepEqual([bodies.length, pacer.snapshot().queued], [1, 0]);
    });
  });
}

describe('a streamed completion', () => {
  /** It sends one event, and leaves the rest to the test. */
  function streaming(first: string) {
    const opened = new EventEmitter();
    const handle: RequestListener = (_, response) => {
      response.writeHead(200, { 'content-type': 'text/event-stream' }).write(first);
      opened.emit('open', response);
    };
    return { handle, response: once(opened, 'open').then(([response]) => response as ServerResponse) };
  }

  it('of OpenAI comes chunk by chunk after a refusal', async (test) => {
    const { handle, response } = streaming('data: {"id":"a"}\n\n');
    const { url } = await inTurn(test, answer(429, stated), handle);
    const ids: string[] = [];
    for await (const { id } of await openAi(url, steadyFetch()).chat.completions.create({ ...chat, stream: true })) {
      if (ids.push(id) === 1) (await response).end('data: {"id":"b"}\n\ndata: [DONE]\n\n');
    }
    assert.deepEqual(ids, ['a', 'b']);
  });

  it('of Anthropic closes its connection when it is aborted midway', { timeout: 10_000 }, async (test) => {
    const { handle, response } = streaming('event: message_start\ndata: {"type":"message_start"}\n\n');
    const { url } = await inTurn(test, answer(500), handle);
    const fetch = steadyFetch({ idempotent: true, timeout: 5000 });
    const stream = await anthropic(url, fetch).messages.create({ ...chat, stream: true });
    const closed = once(await response, 'close');
    for await (const { type } of stream) if (type === 'message_start') stream.controller.abort();
    await closed;
  });
});

describe('an upload', () => {
  it('of OpenAI is sent whole again after a refusal', async (test) => {
    const { url, bodies } = await inTurn(test, answer(429, stated), answer(200, {}, ITEM));
    const file = await toFile(Buffer.from('Chapter one'), 'book.txt');
    await openAi(url, steadyFetch()).files.create({ file, purpose: 'batch' });
    assert.deepEqual(
      bodies.map((body) => /filename="book.txt".*Chapter one/s.test(body)),
      [true, true],
    );
  });

  it('of grammY, which is a stream, is sent once, and the SDK gets the refusal', async (test) => {
    const { url, bodies } = await inTurn(test, sdks['grammY']!.refusal);
    const call = grammy(url, steadyFetch()).sendDocument(1, new InputFile(Buffer.from('Chapter one'), 'book.txt'));
    await assert.rejects(call, { error_code: 429 });
    assert.deepEqual(
      bodies.map((body) => body.includes('Chapter one')),
      [true],
    );
  });
});

it("an SDK's own timeout counts the waiting", async (test) => {
  const { url } = await inTurn(test, answer(429, { 'retry-after': 60 }));
  const call = openAi(url, steadyFetch()).chat.completions.create(chat, { timeout: 100 });
  await assert.rejects(call, OpenAI.APIConnectionTimeoutError);
});
