import { seats } from '../../gauntlet/servers';
import { HOUR, MINUTE, openedWindows, seconds } from '../limits';
import type { Fields, Model, Moment } from '../Model';

const SPENT = 'API rate limit exceeded for user ID 1.';
const SECONDARY = 'You have exceeded a secondary rate limit. Please wait a few minutes before you try again.';
const POINTS_A_QUERY = 5;

/** @param cost - The points that each request takes from the quota. */
function hourlyQuota({ now, quota }: Moment, resource: string, cost: number): Fields {
  const { limit, remaining, resetIn } = quota();
  return {
    'x-ratelimit-limit': limit * cost,
    'x-ratelimit-remaining': remaining * cost,
    'x-ratelimit-used': (limit - remaining) * cost,
    'x-ratelimit-reset': seconds(now + resetIn),
    'x-ratelimit-resource': resource,
  };
}

export const GITHUB: Model[] = [
  {
    name: 'GitHub REST',
    inputs: 6000,
    latency: 250,
    limits: () => [openedWindows(5000, HOUR)],
    announces: (moment) => ({ ...hourlyQuota(moment, 'core', 1), 'cache-control': 'private, max-age=60' }),
    refusal: () => ({ status: 403, body: { message: SPENT, status: '403' } }),
  },
  {
    // The headers speak only of the hourly quota, which has plenty left.
    name: 'GitHub secondary',
    inputs: 1500,
    latency: 250,
    limits: () => [openedWindows(5000, HOUR), openedWindows(900, MINUTE), seats(100)],
    announces: (moment) => hourlyQuota(moment, 'core', 1),
    refusal: () => ({ status: 403, body: { message: SECONDARY, status: '403' } }),
  },
  {
    name: 'GitHub GraphQL',
    inputs: 1500,
    latency: 600,
    method: 'POST',
    limits: () => [openedWindows(5000 / POINTS_A_QUERY, HOUR)],
    announces: (moment) => hourlyQuota(moment, 'graphql', POINTS_A_QUERY),
    refusal: () => ({ status: 200, body: { errors: [{ type: 'RATE_LIMITED', message: SPENT }] } }),
  },
];
