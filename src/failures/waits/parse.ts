// Each function that gives a number gives `NaN` for a value that is missing or malformed.

/** September 2001, in ms since 1970. No quota takes 31 years to reset, so a greater number is a point in time. */
const EARLIEST_DATE = 1e12;

const UNITS: Record<string, number> = { h: 3_600_000, m: 60_000, s: 1000, ms: 1 };

/** The items of a list, which is also what a header sent twice becomes. The comma inside a date divides nothing. */
export function itemsOf(header: string): string[] {
  return (header.match(/( *[a-z]+,(?= \d+[ -]))?("(\\.|[^"\\])*"|[^,])+/gi) ?? []).map((item) => item.trim());
}

/** A decimal number of ms, or of seconds with an `exponent` of 3. The text is scaled, since 1.1 * 1000 is not 1100. */
export function parseMs(value: string, exponent: 0 | 3): number {
  return /^\d+(\.\d+)?$/.test(value) ? Number(`${value}e${exponent}`) : NaN;
}

/** `Date.parse` alone would read "1.5" as a date, and the third form in the local time zone. */
export function parseHttpDate(value: string, now: () => number): number {
  // "Sun Nov  6 08:49:37 1994" is first put in the order of the other two forms:
  // "Sun, 06 Nov 1994 08:49:37 GMT" and "Sunday, 06-Nov-94 08:49:37 GMT".
  const reordered = value.replace(/^(\w+) (\w+) +(\d+) (\S+) (\d+)$/, '$1, $3 $2 $5 $4 GMT');
  const match = /^\w+, (\d\d?)[ -](\w{3})[ -](\d\d|\d{4}) (\d\d:\d\d):([0-5]\d|60) GMT$/.exec(reordered);
  if (!match) return NaN;
  const [, day, month, digits, time, seconds] = match;
  // Two digits mean the latest such year that is at most 50 years ahead.
  const latest = digits!.length === 2 && new Date(now()).getUTCFullYear() + 50;
  const year = latest ? latest - ((latest - Number(digits)) % 100) : digits;
  // The seconds are added apart, since `Date` knows no leap second.
  const date = new Date(`${day} ${month} ${year} ${time} GMT`);
  return date.getUTCDate() === Number(day) ? date.getTime() + Number(seconds) * 1000 : NaN;
}

/** Only with a time zone, since the server's is not known. */
function parseIsoDate(value: string): number {
  return /^[\d-]{10}T[\d:.]+(Z|[+-][\d:]+)$/.test(value) ? Date.parse(value) : NaN;
}

/** The ms in a duration with units, such as "20ms", "1.5s" or "6m0s". */
export function parseDuration(value: string): number {
  let ms = 0;
  const rest = value.replace(/([\d.]+)(ms|[hms])/gy, (_, count: string, unit: string) => {
    ms += (parseMs(count, 3) * UNITS[unit]!) / 1000;
    return '';
  });
  return value && !rest ? ms : NaN;
}

/** The ms until a reset. Whatever its header is called, only its size and form tell what it counts. */
export function parseReset(reset: string, now: () => number): number {
  const fromSeconds = parseMs(reset, 3);
  if (fromSeconds < EARLIEST_DATE) return fromSeconds;
  const sinceEpoch = Number(reset) < EARLIEST_DATE ? fromSeconds : parseMs(reset, 0);
  const time = sinceEpoch || parseHttpDate(reset, now) || parseIsoDate(reset);
  return time ? time - now() : NaN;
}
