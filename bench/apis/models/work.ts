import { bucket, seats, slidingWindow } from '../../gauntlet/servers';
import { clockWindows, MINUTE, openedWindows, SECOND, seconds } from '../limits';
import type { Model } from '../Model';

export const WORK: Model[] = [
  {
    name: 'Cloudflare',
    inputs: 2000,
    latency: 250,
    limits: () => [openedWindows(1200, 5 * MINUTE)],
    block: { after: 1, length: 5 * MINUTE, isAnnounced: true },
    announces: ({ quota, wait }) => ({
      ratelimit: `"default";r=${wait ? 0 : quota().remaining};t=${seconds(wait || quota().resetIn)}`,
      'ratelimit-policy': '"default";q=1200;w=300',
    }),
    refusal: ({ wait }) => ({
      status: 429,
      headers: { 'retry-after': seconds(wait) },
      body: {
        success: false,
        errors: [{ code: 971, message: 'Please wait and consider throttling your request speed' }],
        messages: [],
        result: null,
      },
    }),
  },
  {
    name: 'Airtable',
    inputs: 300,
    latency: 250,
    limits: () => [slidingWindow(5, SECOND)],
    block: { after: 1, length: 30 * SECOND, isAnnounced: false },
    refusal: () => ({
      status: 429,
      body: { errors: [{ error: 'RATE_LIMIT_REACHED', message: 'Rate limit exceeded. Please try again later' }] },
    }),
  },
  {
    name: 'Microsoft Graph mail',
    inputs: 600,
    latency: 300,
    limits: () => [seats(4)],
    refusal: () => ({
      status: 429,
      headers: { 'retry-after': 1 },
      body: { error: { code: 'ApplicationThrottled', message: 'Application is over its MailboxConcurrency limit.' } },
    }),
  },
  {
    // The limit is on calls of 20 s or more. The daily total is left out: its refusal states no wait, and lasts for hours.
    name: 'Salesforce',
    inputs: 300,
    latency: 40 * SECOND,
    limits: () => [seats(25)],
    refusal: () => ({
      status: 403,
      body: [{ message: 'ConcurrentPerOrgLongTxn Limit exceeded.', errorCode: 'REQUEST_LIMIT_EXCEEDED' }],
    }),
  },
  {
    // It allows 250 units a second, and a message costs 5.
    name: 'Gmail',
    inputs: 1500,
    latency: 200,
    limits: () => [bucket(250, 250, () => 5)],
    refusal: () => ({
      status: 403,
      body: {
        error: {
          code: 403,
          message: 'User Rate Limit Exceeded',
          errors: [{ domain: 'usageLimits', reason: 'userRateLimitExceeded', message: 'User Rate Limit Exceeded' }],
        },
      },
    }),
  },
  {
    // It says what remains, but not when there will be more.
    name: 'HubSpot',
    inputs: 1000,
    latency: 200,
    limits: () => [slidingWindow(100, 10 * SECOND)],
    announces: ({ quota }) => ({
      'x-hubspot-ratelimit-max': quota().limit,
      'x-hubspot-ratelimit-remaining': quota().remaining,
      'x-hubspot-ratelimit-interval-milliseconds': 10 * SECOND,
    }),
    refusal: () => ({
      status: 429,
      body: {
        status: 'error',
        message: 'You have reached your ten_secondly_rolling limit.',
        errorType: 'RATE_LIMIT',
        policyName: 'TEN_SECONDLY_ROLLING',
      },
    }),
  },
  {
    name: 'GitLab',
    inputs: 4500,
    latency: 250,
    limits: (phase) => [clockWindows(2000, MINUTE, phase)],
    announces: ({ now, quota }) => ({
      'ratelimit-limit': quota().limit,
      'ratelimit-observed': quota().limit - quota().remaining,
      'ratelimit-remaining': quota().remaining,
      'ratelimit-reset': seconds(now + quota().resetIn),
    }),
    refusal: ({ wait }) => ({ status: 429, headers: { 'retry-after': seconds(wait) }, body: 'Retry later\n' }),
  },
];
