// The bodies with which public APIs refuse a call, in the forms that their docs give.

export const SECONDARY = 'You have exceeded a secondary rate limit. Please wait a few minutes.';

export const tooLarge = (requested: number) => ({
  error: {
    message: `Request too large for a model on tokens per min (TPM): Limit 30000, Requested ${requested}.`,
    code: 'rate_limit_exceeded',
  },
});

export const throttled = { errors: [{ message: 'Throttled', extensions: { code: 'THROTTLED' } }] };

const cost = { requestedQueryCost: 202, throttleStatus: { currentlyAvailable: 102, restoreRate: 50 } };

type Row = [what: string, body: object, wait: number];

/** These come with a status of 200. */
export const refusalsIn200: Row[] = [
  ["GitHub's RATE_LIMITED", { errors: [{ type: 'RATE_LIMITED' }] }, 0],
  ["GitHub's RATE_LIMIT", { data: null, errors: [{ type: 'OTHER' }, { type: 'RATE_LIMIT' }] }, 0],
  ["GitHub's secondary limit in GraphQL", { errors: [{ message: SECONDARY }] }, 60_000],
  ["Shopify's THROTTLED", throttled, 0],
  ["Shopify's THROTTLED with its cost", { ...throttled, extensions: { cost } }, 2000],
  ["Wikipedia's maxlag", { error: { code: 'maxlag', lag: 7 }, servedby: 'mw1' }, 0],
];

export const refusalsByStatus: [status: number, ...Row][] = [
  [403, "GitHub's secondary limit", { message: SECONDARY }, 60_000],
  [403, "Salesforce's limit", [{ errorCode: 'REQUEST_LIMIT_EXCEEDED' }], 0],
  [403, "Meta's limit for an app", { error: { code: 4, message: '(#4) Application request limit reached' } }, 0],
  [400, "Meta's limit for a business", { error: { code: 80004, type: 'OAuthException' } }, 0],
  [429, "Gemini's retryDelay", { error: { code: 429, details: [{}, { retryDelay: '41.5s' }] } }, 41_500],
  [429, "Gemini's retryDelay in a stream", [{ error: { details: [{ retryDelay: '3s' }] } }], 3000],
  [429, "Telegram's retry_after", { ok: false, error_code: 429, parameters: { retry_after: 7 } }, 7000],
  [429, "Discord's retry_after", { retry_after: 1.1, global: false }, 1100],
];
