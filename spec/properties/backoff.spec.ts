import fc from 'fast-check';
import { defer, throwError } from 'rxjs';
import { retryBackoff } from 'rxjs-steady';
import { httpError, seededRandom } from 'rxjs-steady/testing';
import { observe } from '../support/observe';
import { between, check, optional, record } from './check';
import { Clock } from './Clock';

const LONGEST_TIMER = 2 ** 31 - 1;

const shapes = record({
  maxRetries: optional(between(0, 40)),
  initialInterval: optional(fc.oneof(between(0, 5000), fc.double({ min: 0, max: 1e12, noNaN: true }))),
  factor: optional(fc.constantFrom(1, 1.1, 1.5, 2, 10, 1e100)),
  maxInterval: optional(fc.oneof(between(0, 100_000), fc.constant(Infinity))),
  jitter: optional(fc.constantFrom('full', 'equal', 'none')),
});
const draws = fc.oneof(fc.constantFrom(0, 1 - 2 ** -53), fc.double({ min: 0, max: 1, maxExcluded: true, noNaN: true }));

/** Retries a source that always fails, to the end. */
function retryToTheEnd(options, error: unknown = 'error') {
  const scheduler = new Clock();
  const attempts: number[] = [];
  const events = [];
  const source = defer(() => (attempts.push(scheduler.now()), throwError(() => error)));
  const seen = observe(source.pipe(retryBackoff({ ...options, scheduler, onRetry: (event) => events.push(event) })));
  scheduler.maxFrames = 100 * LONGEST_TIMER;
  scheduler.flush();
  return { attempts, events, delays: events.map(({ delay }) => delay), errors: seen.errors, endedAt: scheduler.now() };
}

function baseOf({ initialInterval = 1000, factor = 2, maxInterval = 30_000 }, n: number) {
  return Math.min(maxInterval, LONGEST_TIMER, initialInterval && initialInterval * factor ** n);
}

describe('the backoff of retryBackoff', () => {
  it('is the capped exponential, jittered and floored, for each of maxRetries retries', () =>
    check(
      fc.property(shapes, draws, (options, draw) => {
        const share = { full: draw, equal: (1 + draw) / 2, none: 1 }[options.jitter ?? 'full'];
        const { delays } = retryToTheEnd({ ...options, random: () => draw });
        expect(delays).toHaveLength(options.maxRetries ?? 3);
        // The margin is for the order of the multiplications.
        const isRight = (delay, exact) => delay >= Math.floor(exact - 1e-5) && delay <= exact + 1e-5;
        const wrong = delays.filter(
          (delay, n) => !Number.isInteger(delay) || !isRight(delay, share * baseOf(options, n)),
        );
        expect(wrong).toEqual([]);
      }),
    ));

  it('waits just as long as it tells onRetry, and then passes the last error on', () =>
    check(
      fc.property(shapes, fc.nat(), (options, seed) => {
        const error = httpError(503);
        const { attempts, events, errors } = retryToTheEnd({ ...options, random: seededRandom(seed) }, error);
        expect(events).toEqual(attempts.slice(1).map((at, n) => ({ error, retry: n + 1, delay: at - attempts[n] })));
        expect(errors).toHaveLength(1);
        expect(errors[0]).toBe(error);
      }),
    ));

  it('caps whatever backoffDelay asks for', () =>
    check(
      fc.property(fc.double({ min: 0, noNaN: true }), optional(between(0, 100_000)), (asked, cap = Infinity) => {
        const { delays } = retryToTheEnd({
          maxRetries: 1,
          jitter: 'none',
          maxInterval: cap,
          backoffDelay: () => asked,
        });
        expect(delays).toEqual([Math.floor(Math.min(asked, cap, LONGEST_TIMER))]);
      }),
    ));

  it('makes just those retries that begin within maxElapsed', () =>
    check(
      fc.property(shapes, fc.nat(), between(1, 20_000), (options, seed, maxElapsed) => {
        const unlimited = retryToTheEnd({ ...options, random: seededRandom(seed) });
        const { attempts, endedAt } = retryToTheEnd({ ...options, random: seededRandom(seed), maxElapsed });
        expect(attempts).toEqual(unlimited.attempts.filter((at) => at <= maxElapsed));
        expect(endedAt).toBe(attempts.at(-1));
      }),
    ));

  it('never waits less than Retry-After, and gives up on one above maxRetryAfter', () =>
    check(
      fc.property(shapes, draws, between(0, 70), optional(between(0, 70)), (shape, draw, seconds, mostSeconds) => {
        const options = { ...shape, random: () => draw, maxRetryAfter: mostSeconds && mostSeconds * 1000 };
        const combine = (usual) => (shape.jitter === 'none' ? Math.max(usual, seconds * 1000) : usual + seconds * 1000);
        const expected = seconds > (mostSeconds ?? 60) ? [] : retryToTheEnd(options).delays.map(combine);
        expect(retryToTheEnd(options, httpError(429, { retryAfter: seconds })).delays).toEqual(expected);
      }),
    ));
});
