// Each reader, on the shapes that real clients throw. spec/clients and spec/runtimes make the errors themselves.
import { CircuitOpenError, isTransient, QueueOverflowError, serializeError } from 'rxjs-steady';
import { httpError } from 'rxjs-steady/testing';
import { aborted, coded, errorOf, fetchFailed, read, refused, reset, selfSigned, summaryOf, timedOut } from './shapes';

function reads(family: string, rows: [what: string, error: unknown, summary: string][]) {
  describe(family, () => {
    it.each(rows)('%s', (_, error, summary) => {
      expect(isTransient(error)).toBe(summary.includes('transient'));
      expect(summaryOf(error)).toBe(summary);
    });
  });
}

const each = (values: (string | number)[], make: (value) => unknown, summary: string) =>
  values.map((value): [string, unknown, string] => [String(value), make(value), summary]);

describe('where clients keep the exchange', () => {
  it.each([
    ['fetch', { status: 404 }],
    ['ky', { response: { status: 404 } }],
    ['undici', { statusCode: 404 }],
    ['got', { response: { statusCode: 404 } }],
    ['AWS', { $metadata: { httpStatusCode: 404 } }],
    ['an API whose own status is a word', { status: 'NOT_FOUND', statusCode: 404 }],
    ['ajax, whose response is the body', { status: 404, response: { status: 500 } }],
  ])('the status of %s is found, and serialized', (_, error) => {
    expect([isTransient(error), serializeError(error).status, summaryOf(error)]).toEqual([false, 404, '404']);
  });

  it.each([
    ['this package', { method: 'POST', url: '/a' }],
    ['axios', { config: { method: 'post', url: '/a' }, request: { method: 'GET', url: '/redirected' } }],
    ['ky', { request: { method: 'POST', url: '/a' } }],
    ['got', { request: {}, options: { method: 'POST', url: { href: '/a' } } }],
    ['ofetch', { request: '/a', options: { method: 'POST' } }],
    ['superagent', { response: { req: { method: 'POST', url: '/a' } } }],
    ['one with other things by those names', { method: () => {}, url: 5, config: { method: 'POST', url: '/a' } }],
  ])('the method and URL of %s are found', (_, error) => {
    expect(serializeError(error)).toMatchObject({ method: 'POST', url: '/a' });
    expect(read(error).method).toBe('POST');
  });
});

reads('statuses', [
  ...[408, 425, 500, 502, 503, 504, 599].map((status) => [`${status}`, { status }, `${status} transient`]),
  ...[201, 299, 300, 400, 403, 499, 501, 505, 600].map((status) => [`${status}`, { status }, `${status}`]),
  ['429', { status: 429 }, '429 transient refusal'],
  ['529', { status: 529 }, '529 transient refusal'],
  ['a 503 whose body is not JSON', errorOf('SyntaxError', '', { statusCode: 503 }), '503 transient'],
  ['a 200 whose body is not JSON', errorOf('SyntaxError', '', { statusCode: 200 }), 'lasting'],
  ['a 429 that was left', errorOf('AbortError', '', { status: 429 }), 'cancel'],
]);

reads('names', [
  ...each(['AbortError', 'CanceledError'], errorOf, 'cancel'),
  ...each(['TimeoutError', 'RequestTimeoutError', 'HeadersTimeoutError'], errorOf, 'timeout transient'),
  ...each(['TypeError', 'SyntaxError', 'ReferenceError', 'RangeError', 'URIError'], errorOf, 'lasting'),
  ...each(['ParseError', 'ValidationError', 'BodyTooLargeError', 'ResponseSizeError'], errorOf, 'lasting'),
  ...each(['ZodError', 'SchemaValidationError'], (name) => errorOf(name, '', { issues: [] }), 'lasting'),
  ['NetworkError', errorOf('NetworkError'), 'network transient'],
  ['issues that are no list', { issues: 3 }, 'unknown transient'],
  ['issues with no name', { issues: [] }, 'lasting'],
  ...each(['error', 'AbortError', 0], (value) => value, 'unknown transient'),
]);

const typeError = (message: string) => new TypeError(message);
const deno = (end: string) => new Error(`error sending request for url (http://127.0.0.1:1/): client error ${end}`);

