import express from 'express';
import { rateLimit, type Options } from 'express-rate-limit';
import { backend, listen, type RealServer } from './backend.mts';

/** What express-rate-limit can say of its limit. It adds `Retry-After` to each but the last. */
export const HEADER_STYLES = {
  'draft 6': { standardHeaders: 'draft-6', legacyHeaders: false },
  'draft 7': { standardHeaders: 'draft-7', legacyHeaders: false },
  'draft 8': { standardHeaders: 'draft-8', legacyHeaders: false },
  legacy: { standardHeaders: false, legacyHeaders: true },
  no: { standardHeaders: false, legacyHeaders: false },
} satisfies Record<string, Partial<Options>>;

export type HeaderStyle = keyof typeof HEADER_STYLES;

export interface ExpressLimit {
  readonly limit: number;
  readonly windowMs: number;
  readonly style: HeaderStyle;
  /** False removes the header, as a gateway may, and leaves the client with the quota's headers alone. */
  readonly hasRetryAfter?: boolean;
}

/** Runs the backend behind express-rate-limit, whose window opens at the first request after the last one closed. */
export function startExpress(
  { limit, windowMs, style, hasRetryAfter = true }: ExpressLimit,
  carriedOut?: number[],
): Promise<RealServer> {
  const handler: Options['handler'] = (_, response) => {
    response.removeHeader('Retry-After');
    response.sendStatus(429);
  };
  const limiter = rateLimit({ limit, windowMs, ...HEADER_STYLES[style], ...(!hasRetryAfter && { handler }) });
  return listen(express().use(limiter, backend(carriedOut)));
}
