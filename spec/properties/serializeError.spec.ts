import fc from 'fast-check';
import { serializeError } from 'rxjs-steady';
import { thrower } from '../support/observe';
import { between, check, listOf, optional, record } from './check';

const FIELDS = ['name', 'message', 'status', 'code', 'method', 'url', 'cause', 'errors', 'stack'];
const SECRET = 'hunter2';

const anything = fc
  .oneof(
    fc.anything({
      maxDepth: 1,
      withBigInt: true,
      withBoxedValues: true,
      withDate: true,
      withMap: true,
      withNullPrototype: true,
      withSparseArray: true,
      withTypedArray: true,
    }),
    fc.constantFrom(NaN, Infinity, Symbol('thrown'), () => {}),
  )
  .filter((value) => !Object.is(value, -0));

const SHELLS = {
  // V8 writes a stack on first use, which it could not do once `name` throws.
  error: () => Object.assign(new Error('message'), { stack: 'stack' }),
  object: () => ({}),
  bare: () => Object.create(null),
  function: () => () => {},
  array: () => [],
  trapped: () =>
    new Proxy({}, new Proxy({}, { get: (_, trap) => (trap === 'defineProperty' ? undefined : thrower('trap')) })),
};

/** Descriptions of errors whose fields hold anything, throw when read, or point to one another. */
const field = record({
  key: fc.constantFrom(...FIELDS, 'cause', 'errors', 'response', 'config', 'error', 'toJSON', 'toString'),
  holds: fc.constantFrom('value', 'value', 'link', 'links', 'throwing', 'revoked'),
  value: anything,
  links: fc.array(fc.nat(4), { minLength: 1, maxLength: 3 }),
});
const tangles = fc.array(record({ shell: fc.constantFrom(...Object.keys(SHELLS)), fields: listOf(field, 5) }), {
  minLength: 1,
  maxLength: 4,
});

function tie(tangle) {
  const nodes = tangle.map(({ shell }) => SHELLS[shell]());
  const { proxy: revoked, revoke } = Proxy.revocable([], {});
  revoke();
  tangle.forEach(({ fields }, i) => {
    for (const { key, holds, value, links } of fields) {
      const linked = links.map((link) => nodes[link % nodes.length]);
      const held = { value, link: linked[0], links: linked, revoked }[holds];
      Object.defineProperty(nodes[i], key, {
        configurable: true,
        get: holds === 'throwing' ? thrower('getter') : () => held,
      });
    }
  });
  return nodes[0];
}

const childrenOf = ({ cause, errors = [] }) => (cause ? [cause, ...errors] : errors);
const flatten = (error) => [error, ...childrenOf(error).flatMap(flatten)];
const depthOf = (error) => Math.max(-1, ...childrenOf(error).map(depthOf)) + 1;

function expectPlain(serialized, stack?: boolean) {
  expect(JSON.parse(JSON.stringify(serialized))).toStrictEqual(serialized);
  const all = flatten(serialized);
  const allowed = stack ? FIELDS : FIELDS.slice(0, -1);
  expect(all.flatMap(Object.keys).filter((key) => !allowed.includes(key))).toEqual([]);
  expect(all.filter(({ name, message }) => typeof name !== 'string' || typeof message !== 'string')).toEqual([]);
  expect(depthOf(serialized)).toBeLessThanOrEqual(5);
}

describe('serializeError', () => {
  it('makes plain data, which survives JSON, of any value', () =>
    check(
      fc.property(anything, optional(fc.boolean()), (value, stack) =>
        expectPlain(serializeError(value, { stack }), stack),
      ),
    ));

  it('does so through cycles, getters that throw and proxies', () =>
    check(
      fc.property(tangles, optional(fc.boolean()), (tangle, stack) =>
        expectPlain(serializeError(tie(tangle), { stack }), stack),
      ),
    ));

  it('keeps the fields of an ordinary error and of its causes, to five levels', () => {
    const word = fc.stringMatching(/^[A-Za-z]{1,12}$/);
    const fields = record({
      name: word,
      message: word,
      status: between(0, 599),
      code: word,
      method: fc.constantFrom('GET', 'POST'),
    });
    const chain = (levels, make) =>
      levels.reduceRight((cause, level) => make({ ...level, ...(cause && { cause }) }), undefined);
    return check(
      fc.property(fc.array(fields, { minLength: 1, maxLength: 9 }), (levels) => {
        const error = chain(levels, (level) => Object.assign(new Error(), level));
        expect(serializeError(error)).toStrictEqual(chain(levels.slice(0, 6), (level) => level));
      }),
    );
  });

  it('keeps every error of a tree, up to 10,000', () => {
    // Trees that reach the limit take a while, so they are the rare ones.
    const widths = fc.oneof({ arbitrary: between(1, 3), weight: 50 }, { arbitrary: between(4, 30), weight: 1 });
    return check(
      fc.property(widths, between(0, 4), (width, depth) => {
        let error: unknown = 'leaf';
        let count = 1;
        for (let level = 0; level < depth; level++) {
          error = new AggregateError(Array(width).fill(error));
          count = count * width + 1;
        }
        expect(flatten(serializeError(error)).length).toBe(Math.min(count, 10_000));
      }),
    );
  });

  describe('given a URL with secrets', () => {
    const noise = fc.stringMatching(/^[a-z0-9%_.~!$&*+,;=:@'()[\]-]{0,5}$/);
    const secret = fc.tuple(noise, noise).map(([before, after]) => before + SECRET + after);
    const urls = record({
      scheme: fc.constantFrom('http://', 'https://', 'wss://', 'HTTPS://', '//', undefined),
      host: fc.constantFrom('api.test', 'api.test:8443', '127.0.0.1', '[::1]:80'),
      path: fc.constantFrom('/', '/books', '/books/1.json', '/a(b)', '/@scope/name'),
      password: optional(secret),
      query: optional(secret),
    }).map(({ scheme, host, path, password, query }) => {
      const origin = scheme ? `${scheme}${password ? `user:${password}@` : ''}${host}` : '';
      return { path, text: `${origin}${path}${query ? `?page=1&token=${query}` : ''}` };
    });
    const sentences = fc.constantFrom(
      '#',
      'Http failure response for #: 500',
      'GET # failed',
      'at "#"',
      'No (#)',
      '<#> and #',
    );
    const headers = { authorization: `Bearer ${SECRET}` };
    const clients = fc.constantFrom(
      (url, message) => message,
      (url, message) => new TypeError(message),
      (url, message) => ({ name: 'HttpErrorResponse', message, url, status: 500, headers, error: SECRET }),
      (url, message) =>
        Object.assign(new Error(message), {
          config: { url, headers },
          response: { status: 500, headers },
          toJSON: () => headers,
        }),
      (url, message) => Object.assign(new Error(message), { request: { url, method: 'GET', headers } }),
    );
    const wrappers = listOf(
      fc.constantFrom(
        (cause) => new Error('wrapped', { cause }),
        (error) => new AggregateError([error]),
      ),
      3,
    );

    it('leaks no password, query or header, and keeps the path', () =>
      check(
        fc.property(urls, sentences, clients, wrappers, fc.boolean(), (url, sentence, client, wrappers, stack) => {
          const inner = client(
            url.text,
            sentence.replaceAll('#', () => url.text),
          );
          const serialized = serializeError(
            wrappers.reduce((error, wrap) => wrap(error), inner),
            { stack },
          );
          expect(JSON.stringify(serialized)).not.toContain(SECRET);
          expect(flatten(serialized).at(-1).message).toContain(url.path);
        }),
      ));
  });
});