reads('fetch', [
  ...each(
    [
      'Failed to fetch',
      'fetch failed',
      'terminated',
      'Content-Length header of network response exceeds response Body.',
      'error reading a body from connection',
      'unexpected end of file',
      'Gzip compressed stream ended prematurely.',
    ],
    typeError,
    'network transient',
  ),
  ...each(
    ['Network connection lost.', 'Server returned invalid HTTP response: The headers are not valid.'],
    Error,
    'network transient',
  ),
  ['a wording of a TypeError in another error', new Error('Load failed'), 'unknown transient'],
  ["whatwg-fetch's timeout", typeError('Network request timed out'), 'timeout transient'],
  ['a closed port', fetchFailed(refused), 'network transient unsent'],
  ['a closed port at every address', fetchFailed(new AggregateError([refused, refused])), 'network transient unsent'],
  ['a reset', fetchFailed(reset), 'network transient'],
  ['a certificate', fetchFailed(selfSigned), 'network unsent'],
  ['late headers', fetchFailed(errorOf('HeadersTimeoutError', '', { code: 'UND_ERR_X' })), 'network transient'],
  ['a malformed response with no code', fetchFailed(errorOf('HTTPParserError')), 'network transient'],
  ['a redirect loop', fetchFailed(new Error('redirect count exceeded')), 'lasting'],
  ['a cause with no words', fetchFailed({}), 'lasting'],
  ...each(
    ['UND_ERR_INVALID_ARG', 'ERR_INVALID_URL', 'UND_ERR_NOT_SUPPORTED', 'UND_ERR_REQ_CONTENT_LENGTH_MISMATCH'],
    (code) => fetchFailed(coded(code)),
    'lasting',
  ),
  ['a closed port in Deno', fetchFailed(deno('(Connect): tcp connect error')), 'network transient unsent'],
  ['a reset in Deno', fetchFailed(deno('(SendRequest): connection closed')), 'network transient'],
  ['a certificate in Deno', fetchFailed(deno('(Connect): invalid peer certificate: Expired')), 'network unsent'],
  ['a reset in Bun', errorOf('TypeError', 'The socket was closed', { code: 'ECONNRESET' }), 'network transient'],
  ['a redirect in Bun', errorOf('TypeError', '', { code: 'UnexpectedRedirect' }), 'lasting'],
  ["ky's closed port", errorOf('NetworkError', '', { cause: fetchFailed(refused) }), 'network transient unsent'],
  ["ky's redirect loop", errorOf('NetworkError', '', { cause: fetchFailed(new Error()) }), 'lasting'],
  ['a body that failed in new words', errorOf('NetworkError', '', { cause: typeError('new') }), 'network transient'],
]);

reads('sockets', [
  ...each(
    ['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN', 'UND_ERR_CONNECT_TIMEOUT', 'ConnectionRefused', 'FailedToOpenSocket'],
    coded,
    'network transient unsent',
  ),
  ...each(
    ['ECONNRESET', 'ECONNABORTED', 'EPIPE', 'ETIMEDOUT', 'EHOSTUNREACH', 'ENETUNREACH', 'UND_ERR_SOCKET'],
    coded,
    'network transient',
  ),
  ...each(
    ['ConnectionClosed', 'InvalidContentLength', 'InvalidHTTPResponse', 'Malformed_HTTP_Response'],
    coded,
    'network transient',
  ),
  ...each(
    ['CERT_HAS_EXPIRED', 'ERR_TLS_CERT_ALTNAME_INVALID', 'UNABLE_TO_VERIFY_LEAF_SIGNATURE'],
    coded,
    'network unsent',
  ),
  ['a code with no message', { code: 'ECONNRESET' }, 'network transient'],
  ['a timeout while connecting', coded('ETIMEDOUT', '', { syscall: 'connect' }), 'network transient unsent'],
  ["axios's timeout", coded('ECONNABORTED', 'timeout of 50ms exceeded'), 'timeout transient'],
  ["superagent's timeout", coded('ECONNABORTED', 'Timeout of 50ms exceeded'), 'timeout transient'],
  ['a reset that speaks of a timeout', coded('ECONNRESET', 'idle timeout'), 'network transient'],
  ['a cut body', coded('ECONNRESET', '', { response: { statusCode: 200 } }), 'network transient'],
  ['a code that only looks like a certificate', coded('CONCERT_SOLD_OUT'), 'unknown transient'],
  ["a gateway's own closed port", coded('ECONNREFUSED', '', { status: 502 }), '502 transient'],
  ['a code beside a redirect', coded('ECONNREFUSED', '', { status: 300 }), '300'],
]);

const angular = (error: unknown, status = 0) => ({ name: 'HttpErrorResponse', message: 'Http failure', status, error });

