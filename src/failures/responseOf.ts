import type { HeaderBag } from './Clues';

/** What every client's response has. */
export interface ResponseHead {
  readonly status: number;
  readonly headers: HeaderBag;
}

/** The `type` of Angular's `HttpHeaderResponse`, a progress event that the real response or error follows. */
const HEADERS_EVENT = 2;

/**
 * The status and headers of a value that is a response, whichever client gave it. It never throws.
 * It is asked about every value of every call, so it allocates nothing for any other value.
 */
export function responseOf(value: unknown): ResponseHead | undefined {
  if (typeof value !== 'object' || !value) return undefined;
  const fields = value as Record<string, unknown>;
  try {
    const status = fields.status ?? fields.statusCode;
    if (!isHttpStatus(status)) return undefined;
    const { headers, type } = fields;
    const isResponse = typeof headers === 'object' && headers && !Array.isArray(headers) && type !== HEADERS_EVENT;
    return isResponse ? { status, headers: headers as HeaderBag } : undefined;
  } catch {
    return undefined;
  }
}

export function isHttpStatus(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 100 && (value as number) < 600;
}
