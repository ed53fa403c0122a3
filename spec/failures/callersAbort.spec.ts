import { inspect } from 'node:util';
import { asapScheduler, identity, observeOn } from 'rxjs';
import { fetchJson, isTransient, retryBackoff } from 'rxjs-steady';
import { httpError } from 'rxjs-steady/testing';
import { deliverCallersAbort } from '../../src/failures/callersAbort';
import { failureOf, thrower } from '../support/observe';

/** The package as a second copy of it, such as the other build, would be: with modules of its own. */
let other;
beforeAll(() => jest.isolateModulesAsync(async () => void (other = await import('rxjs-steady'))));

async function retriesAfter(reason: unknown, between, retry = retryBackoff) {
  const controller = new AbortController();
  const onRetry = jest.fn();
  const request = fetchJson('/', { signal: controller.signal, fetch: () => new Promise(() => {}) });
  const failure = failureOf(request.pipe(between, retry({ initialInterval: 0, onRetry })));
  controller.abort(reason);
  expect(await failure).toBe(reason);
  return onRetry.mock.calls.length;
}

describe("a caller's abort", () => {
  it.each(['left', NaN, null, Object.freeze({})])("with %p is known to another copy's operator", async (reason) => {
    expect(await retriesAfter(reason, identity, other.retryBackoff)).toBe(0);
  });

  it.each([new Error('left'), { why: 'left' }])('with %p is known after a delay, to either copy', async (reason) => {
    expect(await retriesAfter(reason, observeOn(asapScheduler), other.retryBackoff)).toBe(0);
  });

  it('with a string cannot be known after a delay', async () => {
    expect(await retriesAfter('left', observeOn(asapScheduler))).toBe(3);
  });

  it('is known inside an error that wraps it', () => {
    const heard = [];
    deliverCallersAbort('left', () => heard.push(isTransient(new Error('Could not load', { cause: 'left' }))));
    expect(heard).toEqual([false]);
  });

  it.each([httpError(503), new Error('', { cause: httpError(503) })])(
    'with the failure %p leaves it as it was',
    (reason) => {
      const heard = [];
      deliverCallersAbort(reason, () => heard.push(isTransient(reason)));
      expect([...heard, isTransient(reason)]).toEqual([false, true]);
    },
  );

  it('leaves nothing on its reason that a loop, a copy or a log shows', () => {
    const reason = { why: 'left' };
    deliverCallersAbort(reason, () => {});
    expect([Reflect.ownKeys({ ...reason }), inspect(reason)]).toEqual([['why'], "{ why: 'left' }"]);
  });

  it('leaves nothing on the global object, even if its delivery throws', () => {
    const before = Reflect.ownKeys(globalThis);
    expect(() => deliverCallersAbort('left', thrower(new Error('no')))).toThrow('no');
    expect(Reflect.ownKeys(globalThis)).toEqual(before);
    expect([isTransient('left'), isTransient(undefined)]).toEqual([true, true]);
  });

  it('is still known after another abort inside its delivery', () => {
    const heard = [];
    deliverCallersAbort('outer', () => {
      deliverCallersAbort('inner', () => heard.push(isTransient('inner')));
      heard.push(isTransient('outer'), isTransient('inner'));
    });
    expect(heard).toEqual([false, false, true]);
  });
});
