import axios from 'axios';
import ky from 'ky';
import { CircuitOpenError, fetchJson, serializeError } from 'rxjs-steady';
import { httpError } from 'rxjs-steady/testing';
import { expectRefusal, failureOf, thrower } from './support/observe';
import { answer, refusedUrl, serve } from './support/server';

const depthOf = (data) => (data.cause ? 1 + depthOf(data.cause) : 0);

describe('serializeError', () => {
  it('finds the method of a request that axios never sent', () => {
    expect(serializeError({ config: { method: 'post' } }).method).toBe('POST');
  });

  it.each([
    [undefined, { name: 'Error', message: 'undefined' }],
    [0, { name: 'Error', message: '0' }],
    [Symbol('s'), { name: 'Error', message: 'Symbol(s)' }],
    ['see /a?token=1', { name: 'Error', message: 'see /a' }],
    [Object.create(null), { name: 'Error', message: '' }],
    [new RangeError('bad'), { name: 'RangeError', message: 'bad' }],
    [
      { status: 0, code: 20, token: 'SECRET' },
      { name: 'Error', message: '', status: 0, code: 20 },
    ],
    [
      { name: 5, message: {}, status: '404', code: NaN, url: {}, errors: 'x' },
      { name: 'Error', message: '' },
    ],
    [new Error('a', { cause: null }), { name: 'Error', message: 'a', cause: { name: 'Error', message: 'null' } }],
  ])('turns %p into plain data', (error, data) => {
    expect(serializeError(error)).toStrictEqual(data);
  });

  it('follows cause and errors, also to the same error twice', () => {
    const cause = httpError(503);
    const data = { name: 'HttpError', message: 'GET / failed with status 503', status: 503, method: 'GET', url: '/' };
    expect(serializeError(new AggregateError([new CircuitOpenError(5, cause), cause], 'two'))).toStrictEqual({
      name: 'AggregateError',
      message: 'two',
      errors: [{ name: 'CircuitOpenError', message: 'The circuit is open', cause: data }, data],
    });
  });

  it('adds stacks, redacted, only when asked', () => {
    const { stack, cause } = serializeError(new Error('at /a?token=SECRET', { cause: new Error('b') }), {
      stack: true,
    });
    expect([stack, cause.stack]).toEqual([
      expect.stringMatching(/^Error: at \/a\n +at /),
      expect.stringMatching(/^Error: b/),
    ]);
  });

  it('stops at a cycle', () => {
    const error = new AggregateError([], 'loop');
    error.cause = error;
    error.errors.push(error);
    expect(serializeError(error)).toStrictEqual({ name: 'AggregateError', message: 'loop', errors: [] });
  });

  it('is bounded in depth, in count and in length', () => {
    const endless = () => ({
      get cause() {
        return endless();
      },
    });
    expect(depthOf(serializeError(endless()))).toBe(5);
    expect(serializeError({ errors: Array(2 ** 30) }).errors.length).toBe(9999);
    expect(serializeError('x'.repeat(16_384)).message.length).toBe(16_384);
    expect(serializeError(`start //ann:${'S'.repeat(20_000)}@host`).message).toBe('start …');
    expect(serializeError(`//a ${'x'.repeat(20_000)}`).message).toBe(`//a ${'x'.repeat(16_380)}…`);
    expect(serializeError(`//ann:${'S'.repeat(20_000)}@host`).message).toBe('…');
    expect(serializeError({ url: 'x'.repeat(20_000) }).url.length).toBe(16_384);
  });

  it('survives getters and proxies that throw', () => {
    const { proxy, revoke } = Proxy.revocable([], {});
    revoke();
    const error = Object.defineProperty({ name: 'Odd', cause: proxy, errors: proxy }, 'message', {
      get: thrower('no'),
    });
    expect(serializeError(error)).toStrictEqual({ name: 'Odd', message: '', cause: { name: 'Error', message: '' } });
  });

  it('can be passed to map, and refuses bad options', () => {
    expect(['a', 'b'].map(serializeError).map(({ message }) => message)).toEqual(['a', 'b']);
    expectRefusal(() => serializeError('', true), TypeError, 'serializeError: options must be an object, but got true');
    expectRefusal(
      () => serializeError('', { stack: 1 }),
      TypeError,
      'serializeError: stack must be true or false, but got 1',
    );
  });
});

