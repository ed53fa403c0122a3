import { problem, type Reply } from './reply.mts';

/** How one request is to go: the time that it takes, and the failure that it ends in, if any. */
export interface Plan {
  ms: number;
  failure?: Reply;
}

/**
 * Reads the fault that the client asks for in `fault` and `attempt`, or gives `undefined` if they are not valid.
 * The server remembers no faults, so two tabs never disturb each other.
 */
export function planAnswer(query: URLSearchParams, usualMs: number): Plan | undefined {
  const attempt = query.get('attempt') ?? '1';
  if (!/^[1-9]\d{0,5}$/.test(attempt)) return undefined;

  switch (query.get('fault') ?? 'none') {
    case 'none':
      return { ms: usualMs };
    case 'slow':
      return { ms: usualMs + 2200 };
    case 'flaky':
      return Number(attempt) > 2 ? { ms: usualMs } : { ms: 500, failure: problem(503, 'Try again.') };
    case 'broken':
      return { ms: 600, failure: problem(404, 'This chapter was lost in the post.') };
    case 'down':
      return { ms: 400, failure: problem(503, 'The server is down.') };
    case 'throttled':
      return { ms: 100, failure: problem(429, 'Too many requests.', { 'retry-after': '5' }) };
    default:
      return undefined;
  }
}
