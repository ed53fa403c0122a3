interface ErrorShape {
  name?: string;
  retryAfter?: number;
  headers?: HeadersShape | null;
  response?: { headers?: HeadersShape | null } | null;
  xhr?: { getResponseHeader?(name: string): string | null } | null;
}

interface HeadersShape {
  get?(name: string): string | null;
  'retry-after'?: string;
}

/**
 * The least time in ms that an error asks the caller to wait, or 0 if it asks for none. It knows `CircuitOpenError`,
 * and where this package, Angular, axios, ky and RxJS's `ajax` keep the `Retry-After` header.
 *
 * @param now - The time since 1970 in ms, for a header that is a date.
 */
export function retryAfterOf(error: unknown, now: number): number {
  const { name, retryAfter, response, headers = response?.headers, xhr } = Object(error) as ErrorShape;
  const header = headers?.get?.('retry-after') ?? headers?.['retry-after'] ?? xhr?.getResponseHeader?.('retry-after');
  const ms = name === 'CircuitOpenError' ? retryAfter! : parseRetryAfter(String(header).trim(), now);
  return ms > 0 ? Math.ceil(ms) : 0;
}

/** Gives `NaN` for a malformed value. HTTP has no fractions of a second here, but real servers send them. */
function parseRetryAfter(value: string, now: number): number {
  return /^\d+(\.\d+)?$/.test(value) ? Number(`${value}e3`) : parseHttpDate(value, now) - now;
}

/** `Date.parse` alone would read "1.5" as a date, and the third form in the local time zone. */
function parseHttpDate(value: string, now: number): number {
  // "Sun Nov  6 08:49:37 1994" is first put in the order of the other two forms:
  // "Sun, 06 Nov 1994 08:49:37 GMT" and "Sunday, 06-Nov-94 08:49:37 GMT".
  const reordered = value.replace(/^(\w+) (\w+) +(\d+) (\S+) (\d+)$/, '$1, $3 $2 $5 $4 GMT');
  const match = /^\w+, (\d\d?)[ -](\w{3})[ -](\d\d|\d{4}) (\d\d:\d\d:\d\d) GMT$/.exec(reordered);
  if (!match) return NaN;
  const [, day, month, digits, time] = match;
  // Two digits mean the latest such year that is at most 50 years ahead.
  const latest = new Date(now).getUTCFullYear() + 50;
  const year = digits!.length === 2 ? latest - ((latest - Number(digits)) % 100) : digits;
  const date = new Date(`${day} ${month} ${year} ${time} GMT`);
  return date.getUTCDate() === Number(day) ? date.getTime() : NaN;
}
