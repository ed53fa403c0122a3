import { asyncScheduler } from 'rxjs';
import { httpError } from 'rxjs-steady/testing';
import { failed, socketError } from '../../marble-tests/Stage';
import { readSetback } from '../../src/engines/pacing/Setback';
import { expectRefusal } from '../support/observe';

const read = (error: unknown, settings?, idempotent?: boolean) =>
  readSetback(error, idempotent, { scheduler: asyncScheduler, random: () => 0.5, ...settings });

describe('readSetback', () => {
  it.each([
    ['429', 'refusal', httpError(429)],
    ['503', 'unavailable', httpError(503)],
    ['502', 'unreachable', httpError(502)],
    ['a reset connection', 'unreachable', socketError('ECONNRESET')],
    ['500', 'error', httpError(500)],
    ['404', undefined, httpError(404)],
    ['403', undefined, httpError(403)],
  ])('takes %s for %s', (_, kind, error) => {
    expect(read(error)?.kind).toBe(kind);
  });

  it.each([
    [403, 'refusal'],
    [503, 'refusal'],
    [500, 'error'],
    [404, undefined],
  ])('takes a %d in which `retryAfter` finds a wait for %s', (status, kind) => {
    expect(read(httpError(status), { retryAfter: () => 700 })).toEqual(
      kind && { kind, statedWait: 700, isSafeToRepeat: true, chance: 0.5 },
    );
  });

  it('lets `isFailure` overrule a refusal that it saw itself, but not one that `isRefusal` did', () => {
    const isFailure = () => false;
    expect(read(httpError(429), { isFailure })).toBeUndefined();
    expect(read(httpError(429), { isFailure, isRefusal: () => false })).toBeUndefined();
    expect(read(httpError(400), { isFailure, isRefusal: () => true }).kind).toBe('refusal');
  });

  it.each([
    ['POST', httpError(500), undefined, false],
    ['PATCH', httpError(500), undefined, false],
    ['POST', socketError('ECONNREFUSED'), undefined, true],
    ['POST', httpError(500), () => true, true],
    ['POST', httpError(429), () => false, false],
  ])('a %s that gets %p, with isRefusal %p, may be repeated: %p', (method, error, isRefusal, isSafe) => {
    expect(read(failed(method, error), { isRefusal }).isSafeToRepeat).toBe(isSafe);
  });

  it('refuses a chance that is none', () => {
    const message = 'Pacer: the result of random must be a number from 0 to 1, but got 2';
    expectRefusal(() => read(httpError(500), { random: () => 2 }), RangeError, message);
  });
});
