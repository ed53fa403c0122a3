import axios from 'axios';
import ky from 'ky';
import { EmptyError, lastValueFrom, TimeoutError } from 'rxjs';
import { CircuitOpenError, fetchAs, fetchJson, isTransient, QueueOverflowError, retryBackoff } from 'rxjs-steady';
import { readFailure } from '../src/failures/readFailure';
import { failureOf, thrower } from './support/observe';
import { answer, cut, refusedUrl, serve } from './support/server';

const clients = {
  fetchJson: (url, options) => lastValueFrom(fetchJson(url, options)),
  axios: (url, options) =>
    axios.get(url, { proxy: false, responseType: 'json', transitional: { silentJSONParsing: false }, ...options }),
  ky: async (url, options) => ky(url, { retry: 0, ...options }).json(),
  fetch: async (url, { timeout, signal = timeout && AbortSignal.timeout(timeout) } = {}) => {
    const response = await fetch(url, { signal });
    return response.ok ? response.json() : Promise.reject(response);
  },
};

describe.each(Object.entries(clients))('real errors of %s', (_, get) => {
  const errorOf = (url, options?) => get(url, options).then(thrower(new Error('Expected a failure')), (error) => error);
  const errorFrom = async (handler, options?) => errorOf((await serve(handler)).url, options);

  it.each([408, 425, 429, 500, 502, 503, 504, 599])('status %d is transient', async (status) => {
    expect(isTransient(await errorFrom(answer(status)))).toBe(true);
  });

  it.each([300, 304, 400, 401, 403, 404, 409, 499, 501, 505, 600])('status %d is not', async (status) => {
    expect(isTransient(await errorFrom(answer(status)))).toBe(false);
  });

  it('a refused connection is transient', async () => {
    expect(isTransient(await errorOf(await refusedUrl()))).toBe(true);
  });

  it.each([
    ['a reset', (request) => request.destroy(), {}, true],
    ['a cut body', cut(), {}, true],
    ['a timeout', () => {}, { timeout: 20 }, true],
    ['an abort', () => {}, { signal: AbortSignal.abort() }, false],
    ['bad JSON', answer(200, '<html>'), {}, false],
    ['a redirect loop', answer(302, '', { location: '/' }), {}, false],
  ])('%s is told rightly', async (_, handler, options, expected) => {
    expect(isTransient(await errorFrom(handler, options))).toBe(expected);
  });

  it.each(['not a url', 'nothing:here'])('the URL %p is a mistake', async (url) => {
    expect(isTransient(await errorOf(url))).toBe(false);
  });

  it.each([
    ['2', 2000],
    ['Sun, 20 Dec 2026 00:00:05 GMT', 5000],
    ['', 0],
  ])('a Retry-After of %p is read as %d ms', async (header, ms) => {
    const error = await errorFrom(answer(429, '', { 'Retry-After': header, Date: 'Sun, 20 Dec 2026 00:00:00 GMT' }));
    expect(readFailure(error, Date.UTC(2026, 11, 20)).statedWait).toBe(ms);
  });
});

describe('isTransient', () => {
  it.each([
    'Failed to fetch',
    'network error',
    'NetworkError when attempting to fetch resource.',
    'Error in body stream',
    'Error in input stream',
    'Load failed',
    'The Internet connection appears to be offline.',
    'The network connection was lost.',
    'Network request failed',
    'fetch failed',
    'terminated',
  ])('knows the network TypeError %p, and so fetchJson retries it', async (message) => {
    expect([isTransient(new TypeError(message)), isTransient({ name: 'TypeError', message })]).toEqual([true, true]);
    const fetch = jest.fn(() => Promise.reject(new TypeError(message)));
    const error = await failureOf(fetchJson('/', { fetch }).pipe(retryBackoff({ initialInterval: 0 })));
    expect([error.name, fetch.mock.calls.length]).toEqual(['NetworkError', 4]);
  });

  it("does not retry a TypeError from the user's own read", async () => {
    const server = await serve(answer(200));
    const source = fetchAs(server.url, (response) => response.txet());
    expect((await failureOf(source.pipe(retryBackoff({ initialInterval: 0 })))).name).toBe('TypeError');
    expect(server.requests.length).toBe(1);
  });

  it('leaves an error of another kind alone, whatever its words', async () => {
    const error = new Error('Failed to fetch');
    expect(await failureOf(fetchJson('/', { fetch: () => Promise.reject(error) }))).toBe(error);
  });

  it.each([
    [undefined],
    [null],
    ['text'],
    [new Error('unknown')],
    [new TimeoutError()],
    [new EmptyError()],
    [{ name: 'AjaxTimeoutError', status: 0 }],
    [{ name: 'MyParseError' }],
    [{ name: 'ParseErrorLike' }],
    [{ status: 'failed', response: null }],
    [{ code: 'MY_ERR_BAD_REQUEST' }],
    [{ status: 0, error: null }],
    [{ status: 0, error: new TypeError('A wording of the future; Failed to parse') }],
    [{ status: 200, code: 'ECONNRESET' }],
    [new TypeError('Load failed', { cause: new Error() })],
  ])('takes %p for transient', (error) => {
    expect(isTransient(error)).toBe(true);
  });

  it.each([
    [new SyntaxError()],
    [new ReferenceError()],
    [new RangeError()],
    [new TypeError("Failed to execute 'fetch' on 'Window': Invalid name")],
    [new TypeError('x.terminated')],
    [new TypeError('terminated is not a function')],
    [new TypeError('fetch failed to please')],
    [new TypeError('fetch failed', { cause: { code: 'UND_ERR_NOT_SUPPORTED' } })],
    [new CircuitOpenError(5)],
    [new QueueOverflowError(5)],
    [{ name: 'BodyTooLargeError' }],
    [{ status: 0, error: new DOMException('', 'AbortError') }],
    [{ status: 0, error: new TypeError("Failed to execute 'fetch' on 'Window': Failed to parse URL") }],
    [{ status: 0, error: new TypeError('x is not a valid URL.') }],
    [{ status: 300, code: 'ERR_BAD_RESPONSE' }],
    [{ status: 200, code: 'NOT_ECONN' }],
  ])('takes %p for lasting', (error) => {
    expect(isTransient(error)).toBe(false);
  });
});
