import { parse } from 'node:querystring';
import {
  BehaviorSubject,
  config,
  count,
  EMPTY,
  identity,
  lastValueFrom,
  NEVER,
  of,
  Subject,
  take,
  throwError,
  toArray,
} from 'rxjs';
import { failFastOrdered, fetchJson, fromPages, orderedMerge } from 'rxjs-steady';
import { loadExample } from './support/loadExample';
import { deferred, expectRefusal, failureOf, observe, settle, unhandledErrorsOf } from './support/observe';
import { serve } from './support/server';

const echo = (item) => of(item);

/** Gives these cursors in turn, each on a page whose one item is its number. */
function walk(...cursors) {
  let page = 0;
  const load = jest.fn(() => of({ items: [page], next: cursors[page++] }));
  return Object.assign(fromPages(load), { load });
}

describe.each([
  ['pushed', identity],
  ['pulled', orderedMerge(echo)],
])('fromPages, %s,', (_, operator) => {
  it('walks a real API', async () => {
    const { url } = await serve((request, response) => {
      const page = Number(request.url.slice(1));
      response.end(JSON.stringify({ items: [2 * page, 2 * page + 1], next: page < 2 ? page + 1 : null }));
    });
    const items = fromPages((page = 0) => fetchJson(url + page));
    expect(await lastValueFrom(items.pipe(operator, toArray()))).toEqual([0, 1, 2, 3, 4, 5]);
  });

  it('starts with undefined, and takes falsy cursors as cursors', () => {
    const items = walk(0, '', false, null);
    expect(observe(items.pipe(operator))).toEqual({ values: [0, 1, 2, 3], errors: [], completed: true });
    expect(items.load.mock.calls.map(([cursor]) => cursor)).toEqual([undefined, 0, '', false]);
  });

  it('takes any iterable of items, and leaves an array as it was', () => {
    const frozen = Object.freeze([1, 2]);
    const items = fromPages((cursor) => of(cursor ? { items: new Set([3]) } : { items: frozen, next: 'b' }));
    expect(observe(items.pipe(operator)).values).toEqual([1, 2, 3]);
  });

  it.each([[[]], [['item']]])('keeps the stack flat over 5,000 synchronous pages of %j', (items) => {
    const pages = fromPages((page = 1) => of({ items, next: page < 5000 ? page + 1 : null }));
    expect(observe(pages.pipe(operator, count())).values).toEqual([5000 * items.length]);
  });

  it('aborts the signal of a load that is cancelled, and of no other', async () => {
    const signals = [];
    const loads = [of({ items: [], next: 1 }), Promise.resolve({ items: [], next: 2 }), NEVER];
    const seen = observe(fromPages((page = 0, { signal }) => (signals.push(signal), loads[page])).pipe(operator));
    await settle();
    seen.unsubscribe();
    observe(fromPages((_, { signal }) => (signals.push(signal), throwError(() => 'failed'))).pipe(operator));
    observe(fromPages((_, { signal }) => (signals.push(signal), of({ items: [1] }))).pipe(operator, take(1)));
    expect(signals.map(({ aborted }) => aborted)).toEqual([false, false, true, false, false]);
  });

  it('keeps quiet about a load that rejects after the subscriber left', async () => {
    const { promise, reject } = deferred();
    const leave = () => (observe(fromPages(() => promise).pipe(operator)).unsubscribe(), reject('late'));
    expect(await unhandledErrorsOf(leave)).toEqual([]);
  });

  it('marks items that are promises as handled, even those that it never gets to', () => {
    const { promise } = deferred();
    const handled = jest.spyOn(promise, 'catch');
    observe(fromPages(() => of({ items: [1, promise] })).pipe(operator, take(1)));
    expect(handled).toHaveBeenCalled();
  });

  it('names the cause when an async load returns an observable, which nobody would subscribe to', async () => {
    const error = await failureOf(fromPages(async () => of({ items: [1] })).pipe(operator));
    expect(error).toStrictEqual(
      new TypeError(
        'fromPages: a page must be { items, next }, and not an observable that an async load returned, but got [object Object]',
      ),
    );
  });

  it("fails, after that page's items, if next is the cursor just used", () => {
    expect(observe(walk('a', 'b', 'b').pipe(operator))).toMatchObject({
      values: [0, 1, 2],
      errors: [new RangeError('fromPages: next must be other than the cursor just used, but got "b"')],
    });
  });

  it.each([[['a', 'b', 'a']], [[0, '', 1, 0]], [[{ id: 1 }, { id: 2 }, { id: 3 }, { id: 2 }]]])(
    'fails before any page comes again, if the cursors are %j',
    (cursors) => {
      const { values, errors } = observe(walk(...cursors).pipe(operator));
      expect(values).toEqual([...cursors.keys()]);
      expect(errors).toEqual([expect.any(RangeError)]);
      expect(errors[0].message).toMatch(/^fromPages: next must be other than a cursor used before, but got /);
    },
  );

  it.each([
    [0, 33],
    [1, 1000],
    [3, 40],
    [1025, 40],
    [700, 3000],
  ])('fails if, after %d pages, the cursors go round a cycle of %d', (lead, length) => {
    const pages = fromPages((page = 0) => of({ items: [page], next: page + 1 < lead + length ? page + 1 : lead }));
    expect(observe(pages.pipe(operator, take(3 * (lead + length)))).errors).toEqual([expect.any(RangeError)]);
  });

  it.each([
    [EMPTY, 'a page must be { items, next }, but got undefined'],
    [of(null), 'a page must be { items, next }, but got null'],
    [['an item'], 'a page must be { items, next }, but got "an item"'],
    [of({ data: [] }), "a page's items must be an array or iterable, but got undefined"],
    [of({ items: 'ab' }), 'a page\'s items must be an array or iterable, but got "ab"'],
  ])('names the cause when load gives no page: %#', (page, message) => {
    expect(observe(fromPages(() => page).pipe(operator)).errors).toEqual([new TypeError(`fromPages: ${message}`)]);
  });
});

