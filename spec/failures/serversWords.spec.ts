import { thrower } from '../support/observe';
import { refusalsByStatus, refusalsIn200, SECONDARY, throttled, tooLarge } from './bodies';
import { coded, errorOf, fetchFailed, read, refused, summaryOf } from './shapes';

const verdictOn = (error: unknown) => `${summaryOf(error)} ${read(error).statedWait}`;

describe.each<[string, (status: number, body: unknown, headers?: object) => unknown]>([
  ['fetchJson', (status, body, headers) => ({ status, body, headers })],
  ['axios', (status, data, headers) => ({ response: { status, data, headers } })],
  ['got', (statusCode, body, headers) => ({ response: { statusCode, body: JSON.stringify(body), headers } })],
  ['Angular', (status, error, headers) => ({ status, error, headers })],
  ['ajax', (status, response, headers) => ({ status, response, headers })],
  ["HubSpot's SDK", (code, body, headers = {}) => coded(code, '', { body, headers })],
  ["Gemini's SDK", (status, body, headers) => errorOf('ApiError', JSON.stringify(body), { status, headers })],
  [
    'an SDK with longer names',
    (statusCode, body, responseHeaders) => ({ statusCode, responseBody: JSON.stringify(body), responseHeaders }),
  ],
])('through %s', (_, errorWith) => {
  it.each([...refusalsByStatus, ...refusalsIn200.map((row) => [200, ...row] as const)])(
    'a %d with %s is a refusal',
    (status, _, body, wait) => {
      expect(verdictOn(errorWith(status, body))).toBe(`${status} transient refusal ${wait}`);
    },
  );

  it.each([
    [429, tooLarge(30_001), '429 0'],
    [429, tooLarge(30_000), '429 transient refusal 0'],
    [400, { error: { code: 4, message: 'The limit must be a number' } }, '400 0'],
    [400, { error: { code: 190, type: 'OAuthException' } }, '400 0'],
    [403, [{ errorCode: 'INSUFFICIENT_ACCESS' }], '403 0'],
    [200, { ...throttled, data: { made: 1 } }, '200 0'],
    [502, { message: SECONDARY }, '502 transient 0'],
    [500, { error: { details: [{ retryDelay: '2s' }] } }, '500 transient 2000'],
    [503, { error: { details: [{ retryDelay: '2s' }] } }, '503 transient refusal 2000'],
    [429, { retry_after: -1 }, '429 transient refusal 0'],
  ])('a %d with %j is %s', (status, body, verdict) => {
    expect(verdictOn(errorWith(status, body))).toBe(verdict);
  });

  it.each([
    [{ 'retry-after': '5' }, 5000],
    [{ 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '9' }, 9000],
    [{ 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '0' }, 60_000],
    [{ 'x-ratelimit-remaining': '7', 'x-ratelimit-reset': '9' }, 60_000],
  ])("GitHub's secondary limit with %j waits %d ms", (headers, wait) => {
    expect(read(errorWith(403, { message: SECONDARY }, headers)).statedWait).toBe(wait);
  });
});

describe('a word of the table', () => {
  it.each<[string | number, number, (word) => object]>([
    ['RATE_LIMITED', 400, (type) => ({ errors: [{ type }] })],
    ['THROTTLED', 400, (code) => ({ errors: [{ extensions: { code } }] })],
    ['maxlag', 400, (code) => ({ error: { code } })],
    ['REQUEST_LIMIT_EXCEEDED', 403, (errorCode) => [{ errorCode }]],
    [17, 400, (code) => ({ error: { code, type: 'OAuthException' } })],
    ['OAuthException', 400, (type) => ({ error: { code: 17, type } })],
    ['userRateLimitExceeded', 403, (reason) => ({ error: { errors: [{ reason }] } })],
    ['insufficient_quota', 429, (code) => ({ error: { code } })],
    ['ratelimited', 400, (error) => ({ ok: false, error })],
    ['false', 400, (ok) => ({ ok, error: 'ratelimited' })],
    ['fatal_error', 400, (error) => ({ ok: false, error })],
    ['false', 400, (ok) => ({ ok, error: 'fatal_error' })],
    ['2.25s', 429, (retryDelay) => ({ error: { details: [{ retryDelay }] } })],
  ])('counts only when it is the whole field: %s', (word, status, bodyWith) => {
    const [whole, ...parts] = [word, `x${word}`, `${word}x`].map((field) =>
      verdictOn({ status, body: bodyWith(field) }),
    );
    const plain = verdictOn({ status });
    expect(whole).not.toBe(plain);
    expect(parts).toEqual([plain, plain]);
  });

  it('does not count where a message quotes it from the request', () => {
    const message = 'Validation failed: {"title":"What is a secondary rate limit?"}';
    expect(verdictOn({ status: 422, body: { message } })).toBe('422 0');
  });
});

