// Errors that only one client or API has.
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import axios from 'axios';
import ky from 'ky';
import * as valibot from 'valibot';
import { z } from 'zod';
import { clients } from './clients.mts';
import { answer, errorFrom, rejectionOf } from './support/servers.mts';
import { statusOf, verdictOn, waitAfter } from './support/verdictOn.mts';

const errorOf = (client: string, ...reply: Parameters<typeof answer>) =>
  errorFrom(answer(...reply), (url) => clients[client]!.send(url, {}));

describe('the AWS SDK', () => {
  for (const [type, verdict] of Object.entries({
    ValidationException: 'lasting',
    ThrottlingException: 'not carried out',
    ProvisionedThroughputExceededException: 'not carried out',
    RequestLimitExceeded: 'not carried out',
    TransactionInProgressException: 'transient',
  })) {
    it(`DynamoDB's 400 ${type} is ${verdict}`, async () => {
      const error = await errorOf('AWS DynamoDB', 400, {}, { __type: `com.amazonaws.dynamodb.v20120810#${type}` });
      assert.deepEqual([verdictOn(error), statusOf(error)], [verdict, 400]);
    });
  }

  for (const [status, code, verdict] of [
    [404, 'NoSuchKey', 'lasting'],
    [400, 'RequestTimeout', 'transient'],
    [503, 'SlowDown', 'not carried out'],
  ] as const) {
    it(`S3's ${status} ${code} is ${verdict}`, async () => {
      assert.equal(verdictOn(await errorOf('AWS S3', status, {}, `<Error><Code>${code}</Code></Error>`)), verdict);
    });
  }

  it('x-amz-retry-after is in ms', async () => {
    assert.equal(waitAfter(await errorOf('AWS DynamoDB', 500, { 'x-amz-retry-after': '250' })), 250);
  });
});

describe('other APIs', () => {
  it("Azure's x-ms-retry-after-ms is in ms", async () => {
    assert.equal(waitAfter(await errorOf('Azure', 429, { 'x-ms-retry-after-ms': '250' })), 250);
  });

  it("Anthropic's 529 is a refusal", async () => {
    assert.equal(verdictOn(await errorOf('Anthropic', 529)), 'not carried out');
  });

  it("Stripe's 400 rate_limit is a refusal", async () => {
    assert.equal(verdictOn(await errorOf('Stripe', 400, {}, { error: { code: 'rate_limit' } })), 'not carried out');
  });

  it("GitHub's secondary limit is a refusal, with no header", async () => {
    const error = await errorOf('Octokit', 403, {}, { message: 'You have exceeded a secondary rate limit.' });
    assert.equal(verdictOn(error), 'not carried out');
  });
});

describe("headers over Node's limit are lasting", () => {
  for (const client of ['fetchJson', 'axios', 'got', 'ky', 'node-fetch', 'undici', 'superagent']) {
    it(client, async () => assert.equal(verdictOn(await errorOf(client, 200, { big: 'x'.repeat(20_000) })), 'lasting'));
  }
});

describe('an answer that the caller rejects is lasting', () => {
  const rejections: Record<string, (url: string) => Promise<unknown>> = {
    "by axios's validateStatus": (url) => axios(url, { proxy: false, validateStatus: (status) => status === 200 }),
    "by ky's schema": (url) => ky(url).json(z.string()),
  };
  for (const [how, send] of Object.entries(rejections)) {
    it(how, async () => assert.equal(verdictOn(await errorFrom(answer(201), send)), 'lasting'));
  }

  it('by Zod', async () => assert.equal(verdictOn(await rejectionOf(z.string().parseAsync(1))), 'lasting'));

  it('by Valibot', async () => {
    assert.equal(verdictOn(await rejectionOf(valibot.parseAsync(valibot.string(), 1))), 'lasting');
  });
});
