import { gzipSync } from 'node:zlib';
import { lastValueFrom } from 'rxjs';
import { BodyTooLargeError, fetchJson, ParseError } from 'rxjs-steady';
import * as valibot from 'valibot';
import { z } from 'zod';
import { expectRefusal, failureOf, observe, settle, until } from './support/observe';
import { answer, endless, serve } from './support/server';

const typed = (type) => (type ? { 'content-type': type } : {});
const load = async (handler, init?) => lastValueFrom(fetchJson((await serve(handler)).url, init));
const fail = async (handler, init?) => failureOf(fetchJson((await serve(handler)).url, init));

describe('fetchJson', () => {
  it.each([{ title: 'One' }, 0, false, '', null])('emits %p and completes', async (value) => {
    expect(await load(answer(200, JSON.stringify(value)))).toEqual(value);
  });

  it('parses a slow body whole, even one split inside a character', async () => {
    const bytes = Buffer.from('["€","ok"]');
    const slow = (_, response) =>
      response.write(bytes.subarray(0, 3), () => setTimeout(() => response.end(bytes.subarray(3)), 20));
    expect(await load(slow)).toEqual(['€', 'ok']);
  });

  it('decompresses gzip', async () => {
    expect(await load(answer(200, gzipSync('[1]'), { 'content-encoding': 'gzip' }))).toEqual([1]);
  });

  it('follows a redirect', async () => {
    const redirect = (request, response) =>
      (request.url === '/' ? answer(302, '', { location: '/new' }) : answer(200, '"moved"'))(request, response);
    expect(await load(redirect)).toBe('moved');
  });

  it.each([
    [204, 'GET', ''],
    [205, 'GET', ''],
    [200, 'HEAD', '[1]'],
    [200, 'GET', ''],
  ])('gives null for the empty body of a %d to a %s', async (status, method, body) => {
    expect(await load(answer(status, body), { method })).toBeNull();
  });

  it('names the content type of a login page sent with 200, and quotes none of it', async () => {
    const error = await fail(answer(200, '<html>Sign in</html>', typed('text/html; charset=utf-8')));
    expect(error).toBeInstanceOf(ParseError);
    expect(error).toMatchObject({ name: 'ParseError', issues: [], cause: { name: 'SyntaxError' } });
    expect(error.message).toBe(`GET ${error.url} sent a body (text/html) that is not JSON`);
  });

  it.each([undefined, '<img src=x/y>'])('does not repeat the content type %p', async (type) => {
    expect((await fail(answer(200, '<p>', typed(type)))).message).toMatch(/ \(no content type\) that is not JSON$/);
  });

  it('works with a fetch whose responses have no stream', async () => {
    const fetch = async () => ({
      ok: true,
      headers: new Headers(),
      body: {},
      arrayBuffer: async () => new Uint8Array([52, 50]).buffer,
    });
    expect(await lastValueFrom(fetchJson('/', { fetch }))).toBe(42);
    expect(await failureOf(fetchJson('/', { fetch, maxBodyBytes: 1 }))).toBeInstanceOf(BodyTooLargeError);
  });

  it('does not abort a request that has finished', async () => {
    const fetch = jest.fn(async () => new Response('1'));
    await lastValueFrom(fetchJson('/', { fetch }));
    expect(fetch.mock.calls[0][1].signal.aborted).toBe(false);
  });
});

describe('encodings', () => {
  const text = 'café “€”';
  const json = JSON.stringify(text);
  const le = (source) => Buffer.from(source, 'utf16le');
  const be = (source) => le(source).swap16();
  const windows1252 = Buffer.from([0x22, 0x63, 0x61, 0x66, 0xe9, 0x20, 0x93, 0x80, 0x94, 0x22]);
  const charset = (name) => typed(name && `application/json; charset=${name}`);

  it.each([
    ['UTF-8 with a mark', Buffer.from(`\ufeff${json}`), undefined],
    ['UTF-8 with a mark, against its charset', Buffer.from(`\ufeff${json}`), 'utf-16'],
    ['UTF-8 declared as Latin-1', Buffer.from(json), 'iso-8859-1'],
    ['UTF-8 with an unknown charset', Buffer.from(json), 'klingon'],
    ['UTF-16LE with a mark', le(`\ufeff${json}`), undefined],
    ['UTF-16BE with a mark', be(`\ufeff${json}`), 'utf-8'],
    ['declared UTF-16LE', le(json), 'UTF-16LE'],
    ['declared UTF-16BE', be(json), '"utf-16be"'],
    ['declared UTF-16, little-endian', le(json), 'utf-16'],
    ['declared UTF-16, big-endian', be(json), 'utf-16'],
    ['declared Windows-1252', windows1252, 'windows-1252'],
  ])('reads %s', async (_, bytes, name) => {
    expect(await load(answer(200, bytes, charset(name)))).toBe(text);
  });

  it.each(['application/json;charset=utf-16le', 'application/json; v=1; Charset = utf-16le'])(
    'reads UTF-16 that is valid UTF-8 too, by the charset in %p',
    async (type) => expect(await load(answer(200, le('[1]'), typed(type)))).toEqual([1]),
  );

  it.each([
    ['undeclared Windows-1252', windows1252, undefined, 'cannot be decoded as UTF-8'],
    ['Windows-1252 declared as UTF-8', windows1252, 'utf-8', 'cannot be decoded as UTF-8'],
    ['an unknown charset', windows1252, 'klingon', 'cannot be decoded as UTF-8 or KLINGON'],
    ['UTF-8 that ends inside a character', Buffer.from('1€').subarray(0, 3), undefined, 'cannot be decoded as UTF-8'],
    ['UTF-16 with an odd byte', Buffer.from([0xff, 0xfe, 0x31, 0, 0x32]), undefined, 'cannot be decoded as UTF-16LE'],
    ['UTF-32LE', Buffer.from([0xff, 0xfe, 0, 0, 0x31, 0, 0, 0]), undefined, 'cannot be decoded as UTF-32'],
    ['UTF-32BE', Buffer.from([0, 0, 0xfe, 0xff, 0, 0, 0, 0x31]), undefined, 'cannot be decoded as UTF-32'],
    ['unmarked UTF-16', le('[1]'), undefined, 'is not JSON; it may be UTF-16 with no byte-order mark or charset'],
  ])('refuses %s, and names the encoding', async (_, bytes, name, problem) => {
    const error = await fail(answer(200, bytes, charset(name)));
    expect(error).toBeInstanceOf(ParseError);
    expect(error.message.split(' that ')[1]).toBe(problem);
    expect(error.cause).toBeDefined();
  });
});

