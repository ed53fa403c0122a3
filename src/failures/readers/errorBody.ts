import { attempt } from '../../util/attempt';
import type { Clues, Found } from '../Clues';

interface Problem {
  code?: unknown;
  errors?: { reason?: string }[];
  error?: Problem;
}

interface Carrier {
  data?: unknown;
  body?: unknown;
}

interface AnsweredError extends Carrier {
  /** Angular's body. */
  error?: unknown;
  /** The response, but in `ajax` the body itself. */
  response?: Carrier;
}

/** Google's reasons for a 403 that means "too fast". */
const RATE_LIMITS: unknown[] = ['rateLimitExceeded', 'userRateLimitExceeded'];

/** Reads the bodies with which large APIs overrule their own status, whichever client fetched them. */
export function readErrorBody({ status }: Found, error: AnsweredError): Clues | undefined {
  if (status !== 403 && status !== 429) return undefined;
  const { response } = error;
  const problems = [error, error.error, bodyOf(error), response, response && bodyOf(response)].map(problemIn);
  // OpenAI's: the credit is spent, and no wait brings it back.
  if (problems.some((problem) => problem?.code === 'insufficient_quota')) return { isTransient: false };
  return problems.some((problem) => RATE_LIMITS.includes(problem?.errors?.[0]?.reason))
    ? { isRefusal: true }
    : undefined;
}

/** node-fetch's `Response` inherits a `data` that logs a warning when it is read. */
function bodyOf(carrier: Carrier): unknown {
  return Object.hasOwn(carrier, 'data') ? carrier.data : carrier.body;
}

function problemIn(body: unknown): Problem | undefined {
  const parsed = (typeof body === 'string' ? attempt((): unknown => JSON.parse(body)) : body) as Problem | undefined;
  return parsed?.error ?? parsed;
}
