import type { Clues } from '../Clues';

/** What a body adds to its status and headers. */
export type Meaning = Pick<Clues, 'isRefusal' | 'isTransient' | 'bodyWait'>;

/**
 * Something that servers say in a body. It applies if every field matches. A field is a path from the body, or from the
 * body's `error`, and passes through any list on its way. A function is given the numbers that the patterns capture.
 */
export type Phrase = [fields: Record<string, RegExp>, meaning: Meaning | ((...numbers: number[]) => Meaning)];

const REFUSAL: Meaning = { isRefusal: true };
const LASTING: Meaning = { isTransient: false };
/** GitHub asks for a minute's wait where its headers state none. */
const SECONDARY_LIMIT: Meaning = { isRefusal: true, bodyWait: 60_000 };

const NUMBER = /^(\d+(?:\.\d+)?)s?$/;
/** The words must come early, since a client's message may go on to quote the request. */
const SECONDARY_WORDS = /^[^{]{0,60}secondary rate limit/;
/** Other APIs have these numbers too, so they count only beside another sign of Meta. */
const META_CODES = /^(4|17|32|613|800[01]\d)$/;

/** The fraction is rounded to whole microseconds, since 1.1 * 1000 is not 1100. */
const inSeconds = (seconds: number): Meaning => ({ bodyWait: Math.round(seconds * 1e6) / 1000 });
const inMs = (bodyWait: number): Meaning => ({ bodyWait });

/** A later row overrules an earlier one. */
export const PHRASES: readonly Phrase[] = [
  // GitHub
  [{ 'errors.type': /^RATE_LIMIT(ED)?$/ }, REFUSAL],
  [{ 'errors.message': SECONDARY_WORDS }, SECONDARY_LIMIT],
  [{ message: SECONDARY_WORDS }, SECONDARY_LIMIT],
  // Shopify, whose wait is the time that its bucket takes to gain the points that the call needs
  [{ 'errors.extensions.code': /^THROTTLED$/ }, REFUSAL],
  [
    {
      'extensions.cost.requestedQueryCost': NUMBER,
      'extensions.cost.throttleStatus.currentlyAvailable': NUMBER,
      'extensions.cost.throttleStatus.restoreRate': NUMBER,
    },
    (cost, available, perSecond) => inSeconds(perSecond && (cost - available) / perSecond),
  ],
  // Wikipedia
  [{ code: /^maxlag$/ }, REFUSAL],
  // Salesforce
  [{ errorCode: /^REQUEST_LIMIT_EXCEEDED$/ }, REFUSAL],
  // Meta
  [{ code: META_CODES, type: /^OAuthException$/ }, REFUSAL],
  [{ code: META_CODES, message: /(request|rate) limit|too many calls/ }, REFUSAL],
  // Google
  [{ 'errors.reason': /^(r|userR)ateLimitExceeded$/ }, REFUSAL],
  [{ 'details.retryDelay': NUMBER }, inSeconds],
  // OpenAI: the credit is spent, or the call needs more tokens than the limit can ever hold
  [{ code: /^insufficient_quota$/ }, LASTING],
  [{ message: /Request too large.*Limit (\d+), Requested (\d+)/ }, (limit, needed) => (needed > limit ? LASTING : {})],
  // Slack
  [{ ok: /^false$/, error: /^((internal|fatal)_error|service_unavailable|request_timeout)$/ }, { isTransient: true }],
  [{ ok: /^false$/, error: /^ratelimited$/ }, REFUSAL],
  // Telegram and Discord
  [{ 'parameters.retry_after': NUMBER }, inSeconds],
  [{ retry_after: NUMBER }, inSeconds],
  // The errors of SDKs. `retryAfter` is in seconds, as the header is, but discord.js gives ms.
  [{ retryAfter: NUMBER }, inSeconds],
  [{ retryAfter: NUMBER, timeToReset: /./ }, inMs],
  [{ retryAfterMs: NUMBER }, inMs],
];
