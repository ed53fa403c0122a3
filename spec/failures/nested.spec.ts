import fc from 'fast-check';
import { defer, throwError, VirtualTimeScheduler } from 'rxjs';
import { CircuitOpenError, firstFulfilled, isTransient, retryBackoff } from 'rxjs-steady';
import { httpError } from 'rxjs-steady/testing';
import { isCertificateFailure } from '../../src/failures/isCertificateFailure';
import { check } from '../properties/check';
import { observe, thrower } from '../support/observe';
import { aborted, errorOf, fetchFailed, read, refused, reset, selfSigned, summaryOf, timedOut } from './shapes';

const wrap = (cause: unknown) => new Error('Could not load', { cause });
const all = (...errors: unknown[]) => new AggregateError(errors);
const wrapped = (error: unknown, times: number) => (times ? wrap(wrapped(error, times - 1)) : error);

describe('an error that wraps another', () => {
  it.each([
    ['a 404', wrap(httpError(404)), '404'],
    ['a 429', wrap(httpError(429)), '429 transient refusal'],
    ['an abort', wrap(aborted), 'cancel'],
    ['a timeout', wrap(timedOut), 'timeout transient'],
    ['a mistake', wrap(new TypeError()), 'lasting'],
    ['null', wrap(null), 'unknown transient'],
  ])('and says nothing itself means %s', (_, error, summary) => {
    expect([isTransient(error), summaryOf(error)]).toEqual([summary.includes('transient'), summary]);
  });

  it.each([
    ['a mistake', new TypeError('Sent only once', { cause: fetchFailed(refused) }), 'lasting'],
    ['a status', { status: 503, cause: httpError(404) }, '503 transient'],
    ['a status over a timeout', { status: 404, cause: timedOut }, '404'],
    ['a status over a closed port', { status: 502, cause: refused }, '502 transient'],
    ['a refusal', { code: 8, metadata: {}, cause: httpError(404) }, 'unknown transient refusal'],
    ['an abort', errorOf('AbortError', '', { cause: httpError(503) }), 'cancel'],
    ['a certificate', { code: 'CERT_HAS_EXPIRED', cause: reset }, 'network unsent'],
  ])('and is itself %s stays so', (_, error, summary) => {
    expect(summaryOf(error)).toBe(summary);
  });

  it('is a timeout if it is an abort caused by one', () => {
    const error = errorOf('AbortError', '', { method: 'POST', cause: timedOut });
    expect(read(error)).toMatchObject({ kind: 'timeout', isTransient: true, method: 'POST' });
  });

  it('has its own method, or else that of its cause, and the wait of its cause', () => {
    const cause = httpError(503, { retryAfter: 2 });
    expect(read(wrap(cause))).toMatchObject({ method: 'GET', statedWait: 2000 });
    expect(read({ method: 'post', cause }).method).toBe('POST');
  });

  it('is followed eight deep', () => {
    expect([8, 9].map((depth) => summaryOf(wrapped(httpError(404), depth)))).toEqual(['404', 'unknown transient']);
  });

  it.each([
    [fetchFailed(selfSigned), true],
    [errorOf('NetworkError', '', { cause: fetchFailed(selfSigned) }), true],
    [fetchFailed(refused), false],
    [httpError(404), false],
  ])('is a failure of the certificate, or not: %p', (error, expected) => {
    expect(isCertificateFailure(error)).toBe(expected);
  });
});

