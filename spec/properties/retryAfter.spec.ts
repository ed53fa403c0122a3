import fc from 'fast-check';
import { throwError } from 'rxjs';
import { retryBackoff } from 'rxjs-steady';
import { observe } from '../support/observe';
import { between, check, listOf } from './check';
import { Clock } from './Clock';

const NOW = Date.UTC(2030, 5, 15, 12);
const DAY = 86_400;

/** Where the errors of each client keep the header. */
const carriers = fc.constantFrom(
  (text) => ({ status: 429, headers: { get: (name) => (/^retry-after$/i.test(name) ? text : null) } }),
  (text) => ({ status: 503, response: { status: 503, headers: { 'retry-after': text } } }),
  (text) => ({ response: { status: 429, headers: { get: (name) => (/^retry-after$/i.test(name) ? text : null) } } }),
  (text) => ({ status: 429, xhr: { getResponseHeader: (name) => (/^retry-after$/i.test(name) ? text : null) } }),
);

/** The wait that an error asks for. With no backoff of its own, the operator's delay is just that. */
function waitFor(error, now = NOW) {
  let wait;
  const options = { initialInterval: 0, maxRetryAfter: Infinity, scheduler: new Clock(now) };
  const retried = throwError(() => error).pipe(retryBackoff({ ...options, onRetry: ({ delay }) => (wait = delay) }));
  const seen = observe(retried);
  seen.unsubscribe();
  expect(seen.errors.filter((each) => each !== error)).toEqual([]);
  return wait;
}

/** The three forms of an HTTP date. */
function httpDates(time: number) {
  const date = new Date(time);
  const [weekday, day, month, year, clock] = date.toUTCString().split(/,? /);
  const longWeekday = ['Sun', 'Mon', 'Tues', 'Wednes', 'Thurs', 'Fri', 'Satur'][date.getUTCDay()] + 'day';
  return [
    date.toUTCString(),
    `${longWeekday}, ${day}-${month}-${year.slice(2)} ${clock} GMT`,
    `${weekday} ${month} ${day.replace(/^0/, ' ')} ${clock} ${year}`,
  ];
}

describe('Retry-After', () => {
  it('is read as whole seconds, padded or not', () =>
    check(
      fc.property(carriers, between(0, 1e8), fc.constantFrom('', ' ', '00'), (carry, seconds, padding) => {
        expect(waitFor(carry(padding + seconds))).toBe(seconds * 1000);
      }),
    ));

  it('is read as decimal seconds, to the millisecond', () =>
    check(
      fc.property(carriers, between(0, 100_000), (carry, ms) => {
        expect(waitFor(carry((ms / 1000).toFixed(3)))).toBe(ms);
      }),
      1500,
    ));

  it('is read in each form of HTTP date, and a date in the past asks for no wait', () => {
    const offsets = fc.oneof(between(-100, 100), between(-3650 * DAY, 3650 * DAY));
    return check(
      fc.property(carriers, offsets, between(0, 999), (carry, seconds, ms) => {
        const waits = httpDates(NOW + seconds * 1000).map((text) => waitFor(carry(text), NOW + ms));
        expect(waits).toEqual(Array(3).fill(Math.max(0, seconds * 1000 - ms)));
      }),
    );
  });

  it('is ignored when it is something else that JavaScript would read as a number or a date', () => {
    const forms = fc.constantFrom('-#', '#e3', '0x#', '# seconds', 'May #', '2031/1/#', 'soon #', 'Infinity');
    return check(
      fc.property(carriers, forms, between(1, 3000), (carry, form, n) => {
        expect(waitFor(carry(form.replaceAll('#', String(n))))).toBe(0);
      }),
    );
  });

  it('gives a whole wait, or no retry, whatever it holds', () => {
    const edits = listOf(fc.tuple(between(0, 32), fc.constantFrom('', ...'0369 -:,.Z')), 3);
    const damagedDates = fc
      .tuple(fc.constantFrom(...httpDates(NOW + 5000)), edits)
      .map(([date, edits]) => edits.reduce((text, [at, put]) => text.slice(0, at) + put + text.slice(at + 1), date));
    return check(
      fc.property(
        carriers,
        fc.oneof(damagedDates, fc.string(), fc.double(), listOf(fc.string(), 2), fc.constantFrom(null, true, {})),
        (carry, header) => {
          const wait = waitFor(carry(header)) ?? 0;
          expect(wait).toBeGreaterThanOrEqual(0);
          expect(wait % 1).toBe(0);
        },
      ),
    );
  });
});