describe('redaction', () => {
  it.each([
    ['GET https://ann:pw@api.test/a?token=1#x failed', 'GET https://api.test/a failed'],
    ['at https://token@api.test/a', 'at https://api.test/a'],
    ['from http://ann:p/w?d@api.test/a', 'from http://api.test/a'],
    ['from http://ann:p@w@api.test/a', 'from http://api.test/a'],
    ['from http://:pw@api.test/a', 'from http://api.test/a'],
    ['see https://ann:pa?ssword@books.test/1', 'see https://books.test/1'],
    ['see #a/b', 'see #a/b'],
    ['see ?token=abc', 'see '],
    ['for /api/a?token=1: 404 Not Found', 'for /api/a: 404 Not Found'],
    ['("/a?secret").', '("/a").'],
    ['for chapters?token=1 and /cb#access_token=1', 'for chapters and /cb'],
    ['Headers.append: "Bearer a\nb" is an invalid header value.', 'Headers.append: … is an invalid header value.'],
    ['Unexpected token, "token=1" is not valid JSON', 'Unexpected token, … is not valid JSON'],
    ['Unexpected token, ..."a\n"b"... is not valid JSON', 'Unexpected token, ...… is not valid JSON'],
    ['Failed to parse URL from /a?q=red shoes\nat x', 'Failed to parse URL from /a\nat x'],
    [
      'a URL that includes credentials: http://ann:my pw@api.test/a',
      'a URL that includes credentials: http://api.test/a',
    ],
    ['/a?q=red shoes&my-token=1 is not a valid URL', '/a shoes is not a valid URL'],
    ['http://ann@mail.test:p#w@x@api.test/a', 'http://api.test/a'],
    ['http://ann:p/w@x@api.test/a', 'http://api.test/a'],
    ['http://ann:pw@api.test/a?to=a@b.test&token=1', 'http://api.test/a'],
    ['http://api.test:undefined/a?to=a@b.test&token=1', 'http://api.test:undefined/a'],
    ['["http://a:b@x.test/","http://c:d@y.test/"]', '["http://x.test/","http://y.test/"]'],
    ['Window.fetch: key: a\nb is an invalid header value.', 'Window.fetch: … is an invalid header value.'],
    [
      'No: Headers constructor: a\nb is an invalid header value',
      'No: Headers constructor: … is an invalid header value',
    ],
    ['a\nb is not a legal HTTP header value', '… is not a legal HTTP header value'],
    ['Invalid header value: "a\nb"\n    at f', 'Invalid header value: …\n    at f'],
    ["Header 'Key' has invalid value: 'a\nb'", "Header 'Key' has invalid value: …"],
    ['JSON Parse error: Unexpected identifier "token"\nf', 'JSON Parse error: Unexpected identifier …\nf'],
    ['failed at /a?time=12:30:45', 'failed at /a'],
    ['sent Bearer abc.DEF-123_x= to it', 'sent Bearer to it'],
  ])('turns %p into %p', (message, expected) => {
    expect(serializeError(new Error(message)).message).toBe(expected);
  });

  it.each([
    'http://localhost:8080/@ann/x and https://cdn.test/rxjs@7/a and http://[::1]:80/@ann',
    'why? a/b? x=a?.b/c?.d #3 a=b?c:d',
    'mail ann@example.test about the Bearer token',
  ])('leaves %p alone', (message) => {
    expect(serializeError(new Error(message)).message).toBe(message);
  });

  it.each([
    ['    at load (http://app.test/main.js?v=SECRET:10:25)', '    at load (http://app.test/main.js:10:25)'],
    ['    at file:///main.mjs?v=SECRET#x:10:25', '    at file:///main.mjs:10:25'],
    ['    at eval (eval at f (/a.js?v=SECRET:1:2), x:3:4)', '    at eval (eval at f (/a.js:1:2), x:3:4)'],
    ['async*load@https://app.test/main.js?v=SECRET:10:25', 'async*load@https://app.test/main.js:10:25'],
  ])('keeps the line and column of the frame %p', (frame, expected) => {
    const { stack } = serializeError({ stack: `Error: /a?t=1:2:3\n${frame}\n${frame}` }, { stack: true });
    expect(stack).toBe(`Error: /a\n${expected}\n${expected}`);
  });

  it('finds a query with spaces in it by the URL that the error carries', () => {
    const url = '/a?q=two words&token=SECRET\nmore';
    expect(serializeError({ url, message: `Http failure response for ${url}: 500` })).toMatchObject({
      url: '/a',
      message: 'Http failure response for /a: 500',
    });
  });
});

describe('real errors', () => {
  const headers = { authorization: 'SECRET' };

  it.each([
    ['axios', (url) => axios.get(url, { headers, proxy: false }).catch((error) => error)],
    ['ky', (url) => ky(url, { headers, retry: 0 }).catch((error) => error)],
    ['fetchJson', (url) => failureOf(fetchJson(url, { headers }))],
  ])('of %s keep status, method and URL, and leak nothing', async (_, errorOf) => {
    const { url } = await serve(answer(503, 'SECRET', { 'set-cookie': 'SECRET' }));
    const data = serializeError(await errorOf(`${url}a?token=SECRET`), { stack: true });
    expect(data).toMatchObject({ status: 503, method: 'GET', url: `${url}a` });
    expect(JSON.stringify(data)).not.toMatch(/SECRET/);
  });

  it('of a body that is not JSON quote none of it', async () => {
    const error = await failureOf(fetchJson((await serve(answer(200, 'token=SECRET'))).url));
    expect(error.cause.message).toMatch(/SECRET/);
    expect(JSON.stringify(error)).not.toMatch(/SECRET/);
  });

  it('keep the code of a refused connection', async () => {
    const error = await failureOf(fetchJson(await refusedUrl()));
    expect(error.toJSON()).toMatchObject({ name: 'NetworkError', cause: { cause: { code: 'ECONNREFUSED' } } });
  });

  it.each([
    ['a password', (url) => [url.replace('//', '//ann:SECRET@')]],
    ['a relative URL', () => ['/a?q=red shoes SECRET']],
    ['a bad header', (url) => [url, { headers: { authorization: 'SECRET\nSECRET' } }]],
  ])('of fetch leak nothing when it quotes %s', async (_, args) => {
    const error = await failureOf(fetchJson(...args((await serve(answer(200))).url)));
    expect(error.message).toMatch(/SECRET/);
    expect(JSON.stringify(serializeError(error, { stack: true }))).not.toMatch(/SECRET/);
  });
});
