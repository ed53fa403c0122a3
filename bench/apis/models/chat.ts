import { forEachRoute, slidingWindow } from '../../gauntlet/servers';
import { clockWindows, MINUTE, openedWindows, SECOND, seconds } from '../limits';
import type { Model } from '../Model';

const CHANNELS = 20;
/** The indexes of Discord's limits. A refusal by neither is by the limit of one resource. */
const SCOPES = ['user', 'global'];

const withFraction = (ms: number): number => Math.ceil(ms) / SECOND;

const DISCORD: Model = {
  name: 'Discord',
  inputs: 1000,
  latency: 200,
  method: 'POST',
  needs: { channels: CHANNELS },
  limits: () => [
    forEachRoute(Array.from({ length: CHANNELS }, () => openedWindows(5, 5 * SECOND))),
    openedWindows(50, SECOND),
  ],
  // The name of the bucket stands for the route, and is the same in every channel.
  announces: ({ now, quota }) => ({
    'x-ratelimit-bucket': 'abcd1234',
    'x-ratelimit-limit': quota().limit,
    'x-ratelimit-remaining': quota().remaining,
    'x-ratelimit-reset': withFraction(now + quota().resetIn),
    'x-ratelimit-reset-after': withFraction(quota().resetIn),
  }),
  refusal({ wait, spent }) {
    const scope = SCOPES[spent] ?? 'shared';
    const global = scope === 'global';
    return {
      status: 429,
      headers: {
        'retry-after': seconds(wait),
        'x-ratelimit-scope': scope,
        ...(global && { 'x-ratelimit-global': 'true' }),
      },
      body: { message: 'You are being rate limited.', retry_after: withFraction(wait), global },
    };
  },
};

export const CHAT: Model[] = [
  DISCORD,
  // Two of the inputs are for a resource that takes nothing for 20 minutes.
  { ...DISCORD, name: 'Discord, a long wait', outages: [{ from: 0, to: 20 * MINUTE, share: 0.001, fail: undefined }] },
  {
    name: 'Telegram',
    inputs: 1500,
    latency: 150,
    method: 'POST',
    limits: () => [slidingWindow(30, SECOND)],
    refusal: ({ wait }) => ({
      status: 429,
      headers: { 'retry-after': seconds(wait) },
      body: {
        ok: false,
        error_code: 429,
        description: `Too Many Requests: retry after ${seconds(wait)}`,
        parameters: { retry_after: seconds(wait) },
      },
    }),
  },
  {
    name: 'Slack',
    inputs: 300,
    latency: 200,
    limits: (phase) => [clockWindows(50, MINUTE, phase)],
    refusal: ({ wait }) => ({
      status: 429,
      headers: { 'retry-after': seconds(wait) },
      body: { ok: false, error: 'ratelimited' },
    }),
  },
];
