import { RateLimiterMemory, type RateLimiterRes } from 'rate-limiter-flexible';
import { backend, listen, type RealServer } from './backend.mts';

export interface FlexibleLimit {
  readonly limit: number;
  readonly windowMs: number;
  /** For how long the first request over the limit shuts the client out. */
  readonly blockMs: number;
  /** True puts the quota on every answer. False leaves the client with a bare 429. */
  readonly isAnnounced: boolean;
}

/** The headers that the library's README suggests. They put a `Retry-After` on a success too. */
const headersOf = (limit: number, { msBeforeNext, remainingPoints }: RateLimiterRes): Map<string, number> =>
  new Map([
    ['Retry-After', msBeforeNext / 1000],
    ['X-RateLimit-Limit', limit],
    ['X-RateLimit-Remaining', remainingPoints],
    ['X-RateLimit-Reset', Math.ceil((Date.now() + msBeforeNext) / 1000)],
  ]);

/** Runs the backend behind rate-limiter-flexible, whose window opens at the first request after the last one closed. */
export function startFlexible({ limit, windowMs, blockMs, isAnnounced }: FlexibleLimit): Promise<RealServer> {
  const limiter = new RateLimiterMemory({ points: limit, duration: windowMs / 1000, blockDuration: blockMs / 1000 });
  const answer = backend();
  return listen(async (request, response) => {
    // The limiter refuses by rejecting with the state of the quota.
    const [isAllowed, quota] = await limiter.consume('all').then(
      (state) => [true, state] as const,
      (state: RateLimiterRes) => [false, state] as const,
    );
    if (isAnnounced) response.setHeaders(headersOf(limit, quota));
    if (isAllowed) answer(request, response);
    else response.writeHead(429).end();
  });
}