reads('Angular and ajax', [
  ['no answer over XMLHttpRequest', angular({ type: 'error' }), 'network transient'],
  ['no answer to ajax', errorOf('AjaxError', '', { status: 0, xhr: {} }), 'network transient'],
  ["a browser's failure", angular(typeError('Failed to fetch')), 'network transient'],
  ['a closed port on a server', angular(fetchFailed(refused)), 'network transient unsent'],
  ['a certificate on a server', angular(fetchFailed(selfSigned)), 'network unsent'],
  ['an abort', angular(aborted), 'cancel'],
  ['a timeout', angular(timedOut), 'timeout transient'],
  ["ajax's timeout", errorOf('AjaxTimeoutError', '', { status: 0 }), 'timeout transient'],
  ['NG02825', angular(coded(-2825, 'NG02825')), 'lasting'],
  ['a mistake', angular(typeError("Failed to construct 'Request'")), 'lasting'],
  ['an open circuit', angular(new CircuitOpenError(5)), 'lasting unsent'],
  ['a full queue', angular(new QueueOverflowError(5)), 'lasting'],
  ['a body that is not JSON', angular({ error: new SyntaxError(), text: '<p>' }, 200), '200'],
]);

const badResponse = (message: string, status?: number) => coded('ERR_BAD_RESPONSE', message, { status });

reads('axios', [
  ['no answer in a browser', coded('ERR_NETWORK'), 'network transient'],
  ['a cut body', badResponse('stream has been aborted', 200), 'network transient'],
  ['a 201 that is rejected', badResponse('Request failed with status code 201', 201), 'lasting'],
  ['a body over its limit', badResponse('maxContentLength size of 5 exceeded'), 'lasting'],
  ['a 502', badResponse('Request failed with status code 502', 502), '502 transient'],
  ...each(
    ['ERR_BAD_OPTION_VALUE', 'ERR_BAD_REQUEST', 'ERR_FR_TOO_MANY_REDIRECTS', 'ERR_INVALID_URL'],
    coded,
    'lasting',
  ),
]);

const gotTimeout = (event: string) => errorOf('TimeoutError', 'Timeout awaiting', { code: 'ETIMEDOUT', event });

reads('got', [
  ['a cancel', errorOf('CancelError'), 'cancel'],
  ['an unknown scheme', coded('ERR_UNSUPPORTED_PROTOCOL'), 'lasting'],
  ...each(['lookup', 'connect', 'secureConnect'], gotTimeout, 'timeout transient unsent'),
  ...each(['request'], gotTimeout, 'timeout transient'),
]);

const fetchError = (type: string) => errorOf('FetchError', '', { type });

reads('node-fetch', [
  ...each(['max-size', 'max-redirect', 'no-redirect', 'invalid-json'], fetchError, 'lasting'),
  ...each(['system'], fetchError, 'unknown transient'),
  ['its types on another error', { type: 'max-size' }, 'unknown transient'],
]);

reads('undici', each(['UND_ERR_RES_EXCEEDED_MAX_SIZE', 'UND_ERR_INVALID_ARG'], coded, 'lasting'));

reads('headers over a limit', [
  ...each(['HPE_HEADER_OVERFLOW', 'UND_ERR_HEADERS_OVERFLOW'], coded, 'lasting'),
  ['in fetch', fetchFailed(coded('UND_ERR_HEADERS_OVERFLOW')), 'lasting'],
]);

reads('superagent', [
  ['an abort', coded('ABORTED', 'Aborted'), 'cancel'],
  ["Google's conflict", coded('ABORTED', 'Too much contention'), 'unknown transient'],
  ['its words with no code', new Error('Aborted'), 'unknown transient'],
  ['a body over its limit', coded('ETOOLARGE'), 'lasting'],
]);

const octokit = (status: number, fields, message = '') =>
  errorOf('HttpError', message, { status, request: {}, ...fields });
const SECONDARY = 'You have exceeded a secondary rate limit.';

reads('Octokit', [
  ['a real 500', octokit(500, { response: {} }), '500 transient'],
  ['a 404 with no response', octokit(404, {}), '404'],
  ['a closed port', octokit(500, { cause: fetchFailed(refused) }), 'network transient unsent'],
  ['a secondary limit', octokit(403, { response: {} }, SECONDARY), '403 transient refusal'],
  ['our own 500', httpError(500), '500 transient'],
  ["another client's 500", { status: 500, request: {} }, '500 transient'],
]);

reads('OpenAI and Anthropic', [
  ['an abort', new Error('Request was aborted.'), 'cancel'],
  ['a timeout', new Error('Request timed out.'), 'timeout transient'],
  ['a closed port', new Error('Connection error.', { cause: fetchFailed(refused) }), 'network transient unsent'],
]);

reads('Stripe', [
  ['a closed port', { type: 'StripeConnectionError', detail: refused }, 'network transient unsent'],
  ['a failure with no detail', { type: 'StripeConnectionError' }, 'network transient'],
  ['a limit sent as 400', { type: 'StripeRateLimitError', statusCode: 400 }, '400 transient refusal'],
]);

const aws = (name: string, fields = {}) => errorOf(name, '', { $metadata: { httpStatusCode: 400 }, ...fields });