describe('an AggregateError', () => {
  it.each([
    [[404, 404], 2],
    [[404, 503], 8],
  ])('of firstFulfilled over %p makes %d requests', (statuses, expected) => {
    const scheduler = new VirtualTimeScheduler();
    let requests = 0;
    const tasks = statuses.map((status) => defer(() => (requests++, throwError(() => httpError(status)))));
    observe(firstFulfilled(tasks).pipe(retryBackoff({ scheduler })));
    scheduler.flush();
    expect(requests).toBe(expected);
  });

  it.each([
    ['nothing', all(), 'lasting'],
    ['lasting errors', all(httpError(404), httpError(400)), '404'],
    ['one transient error', all(httpError(404), httpError(503), httpError(500)), '503 transient'],
    ['refusals', all(httpError(429), httpError(429)), '429 transient refusal'],
    ['a refusal and an answer', all(httpError(429), httpError(404)), '429 transient'],
    ['closed ports', all(refused, refused), 'network transient unsent'],
    ['a closed port and a reset', all(refused, reset), 'network transient'],
    ['others like it', all(all(httpError(404)), wrap(all(httpError(410)))), '404'],
    ['no list', errorOf('AggregateError'), 'unknown transient'],
  ])('of %s', (_, error, summary) => {
    expect(summaryOf(error)).toBe(summary);
  });

  it('is the only error whose list is read', () => {
    expect(isTransient({ errors: [httpError(404)] })).toBe(true);
  });

  it('states the longest wait of those that are worth waiting for', () => {
    const waits = [1, 3, 2].map((retryAfter) => httpError(429, { retryAfter }));
    expect(read(all(new CircuitOpenError(Infinity), ...waits)).statedWait).toBe(3000);
    expect(read(all(httpError(404))).statedWait).toBe(0);
  });

  it.each([
    ['POST', 'POST'],
    ['PATCH', 'PATCH'],
    ['PUT', 'GET'],
  ])('of a GET and a %s names %s', (method, named) => {
    expect(read(all(httpError(503), { method, status: 503 })).method).toBe(named);
  });

  it('is read up to 10,000 errors, and what lies beyond may be transient', () => {
    const ofLength = (length: number) => new AggregateError(Array(length).fill({ status: 404 }));
    expect([9999, 10_000].map((length) => isTransient(ofLength(length)))).toEqual([false, true]);
  });
});

describe('a hostile error', () => {
  it('that holds itself is read', () => {
    const [caused, listed] = [new Error(), all(httpError(404))];
    caused.cause = caused;
    listed.errors.push(listed, listed);
    expect([summaryOf(caused), summaryOf(listed)]).toEqual(['unknown transient', 'unknown transient']);
  });

  it('that makes errors without end is read', () => {
    let made = 0;
    const endless = () => ({
      name: 'AggregateError',
      get errors() {
        made++;
        return Array.from({ length: 20 }, endless);
      },
    });
    expect([summaryOf(endless()), made]).toEqual(['unknown transient', expect.any(Number)]);
    expect(made).toBeLessThanOrEqual(10_000);
    expect(summaryOf({ name: 'AggregateError', errors: Array(2 ** 30) })).toBe('unknown transient');
  });

  it.each(['name', 'message', 'code', 'cause', 'response', 'config', 'headers', 'xhr'])(
    'whose %s throws keeps its status',
    (key) => {
      expect(isTransient(Object.defineProperty({ status: 404 }, key, { get: thrower('no') }))).toBe(false);
    },
  );

  it('of any shape gives plain facts', () => {
    const { proxy: revoked, revoke } = Proxy.revocable({}, {});
    revoke();
    const keys = 'name message code status statusCode method headers retryAfter cause errors error response config'
      .concat(' request xhr metadata $metadata httpStatusCode $response get retry-after body data signal')
      .split(' ');
    const names = ['AggregateError', 'CircuitOpenError', 'TypeError', 'HttpError', 'fetch failed'];
    const odd = [0, 8, 403, 429, NaN, null, 5n, Symbol(), Object.create(null), thrower('no')];
    const { value: shapes } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(...names, ...odd, 'revoked').map((value) => () => (value === 'revoked' ? revoked : value)),
        fc.array(tie('value'), { maxLength: 2 }).map((items) => () => items.map((make) => make())),
        fc
          .array(fc.tuple(fc.constantFrom(...keys), tie('value')), { maxLength: 8 })
          .map((entries) => () => Object.fromEntries(entries.map(([key, make]) => [key, make()]))),
      ),
    }));
    return check(
      fc.property(shapes, (make) => {
        const { status = 0, method = '', isTransient, isRefusal, mayBeCarriedOut, statedWait } = read(make());
        const types = [status, method, isTransient, isRefusal, mayBeCarriedOut].map((fact) => typeof fact);
        expect(types).toEqual(['number', 'string', 'boolean', 'boolean', 'boolean']);
        expect(statedWait).toBeGreaterThanOrEqual(0);
      }),
    );
  });
});
