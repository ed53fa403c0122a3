import { defer, EMPTY, of } from 'rxjs';
import { HttpError } from 'rxjs-steady';
import { attempts, httpError, marbleBackend, seededRandom } from 'rxjs-steady/testing';
import { expectRefusal, observe } from '../spec/support/observe';
import { run } from './run';

describe('attempts', () => {
  it('plays the next observable for each subscription, and repeats the last', () => {
    const source = attempts(of(1), of(2));
    expect([observe(source), observe(source), observe(source)].flatMap(({ values }) => values)).toEqual([1, 2, 2]);
  });

  it('refuses none, and a marble string', () => {
    expectRefusal(() => attempts(), RangeError, 'attempts: the number of observables must be 1 or more, but got 0');
    expectRefusal(() => attempts(EMPTY, '-#'), TypeError, 'attempts: each attempt must be an observable, but got "-#"');
  });
});

describe('marbleBackend', () => {
  it('plays routes, and logs each request with its frames and outcome', () => {
    run((helpers) => {
      const { expectObservable, cold, flush } = helpers;
      const backend = marbleBackend(helpers, { '/a': ['-#', cold('--x|', { x: 1 })], '/b': '-' });
      const a = backend.get('/a');

      expectObservable(a).toBe('-#');
      expectObservable(a, '--^').toBe('----x|', { x: 1 });
      expectObservable(backend.get('/b'), '---^!').toBe('');
      expectObservable(backend.get('/b'), '------^').toBe('');
      flush();
      expect(backend.requests).toStrictEqual([
        { url: '/a', start: 0, end: 1, outcome: 'failed' },
        { url: '/a', start: 2, end: 5, outcome: 'completed' },
        { url: '/b', start: 3, end: 4, outcome: 'cancelled' },
        { url: '/b', start: 6, end: undefined, outcome: 'pending' },
      ]);
      expect(backend.peakConcurrency).toBe(2);
    });
  });

  it('logs frames inside run, also for a cold function that hides its scheduler', () => {
    run(({ cold, expectObservable, flush }) => {
      const backend = marbleBackend({ cold: (marble) => defer(() => cold(marble)) }, { '/': '--|' });
      expectObservable(backend.get('/'), '-^').toBe('---|');
      flush();
      expect(backend.requests).toEqual([{ url: '/', start: 1, end: 3, outcome: 'completed' }]);
    });
  });

  it('refuses such a function outside run, where there are no frames', () => {
    const expected = "a TestScheduler's cold observable, but got [object Object]";
    const message = `marbleBackend: the result of helpers.cold must be ${expected}`;
    expectRefusal(() => marbleBackend({ cold: () => EMPTY }, {}), TypeError, message);
  });

  it.each(['/typo', 'constructor'])('names the routes when %p is none of them', (url) => {
    run((helpers) => {
      const { get } = marbleBackend(helpers, { '/a': '|' });
      expectRefusal(() => get(url), RangeError, `marbleBackend: url must be one of ["/a"], but got "${url}"`);
    });
  });

  it('refuses bad arguments', () => {
    run((helpers) => {
      const refuses = (args, message) =>
        expectRefusal(() => marbleBackend(...args), TypeError, `marbleBackend: ${message}`);
      refuses([], 'helpers.cold must be a function, but got undefined');
      refuses([helpers], 'routes must be an object, but got undefined');
      for (const route of [[], ['|', 5]]) {
        refuses(
          [helpers, { '/a': route }],
          'the route "/a" must be a marble or a list of marbles, but got [object Array]',
        );
      }
    });
  });
});

describe('httpError', () => {
  it('makes a real HttpError, with Retry-After if asked', () => {
    expect(httpError(404)).toBeInstanceOf(HttpError);
    expect(httpError(404)).toMatchObject({ message: 'GET / failed with status 404', statusText: '', body: null });
    const headers = [undefined, 0, 'soon'].map((retryAfter) =>
      httpError(503, { retryAfter }).headers.get('retry-after'),
    );
    expect(headers).toEqual([null, '0', 'soon']);
  });

  it.each([
    [[1000], RangeError, 'status must be a number from 0 to 999, but got 1000'],
    [[404.5], RangeError, 'status must be a whole number of 0 or more, but got 404.5'],
    [[429, 2], TypeError, 'options must be an object, but got 2'],
    [
      [429, { retryAfter: new Date() }],
      TypeError,
      'retryAfter must be a number of seconds or a string, but got [object Date]',
    ],
  ])('refuses %p', (args, Kind, message) => {
    expectRefusal(() => httpError(...args), Kind, `httpError: ${message}`);
  });
});

describe('seededRandom', () => {
  it("keeps its sequence, on which users' marbles depend", () => {
    expect(Array.from({ length: 3 }, seededRandom(7))).toEqual([
      0.13706416846252978, 0.45108226174488664, 0.9981013059150428,
    ]);
  });

  it('spreads evenly from 0 up to 1, and differs by seed', () => {
    const tenths = Array(10).fill(0);
    for (const value of Array.from({ length: 10_000 }, seededRandom(0))) tenths[Math.floor(value * 10)]++;
    expect(tenths.map((count) => Math.abs(count - 1000) < 100)).toEqual(Array(10).fill(true));
    expect(seededRandom(1)()).not.toBe(seededRandom(2)());
  });

  it('refuses a seed that is not a whole number', () => {
    expectRefusal(() => seededRandom(0.5), RangeError, 'seededRandom: seed must be a whole number, but got 0.5');
  });
});