describe('a body', () => {
  const refusal = { errorCode: 'REQUEST_LIMIT_EXCEEDED' };
  const isRefusal = (body: unknown) => read({ status: 403, body }).isRefusal;

  it('is parsed up to 64 KiB, with any space before it', () => {
    const padded = (length: number) => JSON.stringify(refusal).padStart(length);
    expect([65_536, 65_537].map(padded).map(isRefusal)).toEqual([true, false]);
  });

  it('is not parsed unless it begins as an object or a list does', () => {
    expect(isRefusal(JSON.stringify('{'))).toBe(false);
    const parse = jest.spyOn(JSON, 'parse');
    isRefusal('Denied: {}');
    const { calls } = parse.mock;
    parse.mockRestore();
    expect(calls).toEqual([]);
  });

  it('is read only at the start of a long list or text', () => {
    const others = (count: number) => Array(count).fill({});
    const late = `${'x'.repeat(1000)} rate limit`;
    expect(isRefusal([...others(3), refusal])).toBe(true);
    expect(isRefusal([...others(100), refusal])).toBe(false);
    expect(isRefusal({ error: { code: 4, message: late } })).toBe(false);
    expect(isRefusal({ errors: [{ type: Array(16).fill('OTHER') }, { type: 'RATE_LIMITED' }] })).toBe(false);
  });

  it.each([
    ['that was cut', { name: 'NetworkError', code: 'ECONNRESET', status: 200, body: refusal }, 'network transient'],
    ['of an AggregateError', Object.assign(new AggregateError([refused]), refusal), 'network transient unsent'],
    ['of a 300 that was cut', { name: 'TimeoutError', status: 300, body: refusal }, '300 transient refusal'],
  ])('%s', (_, error, summary) => {
    expect(summaryOf(error)).toBe(summary);
  });
});

describe('headers', () => {
  it('with a suffix are found in an XMLHttpRequest', () => {
    const xhr = { getAllResponseHeaders: () => 'age: 0\r\nretry-after-short: 2\r\n', getResponseHeader: () => '2' };
    expect(read({ status: 429, xhr }).statedWait).toBe(2000);
  });

  it('that an XMLHttpRequest does not have are not asked for', () => {
    const getResponseHeader = jest.fn(() => '2');
    for (const listed of ['', 'vary: retry-after\r\n']) {
      const xhr = { getAllResponseHeaders: () => listed, getResponseHeader };
      expect(verdictOn({ status: 429, xhr })).toBe('429 transient refusal 0');
    }
    expect(getResponseHeader).not.toHaveBeenCalled();
  });

  it.each([
    [429, { 'x-retry-after-short': '1' }, '429 transient refusal 0'],
    [429, { 'retry-after-msgs': '1' }, '429 transient refusal 1000'],
    [
      429,
      { 'x-ratelimit-remaining-input-tokens': '0', 'x-ratelimit-reset-input-tokens': '3' },
      '429 transient refusal 0',
    ],
    [
      429,
      { 'x-ratelimit-remaining-requests-day': '0', 'x-ratelimit-reset-requests-day': '3' },
      '429 transient refusal 3000',
    ],
    [
      429,
      { 'x-ratelimit-remaining-day-requests': '0', 'x-ratelimit-reset-day-requests': '3' },
      '429 transient refusal 3000',
    ],
    [418, { 'retry-after': '120' }, '418 transient refusal 120000'],
    [418, {}, '418 0'],
    [429, { 'Retry-After-short': '1', 'Retry-After-long': '30' }, '429 transient refusal 30000'],
    [429, { 'x-ratelimit-remaining-short': '0', 'x-ratelimit-reset-short': '3' }, '429 transient refusal 3000'],
    [429, { 'retry-after': '2, 2' }, '429 transient refusal 2000'],
    [429, { 'retry-after': ['3', '2'] }, '429 transient refusal 3000'],
    [429, { 'retry-after-ms': '20, 20' }, '429 transient refusal 20'],
    [429, { 'retry-after': Array(2).fill('Fri, 06 Nov 2026 08:49:37 GMT').join(', ') }, '429 transient refusal 7000'],
    [
      429,
      { date: Array(2).fill('Fri, 06 Nov 2026 08:49:35 GMT'), 'retry-after': 'Fri, 06 Nov 2026 08:49:37 GMT' },
      '429 transient refusal 2000',
    ],
  ])('a %d with %j is %s', (status, headers, verdict) => {
    expect(verdictOn({ status, headers })).toBe(verdict);
  });
});

