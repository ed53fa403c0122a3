import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { lastValueFrom } from 'rxjs';
import { fetchAs, fetchJson, isTransient, NetworkError, ParseError } from 'rxjs-steady';
import { z } from 'zod';
import { expectRefusal, failureOf, thrower } from '../support/observe';
import { answer, serve } from '../support/server';
import { SOURCES } from './sources';

const load = async (handler, init?) => lastValueFrom(fetchJson((await serve(handler)).url, init));
const fail = async (handler, init?) => failureOf(fetchJson((await serve(handler)).url, init));

/** A body with no length and no chunks, whose end is the end of the connection. */
const untilClosed =
  (body, headers = ['Connection: close'], status = 200) =>
  ({ socket }) => {
    socket.write([`HTTP/1.1 ${status} OK`, ...headers, '', ''].join('\r\n'));
    socket.end(body);
  };

describe.each(['\r\n', ' ', '\ufeff\t\n'])('a body of only the white space %j', (blank) => {
  it('is null, as an empty one is', async () => {
    const parse = jest.fn();
    expect([await load(answer(200, blank)), await load(answer(200, blank), { parse })]).toEqual([null, null]);
    expect(parse).not.toHaveBeenCalled();
  });

  it('is null with no length too', async () => expect(await load(untilClosed(blank))).toBeNull());

  it('is null in an HttpError', async () => expect((await fail(answer(500, blank))).body).toBeNull());
});

describe('a cut that fetch takes for the end', () => {
  const list = Array.from({ length: 2000 }, (_, index) => `é${index}`);
  const gzip = ['Connection: close', 'Content-Encoding: gzip'];

  describe.each([
    ['gzip', gzipSync],
    ['deflate', deflateSync],
    ['br', brotliCompressSync],
    ['identity', Buffer.from],
  ])('in %s', (encoding, compress) => {
    const bytes = compress(JSON.stringify(list));
    const send = (length) =>
      untilClosed(bytes.subarray(0, length), ['Connection: close', `Content-Encoding: ${encoding}`]);

    it.each([3, 10, bytes.length >> 1])('after %d bytes is a NetworkError', async (length) => {
      const error = await fail(send(length));
      expect(error).toBeInstanceOf(NetworkError);
      expect(isTransient(error)).toBe(true);
    });

    it('is not suspected of a whole body', async () => expect(await load(send(Infinity))).toEqual(list));
  });

  it('is found at every byte', async () => {
    const bytes = Buffer.from('\ufeff)]}\',\r\n {"a\\u00e9\\n€":[true,false,null,-1.5e+3,{},[]]}');
    for (let length = 1; length < bytes.length; length++) {
      expect([length, (await fail(untilClosed(bytes.subarray(0, length)))).name]).toEqual([length, 'NetworkError']);
    }
  });

  it.each([
    ['a write', untilClosed('', gzip), { method: 'POST' }],
    ['a GET that is not told of the close', untilClosed('', ['Content-Encoding: gzip'])],
    ['a body for parse', untilClosed('[1'), { parse: JSON.parse }],
    ['a body that begins with white space', untilClosed(' [1')],
    ['an empty body for parse', untilClosed('', gzip), { parse: JSON.parse }],
  ])('is found in %s', async (_, handler, init = {}) => {
    expect(await fail(handler, init)).toBeInstanceOf(NetworkError);
  });

  it.each([
    ['an empty body that is not compressed', untilClosed('')],
    ['a 204', untilClosed('', gzip, 204)],
    ['a 205', untilClosed('', gzip, 205)],
    ['a HEAD', untilClosed('', gzip), { method: 'HEAD' }],
    ['a length of 0', untilClosed('', [...gzip, 'Content-Length: 0'])],
    ['empty gzip in chunks', answer(200, gzipSync(''), { 'content-encoding': 'gzip' })],
    ['a write as HTTP/2 answers it', untilClosed(gzipSync(''), ['Content-Encoding: gzip']), { method: 'POST' }],
  ])('is not suspected of %s', async (_, handler, init = {}) => expect(await load(handler, init)).toBeNull());

  it.each([
    ['a page', untilClosed('<html>')],
    ['a mistake before the end', untilClosed('[1,,')],
    ['a bad byte', untilClosed(Buffer.from([0x22, 0xff, 0x61]))],
    ['half of the JSON, with its length', answer(200, '[1', { 'content-length': 2 })],
    ['half of the JSON, in chunks', answer(200, '[1')],
    ["a mock's half", answer(200), { fetch: async () => new Response('[1') }],
  ])('leaves %s a ParseError', async (_, handler, init = {}) =>
    expect(await fail(handler, init)).toBeInstanceOf(ParseError),
  );
});

