import type { HeaderBag } from './Clues';

/** What every client's response has. */
export interface ResponseHead {
  readonly status: number;
  readonly headers: HeaderBag;
  readonly redirected?: boolean;
}

/** The `type` of Angular's `HttpHeaderResponse`, a progress event that the real response or error follows. */
const HEADERS_EVENT = 2;

/** The fields of a response that is a plain object, as those of axios, gaxios, Octokit and undici are. */
const RESPONSE_FIELD = /^(status.*|headers|data|body|url|ok|type|method|config|req(uest)?|trailers|opaque|context)$/;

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
    return isResponse && !isRecord(value, headers) ? { status, headers: headers as HeaderBag } : undefined;
  } catch {
    return undefined;
  }
}

/** Whether it is data about some other response, such as a line of a log: plain JSON, with fields of its own. */
function isRecord(value: object, headers: object): boolean {
  const isPlain = [value, headers].every((part) => part.constructor?.name === 'Object');
  return isPlain && !('get' in headers) && Object.keys(value).some((key) => !RESPONSE_FIELD.test(key));
}

export function isHttpStatus(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 100 && (value as number) < 600;
}