describe('maxBodyBytes', () => {
  it('lets a body of just that size through', async () => {
    expect(await load(answer(200, '1234'), { maxBodyBytes: 4 })).toBe(1234);
    const error = await fail(answer(200, '12345'), { maxBodyBytes: 4 });
    expect(error).toMatchObject({ name: 'BodyTooLargeError', limit: 4 });
    expect(error.message).toBe(`GET ${error.url} sent a body larger than maxBodyBytes (4)`);
  });

  it('does not take a body that pauses at the limit for whole', async () => {
    const pausing = (_, response) => response.write('1234', () => setTimeout(() => response.end('5'), 20));
    expect(await fail(pausing, { maxBodyBytes: 4 })).toBeInstanceOf(BodyTooLargeError);
  });

  it('stops an endless body at 64 MiB, and closes the connection', async () => {
    const server = await serve(endless());
    expect(await failureOf(fetchJson(server.url))).toMatchObject({ limit: 67_108_864 });
    await until(() => server.abandoned);
  });

  it('counts after decompression', async () => {
    const bomb = answer(200, gzipSync(' '.repeat(1_000_000)), { 'content-encoding': 'gzip' });
    expect(await fail(bomb, { maxBodyBytes: 10_000 })).toBeInstanceOf(BodyTooLargeError);
  });
});

describe('schema', () => {
  it.each([
    ['Zod', z.object({ id: z.number().transform(String) })],
    ['Valibot', valibot.object({ id: valibot.pipe(valibot.number(), valibot.transform(String)) })],
    ['an async one', z.object({ id: z.number().transform(async (id) => String(id)) })],
  ])('validates and transforms with %s', async (_, schema) => {
    expect(await load(answer(200, '{"id":1}'), { schema })).toEqual({ id: '1' });
    const error = await fail(answer(200, '{"id":"x"}', typed('application/json')), { schema });
    expect(error).toBeInstanceOf(ParseError);
    expect(error.message).toBe(`GET ${error.url} sent a body (application/json) that fails the schema`);
    expect(error.issues).toEqual([expect.objectContaining({ message: expect.any(String) })]);
    expect(error).not.toHaveProperty('cause');
  });

  it('is given null for an empty body', async () => {
    expect(await load(answer(204), { schema: z.null() })).toBeNull();
    expect(await fail(answer(204), { schema: z.object({}) })).toBeInstanceOf(ParseError);
  });

  it('is not run for a subscriber that left mid-body', async () => {
    const validate = jest.fn();
    const body = new ReadableStream({ start: (controller) => controller.enqueue(new Uint8Array([49])) });
    const seen = observe(
      fetchJson('/', { fetch: async () => new Response(body), schema: { '~standard': { validate } } }),
    );
    await settle();
    seen.unsubscribe();
    await settle();
    expect(validate).not.toHaveBeenCalled();
  });
});

it.each([
  [{ maxBodyBytes: -1 }, RangeError, 'maxBodyBytes must be a whole number of 0 or more, but got -1'],
  [{ schema: {} }, TypeError, 'schema must be a Standard Schema, but got [object Object]'],
  [{ schema: null }, TypeError, 'schema must be a Standard Schema, but got null'],
])('fetchJson refuses %p at the call', (init, Kind, message) => {
  expectRefusal(() => fetchJson('/', init), Kind, `fetchJson: ${message}`);
});
