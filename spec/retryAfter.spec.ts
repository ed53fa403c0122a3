import { VirtualTimeScheduler } from 'rxjs';
import { httpError } from 'rxjs-steady/testing';
import { wait } from '../src/util/wait';
import { readFailure } from '../src/failures/readFailure';

const now = Date.UTC(2026, 10, 6, 8, 49, 30);
const YEAR = 365 * 86_400_000;

describe('Retry-After', () => {
  it.each([
    ['0', 0],
    ['120', 120_000],
    ['007', 7000],
    ['1.5', 1500],
    ['1.10', 1100],
    ['0.0001', 1],
    ['-1', 0],
    ['', 0],
    ['1e3', 0],
    ['0x10', 0],
    ['2 seconds', 0],
    ['in 2', 0],
    ['1, 2', 2000],
    ['99999999999', 99_999_999_999_000],
    ['9'.repeat(400), Infinity],
    ['Fri, 06 Nov 2026 08:49:37 GMT', 7000],
    ['Fri, 6 Nov 2026 08:49:37 GMT', 7000],
    ['Friday, 06-Nov-26 08:49:37 GMT', 7000],
    ['Fri Nov  6 08:49:37 2026', 7000],
    ['Mon Nov 16 08:49:30 2026', 864_000_000],
    ['Fri, 06 Nov 2026 08:49:29 GMT', 0],
    ['Friday, 06-Nov-76 08:49:30 GMT', 50 * YEAR + 13 * 86_400_000],
    ['Sunday, 06-Nov-77 08:49:30 GMT', 0],
    ['Sat, 01 Jan 1927 00:00:00 GMT', 0],
    ['Tue, 31 Nov 2026 08:49:37 GMT', 0],
    ['Fri, 06 Now 2027 08:49:37 GMT', 0],
    ['Fri, 06 Nov 2026 25:49:37 GMT', 0],
    ['Fri, 06 Nov 2026 08:49:37 GMT+2', 0],
    ['Fri, 06 Nov 2026 08:49:37 PST', 0],
    ['not before Fri, 06 Nov 2026 08:49:37 GMT', 0],
    ['2027-01-01T00:00:00Z', 0],
  ])('%p is %d ms', (retryAfter, ms) => {
    expect(readFailure(httpError(503, { retryAfter }), now).statedWait).toBe(ms);
  });

  it.each([
    [{ headers: { 'retry-after': ' 2 ' } }, 2000],
    [{ xhr: { getResponseHeader: (name) => ({ 'retry-after': '2' })[name] } }, 2000],
    [{ xhr: {}, headers: null, response: null, retryAfter: 5 }, 0],
    [undefined, 0],
  ])('in %p is %d ms', (error, ms) => {
    expect(readFailure(error, now).statedWait).toBe(ms);
  });
});

describe('a timer that fires before the clock agrees', () => {
  it.each([
    [0, 10],
    [1, 11],
    [500, 10],
  ])('by %d ms ends a wait of 10 at %d', (lag, end) => {
    const scheduler = new VirtualTimeScheduler();
    // The clock stands still, so a wait that insisted on it would never end.
    scheduler.now = () => (scheduler.frame ? 10 - lag : 0);
    const ends = [];
    wait(scheduler, 10, () => ends.push(scheduler.frame));
    scheduler.flush();
    expect(ends).toEqual([end]);
  });
});
