import { countingRefusals, slidingWindow } from '../../gauntlet/servers';
import { clockWindows, HOUR, MINUTE, openedWindows, SECOND, seconds } from '../limits';
import type { Model } from '../Model';

export const CONTENT: Model[] = [
  {
    // It has no limit, but refuses every request while its replicas lag.
    name: 'Wikipedia',
    inputs: 2000,
    latency: 300,
    limits: () => [],
    outages: [{ from: 3 * SECOND, to: 45 * SECOND, fail: undefined }],
    refusal: () => ({
      status: 200,
      headers: { 'retry-after': 5, 'x-database-lag': 7, 'mediawiki-api-error': 'maxlag' },
      body: {
        error: { code: 'maxlag', info: 'Waiting for db1: 7 seconds lagged.', host: 'db1', lag: 7, type: 'db' },
        servedby: 'mw1',
      },
    }),
  },
  {
    name: 'X',
    inputs: 2000,
    latency: 200,
    limits: () => [openedWindows(900, 15 * MINUTE)],
    announces: ({ now, quota }) => ({
      'x-rate-limit-limit': quota().limit,
      'x-rate-limit-remaining': quota().remaining,
      'x-rate-limit-reset': seconds(now + quota().resetIn),
    }),
    refusal: () => ({
      status: 429,
      body: { title: 'Too Many Requests', detail: 'Too Many Requests', type: 'about:blank', status: 429 },
    }),
  },
  {
    // The reset is rounded down, so a refusal in the last second of a window carries a reset of 0.
    name: 'Reddit',
    inputs: 2200,
    latency: 300,
    limits: (phase) => [clockWindows(1000, 10 * MINUTE, phase)],
    announces: ({ quota }) => ({
      'x-ratelimit-used': quota().limit - quota().remaining,
      'x-ratelimit-remaining': quota().remaining.toFixed(1),
      'x-ratelimit-reset': Math.floor(quota().resetIn / SECOND),
    }),
    refusal: () => ({ status: 429, body: { message: 'Too Many Requests', error: 429 } }),
  },
  {
    // It states the share of the quota that is used, but never when to come back.
    name: 'Meta Graph',
    inputs: 500,
    latency: 300,
    needs: { rate: { limit: 200, interval: HOUR } },
    limits: () => [countingRefusals(slidingWindow(200, HOUR), Infinity)],
    announces({ quota }) {
      const percent = Math.floor(100 * (1 - quota().remaining / quota().limit));
      return { 'x-app-usage': JSON.stringify({ call_count: percent, total_cputime: 1, total_time: 1 }) };
    },
    refusal: () => ({
      status: 403,
      body: {
        error: {
          message: '(#4) Application request limit reached',
          type: 'OAuthException',
          is_transient: true,
          code: 4,
        },
      },
    }),
  },
];
