import { readAnswer } from '../../src/failures/readAnswer';
import { thrower } from '../support/observe';
import { refusalsByStatus, refusalsIn200, throttled, tooLarge } from './bodies';
import { NOW } from './shapes';

const read = (value: unknown) => readAnswer(value, () => NOW);
const refusal = (status: number, statedWait: number) => ({
  status,
  statedWait,
  isRefusal: true,
  isTransient: true,
  mayBeCarriedOut: false,
});

describe('readAnswer', () => {
  describe.each<[string, (status: number, body: unknown, headers?: object) => unknown]>([
    ['a parsed body', (status, body, headers = {}) => ({ status, headers, body })],
    ['data', (status, data, headers = {}) => ({ status, headers, data })],
    ['text', (statusCode, body, headers = {}) => ({ statusCode, headers, body: JSON.stringify(body) })],
  ])('for a response with %s', (_, responseWith) => {
    it.each([...refusalsByStatus, ...refusalsIn200.map((row) => [200, ...row] as const)])(
      'takes a %d with %s for a refusal',
      (status, _, body, wait) => {
        expect(read(responseWith(status, body))).toMatchObject(refusal(status, wait));
      },
    );

    it.each([[{ 'retry-after': '5' }], [{ 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': `${NOW / 1000 + 5}` }]])(
      'takes the wait of a refusing 200 from %j, which on a success means nothing',
      (headers) => {
        expect(read(responseWith(200, throttled, headers))).toMatchObject(refusal(200, 5000));
        expect(read(responseWith(200, { data: 1 }, headers))).toBeUndefined();
      },
    );

    it.each([
      [200, { ...throttled, data: { made: null } }],
      [200, { ...throttled, items: [] }],
      [200, { ...throttled, book: 1 }],
      [200, { ...throttled, errorCount: 1 }],
      [200, { id: 7, error: { code: 'maxlag' } }],
      [200, { errors: [{ type: 'NOT_FOUND' }] }],
      [200, { code: 'maxlag' }],
      [200, [throttled]],
      [204, null],
      [304, null],
      [403, {}],
      [404, {}],
      [501, {}],
      [429, tooLarge(40_000)],
    ])('passes a %d with %j', (status, body) => {
      expect(read(responseWith(status, body))).toBeUndefined();
    });
  });

  it.each(refusalsIn200)('takes %s for a refusal when the body comes alone', (_, body, wait) => {
    expect(read(body)).toMatchObject(refusal(200, wait));
  });

  it('takes a 400 for a refusal whatever else its body holds', () => {
    expect(read({ status: 400, headers: {}, data: { ...throttled, id: 7 } })).toMatchObject(refusal(400, 0));
  });

  it('does not so much as look at the body of a Response', () => {
    const get = jest.fn();
    expect(read(Object.defineProperty(new Response('{}'), 'body', { get }))).toBeUndefined();
    expect(get).not.toHaveBeenCalled();
  });

  it('neither parses nor lists a success that names no error', () => {
    const ownKeys = jest.fn(Reflect.ownKeys);
    const parse = jest.spyOn(JSON, 'parse');
    read({ status: 200, headers: {}, body: '{"id":7}' });
    read(new Proxy({ id: 7 }, { ownKeys }));
    const { calls } = parse.mock;
    parse.mockRestore();
    expect([calls, ownKeys.mock.calls]).toEqual([[], []]);
  });

  it('reads a Response, and leaves its body unread', () => {
    const response = new Response('{}', { status: 429, headers: { 'retry-after': '2' } });
    expect(read(response)).toMatchObject(refusal(429, 2000));
    expect([response.bodyUsed, response.body!.locked]).toEqual([false, false]);
  });

  it.each([
    [{}, undefined],
    [{ config: { method: 'get' } }, 'GET'],
    [{ req: { method: 'POST' } }, 'POST'],
    [{ method: 'PUT' }, 'PUT'],
  ])('gives another transient status, with the method where %j shows it', (fields, method) => {
    const failure = { status: 502, method, isTransient: true, isRefusal: false, mayBeCarriedOut: true };
    expect(read({ status: 502, headers: {}, ...fields })).toMatchObject(failure);
  });

  it('passes any other value, and does not ask the time for it', () => {
    const now = jest.fn();
    const values = [
      ...[undefined, null, 429, JSON.stringify(throttled), [], { status: 429 }, { error: 'No' }],
      ...[new Response('{}'), new Proxy({}, { get: thrower('no') })],
    ];
    expect(values.map((value) => readAnswer(value, now))).toEqual(values.map(() => undefined));
    expect(now).not.toHaveBeenCalled();
  });
});