describe('the guard line', () => {
  it.each([")]}',\n", ")]}'\n", ")]}',\r\n", "\ufeff)]}',\n"])('%j is dropped', async (guard) => {
    expect(await load(answer(200, `${guard}[1]`))).toEqual([1]);
    expect(await load(answer(200, `${guard}[1]`), { parse: String })).toBe('[1]');
    expect(await load(answer(200, guard))).toBeNull();
    expect((await fail(answer(400, `${guard}[1]`))).body).toEqual([1]);
  });

  it('is left in the text for parse if it comes later', async () =>
    expect(await load(answer(200, "a)]}'\n"), { parse: String })).toBe("a)]}'\n"));

  it('counts only at the start', async () =>
    expect(await fail(answer(200, "12345)]}'\n1"))).toBeInstanceOf(ParseError));
});

describe('the message for a body that is not JSON', () => {
  const problemOf = async (body, headers?) => (await fail(answer(200, body, headers))).message.split(' that ')[1];

  it.each([
    ['{\n  "secret": 1,\n}', 'a trailing comma at line 2, column 14'],
    ['[1,\r\n2,\r3, ]', 'a trailing comma at line 3, column 2'],
    [")]}',\n[1,]", 'a trailing comma at line 2, column 3'],
    ['// secret\n1', 'a comment at line 1, column 1'],
    ["{'a':1}", 'expected a name in double quotes at line 1, column 2'],
    ['{"a" 1}', 'expected a colon at line 1, column 6'],
    ['[1"a"]', 'expected a comma or a closing bracket at line 1, column 3'],
    ['[1:2]', 'expected a comma or a closing bracket at line 1, column 3'],
    ['[123,]', 'a trailing comma at line 1, column 5'],
    ['{"a":}', 'expected a value at line 1, column 6'],
    ['[NaN]', 'a non-finite number at line 1, column 2'],
    ['[Infinity]', 'a non-finite number at line 1, column 2'],
    ['[-Infinity]', 'a non-finite number at line 1, column 2'],
    ['[NaNs]', 'expected a value at line 1, column 2'],
    ['[aNaN]', 'expected a value at line 1, column 2'],
    ['```json\n1\n```', 'a Markdown fence or backtick at line 1, column 1'],
    ['[tru]', 'expected a value at line 1, column 2'],
    ['[01', 'expected a value at line 1, column 2'],
    ['[1 2', 'expected a comma or a closing bracket at line 1, column 4'],
    ['[1}', 'expected a comma or a closing bracket at line 1, column 3'],
    ['{}\n{}', 'expected the end at line 2, column 1'],
    ['1 <b>', 'expected the end at line 1, column 3'],
    ['["a\nb"]', 'a line break or control character in a string at line 1, column 4'],
    ['"C:\\dir"', 'a bad escape at line 1, column 4'],
    ['"\\u12"', 'a bad escape at line 1, column 2'],
    ['{"a":[1', 'an early end at line 1, column 8'],
  ])('%j: %s', async (body, problem) => expect(await problemOf(body)).toBe(`is not JSON: ${problem}`));

  it('gives no place in markup', async () => expect(await problemOf('\n <html>')).toBe('is not JSON'));

  it('suspects UTF-16 where it fails to decode, unless it is declared', async () => {
    const bytes = Buffer.from('"é"', 'utf16le');
    const problem = 'cannot be decoded as UTF-8; it may be UTF-16 with no byte-order mark or charset';
    expect(await problemOf(bytes)).toBe(problem);
    expect(await problemOf(Buffer.from(bytes).swap16())).toBe(problem);
    const declared = { 'content-type': 'text/plain; charset=UTF-16' };
    expect(await problemOf(bytes.subarray(0, 5), declared)).toBe('cannot be decoded as UTF-16LE');
  });
});

