import { bucket, countingRefusals, type CostOf, type Quota, type Server } from '../../gauntlet/servers';
import { clockWindows, MINUTE, SECOND, seconds } from '../limits';
import type { Fields, Model, Moment } from '../Model';

const COMPLETION = { method: 'POST', latency: 3000, needs: { idempotent: true } } as const;

/** From 200 to 2,000 tokens. Multiples of the golden ratio spread them evenly over the inputs. */
const tokensOf: CostOf = (input) => 200 + Math.floor(((input * 0.618034) % 1) * 1800);

const eachMinute = (limit: number, costOf?: CostOf): Server => bucket(limit / 60, limit, costOf);

/** The headers of the first limit, which is of requests, and of the second, which is of tokens. */
function ofBothBuckets({ quota }: Moment, fieldsOf: (unit: string, quota: Quota) => Fields): Fields {
  return { ...fieldsOf('requests', quota(0)), ...fieldsOf('tokens', quota(1)) };
}

/** As OpenAI writes one: "120ms", "1.5s" or "1m0.2s". */
function duration(exact: number): string {
  const ms = Math.ceil(exact);
  if (ms < SECOND) return `${ms}ms`;
  return `${ms < MINUTE ? '' : `${Math.floor(ms / MINUTE)}m`}${(ms % MINUTE) / SECOND}s`;
}

const openAiError = (type: string, message: string): object => ({
  error: { message, type, param: null, code: 'rate_limit_exceeded' },
});

const anthropicError = (type: string, message: string): object => ({ type: 'error', error: { type, message } });

const ANTHROPIC: Model = {
  ...COMPLETION,
  name: 'Anthropic',
  inputs: 1200,
  limits: () => [eachMinute(1000), eachMinute(450_000, tokensOf)],
  announces: (moment) =>
    ofBothBuckets(moment, (unit, { limit, remaining, resetIn }) => ({
      [`anthropic-ratelimit-${unit}-limit`]: limit,
      [`anthropic-ratelimit-${unit}-remaining`]: unit === 'tokens' ? Math.round(remaining / 1000) * 1000 : remaining,
      [`anthropic-ratelimit-${unit}-reset`]: new Date(seconds(moment.now + resetIn) * SECOND)
        .toISOString()
        .replace('.000', ''),
    })),
  refusal: ({ wait }) => ({
    status: 429,
    headers: { 'retry-after': seconds(wait) },
    body: anthropicError('rate_limit_error', 'This request would exceed the rate limit for your organization.'),
  }),
  noise: { share: 0.05, reply: { status: 529, body: anthropicError('overloaded_error', 'Overloaded') } },
};

export const COMPLETIONS: Model[] = [
  {
    ...COMPLETION,
    name: 'OpenAI',
    inputs: 1000,
    limits: () => [countingRefusals(eachMinute(500), MINUTE), eachMinute(200_000, tokensOf)],
    announces: (moment) =>
      ofBothBuckets(moment, (unit, { limit, remaining, resetIn }) => ({
        [`x-ratelimit-limit-${unit}`]: limit,
        [`x-ratelimit-remaining-${unit}`]: remaining,
        [`x-ratelimit-reset-${unit}`]: duration(resetIn),
      })),
    refusal({ wait, spent }) {
      const unit = spent ? 'tokens' : 'requests';
      return {
        status: 429,
        headers: { 'retry-after': seconds(wait), 'retry-after-ms': Math.ceil(wait) },
        body: openAiError(unit, `Rate limit reached on ${unit} per min. Please try again in ${duration(wait)}.`),
      };
    },
    bad: {
      every: 100,
      reply: {
        status: 429,
        body: openAiError(
          'tokens',
          'Request too large for gpt-4o on tokens per min (TPM): Limit 200000, Requested 230000.',
        ),
      },
    },
  },
  ANTHROPIC,
  // This batch fits in the buckets, so every failure is a 529 that no pace would have avoided.
  { ...ANTHROPIC, name: 'Anthropic, 529s alone', inputs: 400 },
  {
    ...COMPLETION,
    name: 'Gemini',
    inputs: 600,
    limits: (phase) => [clockWindows(150, MINUTE, phase)],
    refusal: ({ wait }) => ({
      status: 429,
      body: {
        error: {
          code: 429,
          message: 'You exceeded your current quota, please check your plan and billing details.',
          status: 'RESOURCE_EXHAUSTED',
          details: [
            { '@type': 'type.googleapis.com/google.rpc.QuotaFailure', violations: [{ quotaValue: '150' }] },
            // The wait is rounded down, so a client that keeps it to the letter comes back too soon.
            { '@type': 'type.googleapis.com/google.rpc.RetryInfo', retryDelay: `${Math.floor(wait / SECOND)}s` },
          ],
        },
      },
    }),
  },
];