describe('fromPages', () => {
  it('refuses a load that is no function', () => {
    expectRefusal(() => fromPages('/a'), TypeError, 'fromPages: load must be a function, but got "/a"');
  });

  it("ends the manual's example at a last cursor of ''", async () => {
    const { url, requests } = await serve((request, response) => {
      const [, id] = request.url.split('/profiles/');
      const page = request.url.endsWith('=') ? { items: [{ id: 1 }], next: 'b' } : { items: [{ id: 2 }], next: '' };
      response.end(id ?? JSON.stringify(page));
    });
    const show = jest.fn();
    await loadExample('streams', 'showProfiles').showProfiles(new URL(url).origin, show);
    expect([show.mock.calls, requests.length]).toEqual([[[1], [2]], 4]);
  });

  const nested = (depth) => (depth ? [nested(depth - 1)] : 'end');
  class Token {}

  it.each([
    [{ id: { S: 'a' } }, { id: { S: 'a' } }, true],
    [[1, null], [1, null], true],
    [new Date(1), new Date(1), true],
    [new URL('http://127.0.0.1/?a'), new URL('http://127.0.0.1/?a'), true],
    [nested(8), nested(8), true],
    [nested(9), nested(9), false],
    [{ id: { S: 'a' }, part: 1 }, { id: { S: 'b' }, part: 1 }, false],
    [{ b: 1 }, { a: undefined }, false],
    [{ a: 1, b: 1 }, { a: 1 }, false],
    [[], {}, false],
    [[null], [undefined], false],
    [new Date(1), new Date(2), false],
    [new URL('http://127.0.0.1/?a'), new URL('http://127.0.0.1/?b'), false],
    [new Token(), new Token(), false],
    [parse('after=a'), parse('after=a'), true],
    [parse('after=a'), parse('after=b'), false],
    [{ constructor: 'a' }, { constructor: 'a' }, true],
    [Buffer.from('a'), Buffer.from('a'), true],
    [Buffer.from('a'), Buffer.from('b'), false],
    [Uint8Array.of(1), Uint8Array.of(1), true],
    [new Map([['page', 1]]), new Map([['page', 2]]), false],
    [{ a: null }, { a: {} }, false],
    [{ a: {} }, { a: undefined }, false],
    [1, '1', false],
  ])('compares cursors that are data by value: %#', (first, second, isSame) => {
    expect(observe(walk(first, second)).errors).toHaveLength(isSame ? 1 : 0);
  });

  it('sends nothing to a subscriber that has left', async () => {
    config.onStoppedNotification = jest.fn();
    const seen = observe(
      fromPages(async () => ({ items: [1, 2] })),
      () => seen.unsubscribe(),
    );
    await unhandledErrorsOf(settle);
    expect(config.onStoppedNotification.mock.calls.filter(([{ kind }]) => kind === 'N')).toEqual([]);
    config.onStoppedNotification = null;
  });

  it('reports what a pulled stream never got to: items that reject, and a page that failed', async () => {
    const onSuppressed = jest.fn();
    const pages = [
      { items: [NEVER, Promise.reject('B'), Promise.reject('C')], next: 1 },
      { items: [Promise.reject('D')], next: 2 },
    ];
    const options = { concurrency: 1, onSuppressed };
    observe(fromPages((page = 0) => of(pages[page])).pipe(orderedMerge(options))).unsubscribe();
    await settle();
    const failing = fromPages((page) => (page ? throwError(() => 'page') : of({ items: [NEVER, NEVER], next: 1 })));
    observe(failing.pipe(orderedMerge(options))).unsubscribe();
    expect(onSuppressed.mock.calls).toEqual([
      ['B', 1],
      ['C', 2],
      ['D', 3],
      ['page', 2],
    ]);
  });

  it('does not complete while it is paused with items of the last page left', () => {
    const concurrency = new BehaviorSubject(1);
    const items = fromPages(() => of({ items: [1, 2] })).pipe(orderedMerge(echo, { concurrency }));
    const seen = observe(items, (item) => item === 1 && concurrency.next(0));
    expect(seen).toEqual({ values: [1], errors: [], completed: false });
    concurrency.next(1);
    expect(seen).toEqual({ values: [1, 2], errors: [], completed: true });
  });

  it('has nothing to report when it is left before its first page is asked for', () => {
    const onSuppressed = jest.fn();
    observe(walk().pipe(orderedMerge(echo, { concurrency: NEVER, onSuppressed }))).unsubscribe();
    expect(onSuppressed).not.toHaveBeenCalled();
  });

  it('starts no task once reading ahead has ended the stream', () => {
    const project = jest.fn(echo);
    const items = fromPages((page) => (page ? throwError(() => 'page') : of({ items: [1], next: 1 })));
    expect(observe(items.pipe(failFastOrdered(project))).errors).toEqual(['page']);
    expect(project).not.toHaveBeenCalled();
  });

  it('loads no page after one during which the subscriber left', () => {
    const first = new Subject();
    const load = jest.fn((page) => (page ? (seen.unsubscribe(), of({ items: [], next: page + 1 })) : first));
    const seen = observe(fromPages(load).pipe(orderedMerge(echo)));
    first.next({ items: [], next: 1 });
    expect(load).toHaveBeenCalledTimes(2);
  });
});
