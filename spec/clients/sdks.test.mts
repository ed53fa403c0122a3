// SDKs that have no reader of their own, and whose errors keep the status or the wait in an unusual place.
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { REST } from '@discordjs/rest';
import { GoogleGenAI } from '@google/genai';
import hubspot from '@hubspot/api-client';
import { graphql } from '@octokit/graphql';
import { LogLevel, WebClient } from '@slack/web-api';
import { Api } from 'grammy';
import { request } from 'graphql-request';
import { answer, errorFrom, errorFromStopped } from './support/servers.mts';
import { verdictOn, waitAfter } from './support/verdictOn.mts';

/** An answer, the verdict on the error that it causes, and the wait that follows. */
type Case = [status: number, headers: object, body: unknown, verdict: string, wait?: number];

const inTwoSeconds = { 'retry-after': '2' };

const graphQlCases: Case[] = [
  [200, {}, { data: { a: 1 }, errors: [{ type: 'FORBIDDEN', message: 'No' }] }, 'lasting'],
  [200, {}, { data: { a: 1 }, errors: [{ type: 'RATE_LIMITED', message: 'A secondary rate limit' }] }, 'lasting'],
  [200, {}, { errors: [{ message: 'No such field' }] }, 'lasting'],
  [200, inTwoSeconds, { errors: [{ type: 'RATE_LIMITED', message: 'No' }] }, 'not carried out', 2000],
  [200, {}, { errors: [{ message: 'Throttled', extensions: { code: 'THROTTLED' } }] }, 'not carried out', 0],
];

const sdks: Record<string, { send(url: string): Promise<unknown>; cases: Case[] }> = {
  '@octokit/graphql': { send: (baseUrl) => graphql('mutation { a }', { baseUrl }), cases: graphQlCases },
  'graphql-request': { send: (url) => request(url, 'mutation { a }'), cases: graphQlCases },
  HubSpot: {
    send: (basePath) =>
      new hubspot.Client({ basePath, accessToken: 'dummy' }).crm.contacts.basicApi.create({ properties: {} }),
    cases: [
      [400, {}, {}, 'lasting'],
      [429, inTwoSeconds, {}, 'not carried out', 2000],
      [502, {}, {}, 'transient', 0],
    ],
  },
  grammY: {
    send: (apiRoot) => new Api('1:dummy', { apiRoot }).sendMessage(1, 'Hello'),
    cases: [
      [403, {}, { ok: false, error_code: 403, description: 'Blocked' }, 'lasting'],
      [429, {}, { ok: false, error_code: 429, parameters: { retry_after: 2 } }, 'not carried out', 2000],
    ],
  },
  Slack: {
    send: (url) => {
      const options = { retryConfig: { retries: 0 }, rejectRateLimitedCalls: true, logLevel: LogLevel.ERROR };
      return new WebClient('dummy', { slackApiUrl: `${url}/`, ...options }).chat.postMessage({
        channel: 'a',
        text: 'b',
      });
    },
    cases: [
      [429, inTwoSeconds, {}, 'not carried out', 2000],
      [200, {}, { ok: false, error: 'channel_not_found' }, 'lasting'],
      [200, {}, { ok: false, error: 'internal_error' }, 'transient', 0],
    ],
  },
  'discord.js': {
    send: (api) =>
      new REST({ api, retries: 0, offset: 0, rejectOnRateLimit: () => true }).setToken('dummy').post('/channels/1'),
    cases: [
      [429, inTwoSeconds, {}, 'not carried out', 2000],
      [403, {}, { code: 50_013, message: 'No' }, 'lasting'],
    ],
  },
  Gemini: {
    send: (baseUrl) => {
      const httpOptions = { baseUrl, retryOptions: { attempts: 1 } };
      const { models } = new GoogleGenAI({ apiKey: 'dummy', vertexai: false, httpOptions });
      return models.generateContent({ model: 'a', contents: 'Hello' });
    },
    cases: [[429, {}, { error: { code: 429, details: [{ retryDelay: '41s' }] } }, 'not carried out', 41_000]],
  },
};

for (const [name, { send, cases }] of Object.entries(sdks)) {
  describe(name, () => {
    for (const [status, headers, body, verdict, wait] of cases) {
      it(`a ${status} with ${JSON.stringify(body)} is ${verdict}`, async () => {
        const error = await errorFrom(answer(status, headers, body), send);
        assert.deepEqual([verdictOn(error), waitAfter(error)], [verdict, wait]);
      });
    }

    it('a closed port is not carried out', async () => {
      assert.equal(verdictOn(await errorFromStopped(send)), 'not carried out');
    });
  });
}
