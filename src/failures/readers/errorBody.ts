import type { Clues, Thrown } from '../Clues';

interface Problem {
  code?: unknown;
  errors?: { reason?: string }[];
}

/** Google's reasons for a 403 that means "too fast". */
const RATE_LIMITS: unknown[] = ['rateLimitExceeded', 'userRateLimitExceeded'];

/** Reads the bodies with which large APIs overrule their own status, whichever client fetched them. */
export function readErrorBody(error: Thrown, { status, body }: Clues): Clues | undefined {
  if (status !== 403 && status !== 429) return undefined;
  const parsed = (typeof body === 'string' ? JSON.parse(body) : body) as (Problem & { error?: Problem }) | undefined;
  const problem = parsed?.error ?? parsed;
  // OpenAI's: the credit is spent, and no wait brings it back.
  if ([error.code, problem?.code].includes('insufficient_quota')) return { isTransient: false };
  return RATE_LIMITS.includes(problem?.errors?.[0]?.reason) ? { isRefusal: true } : undefined;
}
