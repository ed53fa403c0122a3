import { responseOf } from '../../src/failures/responseOf';
import { thrower } from '../support/observe';

describe('responseOf', () => {
  const headers = { 'retry-after': '1' };

  it('knows a Response', () => {
    const response = new Response(null, { status: 429 });
    expect(responseOf(response)?.status).toBe(429);
    expect(responseOf(response)?.headers).toBe(response.headers);
  });

  it.each([
    ['axios and Octokit', { status: 200, headers, data: 1 }],
    ['got', { statusCode: 200, headers }],
    ['a client with a class for it', Object.assign(new (class Reply {})(), { status: 200, headers, timings: {} })],
    ['a client that gives it no prototype', Object.assign(Object.create(null), { status: 200, headers, timings: {} })],
    ['Angular', { type: 4, status: 200, headers }],
  ])('knows the response of %s', (_, value) => {
    expect(responseOf(value)).toEqual({ status: 200, headers });
  });

  it.each([[new Headers()], [{ get: () => null }], [Object.create(null)]])(
    'knows a plain object with fields of its own by headers that are no JSON: %p',
    (bag) => {
      expect(responseOf({ status: 100, headers: bag, timings: {} })?.headers).toBe(bag);
    },
  );

  it.each([
    [{ status: 429, headers, metadata: {} }],
    [{ status: 429, headers, requestedAt: 0 }],
    [Object.assign(() => {}, { status: 429, headers })],
    [undefined],
    [null],
    [429],
    ['text'],
    [[]],
    [{ status: 429 }],
    [{ status: 429, headers: null }],
    [{ status: 429, headers: 'a: b' }],
    [{ status: 429, headers: ['name', 'price'] }],
    [{ status: '429', headers }],
    [{ status: 99, headers }],
    [{ status: 600, headers }],
    [{ status: 200.5, headers }],
    [{ type: 2, status: 429, headers }],
  ])('takes %j for no response', (value) => {
    expect(responseOf(value)).toBeUndefined();
  });

  it('survives a getter that throws', () => {
    expect(responseOf(new Proxy({}, { get: thrower('no') }))).toBeUndefined();
  });
});