describe('facts that an error keeps elsewhere', () => {
  const graphql = (body) => errorOf('GraphqlResponseError', '', { headers: {}, response: body, ...body });
  const slack = (error: string) => coded('slack_webapi_platform_error', '', { data: { ok: false, error } });

  it.each([
    ['a status in error_code', { ok: false, error_code: 403 }, '403 0'],
    [
      'a wait in parameters',
      { response: { error_code: 429, parameters: { retry_after: 2 } } },
      '429 transient refusal 2000',
    ],
    ['a status in status_code', { status_code: 404 }, '404 0'],
    ['a status in httpStatus', { httpStatus: 404 }, '404 0'],
    ['a status in httpStatusCode', { httpStatusCode: 404 }, '404 0'],
    ['a status in code, beside headers', coded(404, '', { headers: {} }), '404 0'],
    ['a status in code, beside a response', coded(404, '', { response: {} }), '404 0'],
    ['a status in code, beside a body', coded(404, '', { body: 'No' }), '404 0'],
    ["an API's own number below 200", { error_code: 190 }, 'unknown transient 0'],
    ['a limit in a code in camel case', coded('rateLimitExceeded'), 'unknown transient refusal 0'],
    ['a limit in a type that is no word', { type: ['rate_limited'] }, 'unknown transient 0'],
    ['errors beside data, with no headers', { data: null, errors: [{ message: 'No' }] }, 'lasting 0'],
    ['a code that nothing shows to be of HTTP', coded(550), 'unknown transient 0'],
    ['a code that is no status', coded(11_000, '', { body: {} }), 'unknown transient 0'],
    ['seconds', coded('slack_webapi_rate_limited_error', '', { retryAfter: 2 }), 'unknown transient refusal 2000'],
    [
      'ms',
      errorOf('RateLimitError[/channels]', '', { retryAfter: 2050, timeToReset: 49 }),
      'unknown transient refusal 2050',
    ],
    ['ms by name', errorOf('RateLimitedError', '', { retryAfterMs: 70 }), 'unknown transient refusal 70'],
    ['a name that only mentions a limit', errorOf('RateLimiterConfigError'), 'unknown transient 0'],
    ["a gateway's word of a limit", coded('rate_limited', '', { status: 502 }), '502 transient 0'],
    [
      'a wrapper that repeats a refusal',
      new Error(SECONDARY, { cause: { status: 403, headers: { 'retry-after': '2' } } }),
      '403 transient refusal 2000',
    ],
    ['a cause in error', errorOf('HttpError', '', { error: refused }), 'network transient unsent 0'],
    ['a cause in original', coded('request_error', '', { original: refused }), 'network transient unsent 0'],
    ['a cause in networkError', { graphQLErrors: [], networkError: { statusCode: 404 } }, '404 0'],
    ['a mutation with data and an error', graphql({ data: { a: 1 }, errors: [{ type: 'FORBIDDEN' }] }), 'lasting 0'],
    ['a mutation with data and a limit', graphql({ data: { a: 1 }, errors: [{ type: 'RATE_LIMITED' }] }), 'lasting 0'],
    ['a query with a mistake', graphql({ errors: [{ message: 'No such field' }] }), 'lasting 0'],
    ['a query that is refused', graphql({ errors: [{ type: 'RATE_LIMITED' }] }), 'unknown transient refusal 0'],
    ['graphQLErrors', { graphQLErrors: [{ message: 'No' }] }, 'lasting 0'],
    ['graphQLErrors that refuse', { graphQLErrors: throttled.errors }, 'unknown transient refusal 0'],
    ['a list of errors that no server sent', { errors: [new Error()] }, 'unknown transient 0'],
    ['a 200 that is not ok', slack('channel_not_found'), 'lasting 0'],
    ['a 200 that is not ok for now', slack('service_unavailable'), 'unknown transient 0'],
  ])('%s', (_, error, verdict) => {
    expect(verdictOn(error)).toBe(verdict);
  });

  it('are read in bounded time from a body that is huge, holds itself, or throws', () => {
    const errors = Array(1e6);
    errors.fill({ errors, extensions: errors, message: 'Request too large '.repeat(1e5) });
    const bodies = [{ errors }, errors, `{"a":"${'a'.repeat(1e7)}"}`, new Proxy({}, { get: thrower('no') })];
    expect(bodies.map((body) => summaryOf({ status: 403, body }))).toEqual(bodies.map(() => '403'));
  });
});

describe('a secure connection', () => {
  const openSsl = (words: string) => coded('EPROTO', `write EPROTO 80:error:0A00010B:SSL routines:ssl3:${words}:`);

  it.each([
    [fetchFailed(coded('ERR_SSL_WRONG_VERSION_NUMBER'))],
    [coded('ERR_SSL_PACKET_LENGTH_TOO_LONG')],
    [coded('ERR_SSL_TLSV1_ALERT_PROTOCOL_VERSION')],
    [coded('ERR_SSL_TLSV13_ALERT_CERTIFICATE_REQUIRED')],
    [coded('ERR_SSL_UNSAFE_LEGACY_RENEGOTIATION_DISABLED')],
    [errorOf('TypeError', 'EPROTO: The TLS handshake failed. Does the server speak TLS on this port?')],
    [fetchFailed(new Error('error sending request for url (a): client error (Connect): received corrupt message'))],
    [openSsl('wrong version number')],
    [openSsl('sslv3 alert handshake failure')],
    [openSsl('unsupported protocol')],
  ])('that cannot be agreed is lasting: %p', (error) => {
    expect(summaryOf(error)).toBe('network unsent');
  });

  it.each([
    [coded('ERR_SSL_DECRYPTION_FAILED_OR_BAD_RECORD_MAC')],
    [openSsl('tlsv1 alert internal error')],
    [new Error('wrong version number')],
    [openSsl(`internal error ${'.'.repeat(2000)} protocol`)],
  ])('that may only be disturbed is transient: %p', (error) => {
    expect(read(error)).toMatchObject({ isTransient: true, mayBeCarriedOut: true });
  });
});