reads('AWS', [
  ...each(['ValidationException', 'LimitExceeded'], aws, '400'),
  ...each(
    [
      'ThrottlingException',
      'RequestThrottled',
      'BandwidthLimitExceeded',
      'LimitExceededException',
      'PriorRequestNotComplete',
      'ProvisionedThroughputExceededException',
      'RequestLimitExceeded',
      'SlowDown',
      'TooManyRequestsException',
    ],
    aws,
    '400 transient refusal',
  ),
  ...each(['RequestTimeout', 'RequestTimeoutException', 'TransactionInProgressException'], aws, '400 transient'),
  ['an error marked as throttling', aws('Busy', { $retryable: { throttling: true } }), '400 transient refusal'],
  ['an error marked as retryable', aws('Busy', { $retryable: {} }), '400 transient'],
  ['a 500', aws('InternalError', { $metadata: { httpStatusCode: 500 } }), '500 transient'],
  ['its names on another error', errorOf('SlowDown', '', { status: 400, $metadata: {} }), '400'],
]);

const grpc = (code: number, message = '') => coded(code, message, { metadata: new Map() });

reads('gRPC', [
  ...each([3, 5, 16], grpc, 'lasting'),
  ...each([2, 10, 13], grpc, 'unknown transient'),
  ['a cancel', grpc(1, '1 CANCELLED: Cancelled on client'), 'cancel'],
  ['a server that stops', grpc(1, '1 CANCELLED: Call cancelled'), 'network transient'],
  ['a deadline', grpc(4), 'timeout transient'],
  ['unavailable', grpc(14), 'network transient'],
  ['a closed port', grpc(14, '14 UNAVAILABLE: No connection established. Last error'), 'network transient unsent'],
  ['a limit', grpc(8), 'unknown transient refusal'],
  ['a message over its limit', grpc(8, 'Received message larger than max (101 vs 100)'), 'lasting'],
  ['a number with no metadata', coded(5), 'unknown transient'],
  ['metadata with no number', coded('5', '', { metadata: {} }), 'unknown transient'],
]);

const spent = { error: { code: 'insufficient_quota' } };
const google = (reason: string) => ({ error: { errors: [{ reason }] } });

reads('bodies', [
  ["spent credit in OpenAI's SDK", { status: 429, code: 'insufficient_quota' }, '429'],
  ['in fetchJson', { status: 429, body: spent }, '429'],
  ['in Angular', angular(spent, 429), '429'],
  ['in ky', { data: spent, response: { status: 429 } }, '429'],
  ['in axios', { response: { status: 429, data: spent } }, '429'],
  ['in got, as text', { response: { statusCode: 429, body: JSON.stringify(spent) } }, '429'],
  ['in ajax', { status: 429, response: spent }, '429'],
  ['beside text that is not JSON', { status: 429, code: 'insufficient_quota', body: '<p>' }, '429'],
  ['with another status', { status: 500, body: spent }, '500 transient'],
  ...each(
    ['rateLimitExceeded', 'userRateLimitExceeded'],
    (reason) => ({ status: 403, body: google(reason) }),
    '403 transient refusal',
  ),
  ["Google's other 403", { status: 403, body: google('dailyLimitExceeded') }, '403'],
]);

it("does not read the data that node-fetch's response warns of", () => {
  const data = jest.fn();
  isTransient(Object.create(Object.defineProperty({ status: 429 }, 'data', { get: data })));
  expect(data).not.toHaveBeenCalled();
});

const left = { signal: AbortSignal.abort('left') };
const expired = { signal: AbortSignal.abort(timedOut) };

reads("the call's signal", [
  ['an abort with a string in ofetch', { options: left, cause: 'left' }, 'cancel'],
  ['an abort with null', { options: { signal: AbortSignal.abort(null) } }, 'cancel'],
  ['an abort in Octokit', octokit(500, { request: { request: left }, cause: 'left' }), 'cancel'],
  ['a timeout in axios', errorOf('CanceledError', '', { config: expired }), 'timeout transient'],
  ['a timeout in gaxios', { config: expired, cause: errorOf('AbortError') }, 'timeout transient'],
  ['one that is not aborted', { config: { signal: new AbortController().signal } }, 'unknown transient'],
  ['one aborted after a status', { config: left, status: 300 }, '300'],
  ['one aborted after a reset', { config: left, code: 'ECONNRESET' }, 'network transient'],
]);

reads('this package', [
  ['an open circuit', new CircuitOpenError(5, httpError(503)), 'lasting unsent'],
  ['a full queue', new QueueOverflowError(5), 'lasting'],
  ['an opaque response', httpError(0), 'lasting'],
]);
