import { bucket } from '../../gauntlet/servers';
import { clockWindows, MINUTE, seconds } from '../limits';
import type { Model, Moment } from '../Model';

const SHOPIFY = { points: 2000, perSecond: 100, cost: 50 };
const BINANCE_WEIGHT = 5;

const shopifyCost = ({ quota }: Moment, actualQueryCost: number | null): object => ({
  extensions: {
    cost: {
      requestedQueryCost: SHOPIFY.cost,
      actualQueryCost,
      throttleStatus: {
        maximumAvailable: SHOPIFY.points,
        currentlyAvailable: quota().remaining,
        restoreRate: SHOPIFY.perSecond,
      },
    },
  },
});

export const COMMERCE: Model[] = [
  {
    name: 'Shopify GraphQL',
    inputs: 600,
    latency: 300,
    method: 'POST',
    limits: () => [bucket(SHOPIFY.perSecond, SHOPIFY.points, () => SHOPIFY.cost)],
    besideData: (moment) => shopifyCost(moment, SHOPIFY.cost),
    refusal: (moment) => ({
      status: 200,
      body: { errors: [{ message: 'Throttled', extensions: { code: 'THROTTLED' } }], ...shopifyCost(moment, null) },
    }),
  },
  {
    name: 'Shopify REST',
    inputs: 400,
    latency: 300,
    limits: () => [bucket(2, 40)],
    announces: ({ quota }) => ({ 'x-shopify-shop-api-call-limit': `${40 - quota().remaining}/40` }),
    refusal: () => ({
      status: 429,
      headers: { 'retry-after': '2.0' },
      body: {
        errors: 'Exceeded 2 calls per second for api client. Reduce request rates to resume uninterrupted service.',
      },
    }),
  },
  {
    name: 'Stripe',
    inputs: 1000,
    latency: 400,
    method: 'POST',
    limits: () => [bucket(25, 25)],
    refusal: () => ({
      status: 429,
      headers: { 'stripe-rate-limited-reason': 'global-rate' },
      body: { error: { type: 'invalid_request_error', code: 'rate_limit', message: 'Request rate limit exceeded.' } },
    }),
  },
  {
    // Binance does not say how many 429s earn a ban, so ten is a guess. Two minutes is its shortest ban.
    name: 'Binance',
    inputs: 4000,
    latency: 150,
    limits: (phase) => [clockWindows(6000 / BINANCE_WEIGHT, MINUTE, phase)],
    block: { after: 10, length: 2 * MINUTE, isAnnounced: false },
    announces: ({ quota }) => ({ 'x-mbx-used-weight-1m': (quota().limit - quota().remaining) * BINANCE_WEIGHT }),
    refusal: ({ now, wait, isBlocked }) => ({
      status: isBlocked ? 418 : 429,
      headers: { 'retry-after': seconds(wait) },
      body: {
        code: -1003,
        msg: isBlocked
          ? `Way too much request weight used; IP banned until ${Math.ceil(now + wait)}.`
          : 'Too much request weight used; current limit is 6000 request weight per 1 MINUTE.',
      },
    }),
  },
];
