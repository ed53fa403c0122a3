// A row for each client. Each is given its server and its credentials, so that none looks for defaults.
import Anthropic from '@anthropic-ai/sdk';
import { DynamoDB } from '@aws-sdk/client-dynamodb';
import { S3 } from '@aws-sdk/client-s3';
import { createSerializer, deserializationPolicy, ServiceClient } from '@azure/core-client';
import { createEmptyPipeline } from '@azure/core-rest-pipeline';
import { request as octokit } from '@octokit/request';
import axios from 'axios';
import { request as gaxios } from 'gaxios';
import got from 'got';
import ky from 'ky';
import nodeFetch from 'node-fetch';
import { ofetch } from 'ofetch';
import OpenAI from 'openai';
import { lastValueFrom } from 'rxjs';
import Stripe from 'stripe';
import superagent from 'superagent';
import * as undici from 'undici';
import { fetch as whatwgFetch } from 'whatwg-fetch';
import XMLHttpRequest from 'xhr2';
import { fetchJson } from '../../dist/index.mjs';
import type { Call, Client } from './Client.mts';

const method = 'POST';

/** For clients whose only timeout is a signal. */
const signalOf = ({ signal, timeout }: Call) => (timeout ? AbortSignal.timeout(timeout) : signal);

/** What users of a bare `fetch` write. */
const jsonOf = (response) => (response.ok ? response.json() : Promise.reject(response));

const awsOptions = (endpoint: string, { timeout }: Call) => ({
  endpoint,
  region: 'us-east-1',
  credentials: { accessKeyId: 'dummy', secretAccessKey: 'dummy' },
  defaultsMode: 'standard' as const,
  maxAttempts: 1,
  requestHandler: { requestTimeout: timeout, throwOnRequestTimeout: true },
});

export const clients: Record<string, Client> = {
  fetchJson: {
    send: (url, { limit, ...call }) => lastValueFrom(fetchJson(url, { method, maxBodyBytes: limit, ...call })),
    lacks: ['reason'],
  },
  fetch: {
    send: (url, call) => fetch(url, { method, signal: signalOf(call) }).then(jsonOf),
    lacks: ['limit', 'method', 'body', 'reason'],
  },
  axios: {
    send: (url, { limit = -1, ...call }) => axios(url, { method, proxy: false, maxContentLength: limit, ...call }),
  },
  'axios on fetch': {
    send: (url, { limit = -1, ...call }) => axios(url, { method, adapter: 'fetch', maxContentLength: limit, ...call }),
    lacks: ['redirect loop'],
  },
  got: {
    send: (url, { signal, timeout }) =>
      got(url, { method, signal, timeout: { request: timeout }, retry: { limit: 0 } }).json(),
    lacks: ['limit'],
  },
  ky: {
    send: (url, { limit, ...call }) => ky(url, { method, retry: 0, maxResponseSize: limit, ...call }).json(),
    lacks: ['reason'],
  },
  ofetch: {
    send: (url, call) => ofetch(url, { method, retry: 0, ...call }),
    lacks: ['limit'],
  },
  'node-fetch': {
    send: (url, call) => nodeFetch(url, { method, signal: signalOf(call), size: call.limit }).then(jsonOf),
    lacks: ['method', 'body', 'timeout', 'timeout signal'],
  },
  undici: {
    send: async (url, { signal, timeout, limit }) => {
      const agent = new undici.Agent({ maxResponseSize: limit, headersTimeout: timeout });
      const dispatcher = agent.compose(undici.interceptors.responseError());
      return (await undici.request(url, { method, signal, dispatcher })).body.json();
    },
    lacks: ['method', 'reason', 'redirect loop'],
  },
  superagent: {
    send: async (url, { signal, timeout = 0, limit = 1e6 }) => {
      const request = superagent.post(url).timeout(timeout).maxResponseSize(limit);
      signal?.addEventListener('abort', () => void request.abort());
      return request;
    },
    lacks: ['timeout signal'],
  },
  'whatwg-fetch': {
    send: (url, { signal, timeout = 0 }) => {
      globalThis.XMLHttpRequest = function () {
        return Object.assign(new XMLHttpRequest(), { timeout });
      };
      return whatwgFetch(url, { method, signal }).then(jsonOf);
    },
    lacks: ['limit', 'method', 'body', 'cause', 'timeout signal', 'redirect loop'],
  },
  gaxios: {
    send: (url, { limit, ...call }) => gaxios({ url, method, noProxy: [url], maxContentLength: limit, ...call }),
  },
  Octokit: {
    send: (baseUrl, call) => octokit('POST /', { baseUrl, request: { signal: signalOf(call) } }),
    lacks: ['limit', 'cut'],
  },
  'AWS DynamoDB': {
    send: (url, call) => new DynamoDB(awsOptions(url, call)).listTables({}, { abortSignal: call.signal }),
    lacks: ['limit', 'method', 'body'],
  },
  'AWS S3': {
    send: (url, call) => new S3(awsOptions(url, call)).listBuckets({}, { abortSignal: call.signal }),
    lacks: ['limit', 'method', 'body'],
  },
  Azure: {
    send: (endpoint, { signal, timeout }) => {
      const pipeline = createEmptyPipeline();
      pipeline.addPolicy(deserializationPolicy());
      return new ServiceClient({ endpoint, pipeline, allowInsecureConnection: true }).sendOperationRequest(
        { options: { abortSignal: signal, requestOptions: { timeout } } },
        { httpMethod: method, responses: { 200: {}, default: {} }, serializer: createSerializer() },
      );
    },
    lacks: ['limit', 'body', 'timeout', 'timeout signal'],
  },
  OpenAI: {
    send: (baseURL, call) => new OpenAI({ baseURL, apiKey: 'dummy', maxRetries: 0 }).post('/', call),
    lacks: ['limit', 'method', 'timeout signal'],
  },
  Anthropic: {
    send: (baseURL, call) =>
      new Anthropic({ baseURL, apiKey: 'dummy', authToken: null, maxRetries: 0 }).post('/', call),
    lacks: ['limit', 'timeout signal'],
  },
  Stripe: {
    send: (url, { timeout }) => {
      const { hostname: host, port, protocol } = new URL(url);
      const options = { host, port, protocol: protocol.slice(0, -1), timeout, maxNetworkRetries: 0, telemetry: false };
      return new Stripe('sk_test_dummy', options).customers.create();
    },
    lacks: ['limit', 'signal', 'method', 'body'],
  },
};
