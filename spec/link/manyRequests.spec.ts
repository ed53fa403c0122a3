// Attempts that make several requests, or none that reaches the operator by its subscribers.
import { getEventListeners } from 'node:events';
import {
  catchError,
  concat,
  delay,
  EMPTY,
  ignoreElements,
  lastValueFrom,
  map,
  merge,
  of,
  share,
  Subject,
  switchMap,
  throwError,
  toArray,
} from 'rxjs';
import { fetchJson, Pacer, retryBackoff, steady } from 'rxjs-steady';
import { httpError } from 'rxjs-steady/testing';
import { failureOf, observe, thrower, unhandledErrorsOf, until } from '../support/observe';

const THROTTLED = { errors: [{ extensions: { code: 'THROTTLED' } }] };
const replying = (status: number, body: unknown = {}) => jest.fn(async () => Response.json(body, { status }));
const hanging = () => new Promise<Response>(() => {});
const post = (fetch) => fetchJson('/', { json: {}, fetch });
const refusal = throwError(() => httpError(429));
const times = <T>(length: number, make: () => T) => Array.from({ length }, make);

/** Whether `steady` means to send a call again after its first attempt. */
async function isRetried(source, options = {}) {
  const onRetry = jest.fn();
  const seen = observe(source.pipe(steady(new Pacer(), { onRetry, ...options })));
  await until(() => onRetry.mock.calls.length || seen.errors.length || seen.completed);
  seen.unsubscribe();
  return onRetry.mock.calls.length > 0;
}

describe('writes that were all refused', () => {
  it('let the call be sent again, however many they were', async () => {
    const ignored = post(replying(429)).pipe(catchError(() => EMPTY));
    expect(await isRetried(concat(...times(40, () => ignored), post(replying(429))))).toBe(true);
  });

  it.each([
    [16, true],
    [17, false],
  ])('are all kept track of if %d run side by side: %s', async (count, isSafe) => {
    const ignored = post(replying(429)).pipe(catchError(() => EMPTY));
    expect(await isRetried(concat(merge(...times(count, () => ignored)), refusal))).toBe(isSafe);
  });
});

describe('a request behind share', () => {
  it('that is a write with no answer yet is not sent again for the refusal of something else', async () => {
    expect(await isRetried(merge(post(hanging).pipe(share()), refusal))).toBe(false);
  });

  it('that is a write which failed is not sent again for an error that hides that', async () => {
    const hidden = post(replying(500)).pipe(
      share(),
      catchError(() => refusal),
    );
    expect(await isRetried(hidden)).toBe(false);
  });

  it('that is a read does not stop a retry', async () => {
    expect(await isRetried(merge(fetchJson('/', { fetch: hanging }).pipe(share()), refusal))).toBe(true);
  });

  it("does not lend its signal to the wait, since it may be another caller's", async () => {
    const controller = new AbortController();
    const shared = fetchJson('/', { fetch: hanging, signal: controller.signal }).pipe(share());
    const seen = observe(
      merge(
        shared,
        throwError(() => httpError(429, { retryAfter: 5 })),
      ).pipe(steady(new Pacer())),
    );
    controller.abort('left');
    seen.unsubscribe();
    expect(seen.errors).toEqual([]);
  });
});

it('does not take a later write for a part of an attempt that has finished subscribing', () => {
  const [failure, onRetry] = [new Subject(), jest.fn()];
  const seen = observe(failure.pipe(steady(new Pacer(), { onRetry })));
  const unrelated = observe(post(hanging));
  failure.error(httpError(429, { retryAfter: 5 }));
  for (const call of [seen, unrelated]) call.unsubscribe();
  expect(onRetry).toHaveBeenCalledTimes(1);
});

describe('the signals of requests that were in flight side by side', () => {
  function failBeside(count: number) {
    const controllers = times(count, () => new AbortController());
    const requests = controllers.map(({ signal }) => fetchJson('/', { signal, fetch: hanging }));
    const source = merge(
      ...requests,
      throwError(() => httpError(500)),
    );
    return { controllers, seen: observe(source.pipe(retryBackoff({ initialInterval: 5000, jitter: 'none' }))) };
  }

  it.each([0, 2])('each end the wait for a retry: number %d of three', (index) => {
    const { controllers, seen } = failBeside(3);
    controllers[index].abort('left');
    seen.unsubscribe();
    expect(seen.errors).toEqual(['left']);
  });

  it('are listened to only as far as the latest few', () => {
    const { controllers, seen } = failBeside(100);
    const counts = [0, 98, 99].map((index) => getEventListeners(controllers[index].signal, 'abort').length);
    seen.unsubscribe();
    expect(counts).toEqual([0, 1, 1]);
  });
});

describe('a throttling body', () => {
  it("does not make a refusal of the caller's abort", async () => {
    const aborted = throwError(() => new DOMException('left', 'AbortError'));
    expect(await isRetried(post(replying(200, THROTTLED)).pipe(switchMap(() => aborted)))).toBe(false);
  });

  it('is the failure that callbacks hear of, and not the error that it leads to', async () => {
    const isRefusal = jest.fn(thrower('heard'));
    await failureOf(post(replying(200, THROTTLED)).pipe(map(thrower('no data')), steady(new Pacer({ isRefusal }))));
    expect(isRefusal.mock.calls).toMatchObject([[{ name: 'HttpError', body: THROTTLED }]]);
  });

  it('that is dropped has the call sent again, and not completed', async () => {
    const fetch = replying(200, 'data').mockResolvedValueOnce(
      Response.json(THROTTLED, { headers: { 'retry-after-ms': '1' } }),
    );
    await lastValueFrom(post(fetch).pipe(ignoreElements(), steady(new Pacer()), toArray()));
    expect(fetch).toHaveBeenCalledTimes(2);
  });

  it('fails the call with what isRefusal throws', async () => {
    const pacer = new Pacer({ isRefusal: thrower('no') });
    const call = post(replying(200, THROTTLED)).pipe(steady(pacer));
    expect(await unhandledErrorsOf(async () => expect(await failureOf(call)).toBe('no'))).toEqual([]);
  });

  it("that is dropped lets the call complete if the user's callbacks see no failure in it", async () => {
    const pacer = new Pacer({ isRefusal: () => false, isFailure: () => false });
    const seen = observe(post(replying(200, THROTTLED)).pipe(ignoreElements(), steady(pacer)));
    await until(() => seen.completed || seen.errors.length);
    expect(seen).toEqual({ values: [], errors: [], completed: true });
  });
});

it('takes JSON that looks like a response for data, though it comes after a delay', async () => {
  const record = { status: 429, headers: { ratelimit: 'limit=5, remaining=0, reset=30' } };
  const pacer = new Pacer({ patience: 50 });
  const fetch = replying(200, record);
  const call = fetchJson('/', { fetch }).pipe(delay(0), steady(pacer));
  expect([await lastValueFrom(call), await lastValueFrom(call)]).toEqual([record, record]);
  expect(fetch).toHaveBeenCalledTimes(2);
});

it('passes on an error that follows a value, and sends nothing again', () => {
  const seen = observe(concat(of('a'), refusal).pipe(steady(new Pacer())));
  expect(seen).toMatchObject({ values: ['a'], errors: [{ status: 429 }] });
});