describe('parse', () => {
  it.each([BigInt, async (text) => BigInt(text)])('takes the place of JSON.parse, before the schema', async (parse) => {
    const body = answer(200, '9007199254740993');
    expect(String(await load(body, { parse, schema: z.bigint() }))).toBe('9007199254740993');
  });

  it('is not called for an empty body, and does not reach fetch', async () => {
    const [parse, spy] = [jest.fn(), jest.fn(fetch)];
    expect(await load(answer(204), { parse, fetch: spy })).toBeNull();
    expect([parse.mock.calls, Object.keys(spy.mock.calls[0][1])]).toEqual([[], ['signal']]);
  });

  it.each([thrower('no'), () => Promise.reject('no')])('fails as a ParseError', async (parse) => {
    const error = await fail(answer(200, '1'), { parse });
    expect(error).toMatchObject({ name: 'ParseError', cause: 'no' });
    expect(error.message).toBe(`GET ${error.url} sent a body (no content type) that parse refused`);
  });

  it('is not taken for a cut when it refuses whole JSON of no stated length', async () => {
    expect(await fail(untilClosed('[1]'), { parse: thrower('no') })).toBeInstanceOf(ParseError);
  });

  it('must be a function', () => {
    expectRefusal(
      () => fetchJson('/', { parse: JSON }),
      TypeError,
      'fetchJson: parse must be a function, but got [object JSON]',
    );
  });
});

describe('a mock of fetch', () => {
  const json = async () => 1;

  it.each([
    [{ ok: true, status: 200, json }, 'has no body or arrayBuffer'],
    [{ ok: true, arrayBuffer: json }, 'has no headers'],
    [{ ok: false, status: 404, headers: {}, json }, 'has no headers'],
    [{ status: 200, json }, 'has no ok'],
    [undefined, 'has no ok'],
  ])('that gives %p is told what is missing', async (response, problem) => {
    const error = await failureOf(fetchJson('/', { fetch: async () => response }));
    expect(error).toBeInstanceOf(TypeError);
    expect(error.message).toBe(
      `fetchJson: fetch must give a new Response for each request, but what it gave ${problem}`,
    );
  });

  it('that gives one Response twice is told so', async () => {
    const [good, bad] = [new Response('1'), new Response('1', { status: 404 })];
    const source = fetchJson('/', { fetch: async () => good });
    await lastValueFrom(source);
    expect((await failureOf(source)).message).toMatch(/what it gave has been read already$/);
    await bad.text();
    expect(await failureOf(fetchJson('/', { fetch: async () => bad }))).toMatchObject({ status: 404, body: null });
  });

  it('needs no more than read uses', async () => {
    expect(await lastValueFrom(fetchAs('/', (r) => r.json(), { fetch: async () => ({ ok: true, json }) }))).toBe(1);
  });
});

describe.each(SOURCES)('%s', (_, request) => {
  const failWith = (error) => failureOf(request('/', { fetch: () => Promise.reject(error) }));

  it.each([
    ['opaque', 'the browser hides the answer to a request of mode "no-cors"'],
    ['opaqueredirect', 'it was redirected, and the browser hides where to'],
  ])('explains an %s response, which is lasting', async (type, why) => {
    const fetch = async () => Object.defineProperty(Response.error(), 'type', { value: type });
    const error = await failureOf(request('/', { method: 'POST', fetch }));
    expect([error.message, isTransient(error)]).toEqual([`POST / failed with status 0: ${why}`, false]);
  });

  it('is lasting for a port that speaks plain HTTP, and says so', async () => {
    const { url } = await serve(answer(200, '1'));
    const error = await failureOf(fetchJson(url.replace('http:', 'https:')));
    expect([error.name, isTransient(error)]).toEqual(['NetworkError', false]);
    expect(error.message).toMatch(/the port may speak plain HTTP$/);
  });

  it('names a certificate that was not accepted', async () => {
    const cause = Object.assign(new Error('self-signed certificate'), { code: 'DEPTH_ZERO_SELF_SIGNED_CERT' });
    const error = await failWith(new TypeError('fetch failed', { cause }));
    expect([error.name, isTransient(error)]).toEqual(['NetworkError', false]);
    expect(error.message).toBe("GET / failed: the server's certificate was not accepted");
  });

  it.each([
    ['Bun', Object.assign(new TypeError('ECONNREFUSED: Unable to connect.'), { code: 'ECONNREFUSED' })],
    ['Deno', new TypeError('error reading a body from connection')],
    ['workerd', new Error('Network connection lost.')],
  ])("knows %s's words for a failed connection", async (_, cause) => {
    expect(await failWith(cause)).toMatchObject({ name: 'NetworkError', cause });
  });

  it.each([
    new NetworkError({ method: 'GET', url: '/token' }, undefined),
    Object.assign(new Error('connect ECONNREFUSED'), { code: 'ECONNREFUSED' }),
    new Error('No token', { cause: new TypeError('Failed to fetch') }),
  ])("passes on another client's %p unchanged", async (error) => expect(await failWith(error)).toBe(error));
});
