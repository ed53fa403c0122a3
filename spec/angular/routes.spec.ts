import { LATENCY, startOnServer } from './fakeServer';
import { inApp } from './setUp';
import { HttpClient, HttpContext } from '@angular/common/http';
import { inject } from '@angular/core';
import { catchError, switchMap, tap, throwError } from 'rxjs';
import { fromInputs, settleEach } from 'rxjs-steady';
import { injectPacer, STEADY, steadyInterceptor } from 'rxjs-steady/angular';
import { seededRandom } from 'rxjs-steady/testing';
import { observe } from '../support/observe';

const PATIENCE = 15_000;
const THROTTLED = { errors: [{ extensions: { code: 'THROTTLED' } }] };
const waitOf = (seconds) => ({ status: 429, headers: { 'retry-after': `${seconds}` } });
const steadily = (options = {}) => [steadyInterceptor({ random: seededRandom(1), ...options })];

beforeEach(() => void jest.useFakeTimers());
afterEach(() => void jest.useRealTimers());

describe('the route of a request', () => {
  it.each([
    ['GET', '/a?key=secret#top', undefined, 'GET /a'],
    ['PUT', 'https://user:secret@app.test/a/b', {}, 'PUT /a/b'],
    ['GET', 'cart', { route: undefined }, 'GET /shop/cart'],
    ['GET', 'http://?key=secret', {}, 'GET http://'],
    ['GET', '/users/1', { route: 'users' }, 'users'],
  ])('%s %s with %j is %j', (method, url, options, route) => {
    const { http } = startOnServer(steadily(), () => ({ status: 500 }));
    const events = observe(inApp(() => injectPacer(url)).events$);
    observe(http.request(method, url, { context: new HttpContext().set(STEADY, options) }));
    jest.advanceTimersByTime(LATENCY);
    expect(events.values).toContainEqual(expect.objectContaining({ type: 'retry', route }));
  });

  it('keeps a throttled login from the other endpoints, and from the other methods', () => {
    const { http, timesOf } = startOnServer(steadily(), ({ method }) => method === 'POST' && waitOf(900));
    const login = observe(http.post('/login', {}));
    jest.advanceTimersByTime(45_000);
    observe(http.get('/ok'));
    observe(http.get('/login'));
    expect([login.errors, timesOf('/ok'), timesOf('/login')]).toMatchObject([[{ status: 429 }], [45_000], [0, 45_000]]);
  });

  it('keeps to a quota that its responses announce', () => {
    const headers = { 'ratelimit-remaining': '0', 'ratelimit-reset': '5' };
    const { http, timesOf } = startOnServer(steadily(), ({ url }) => url === '/search' && { headers });
    observe(http.get('/search'));
    jest.advanceTimersByTime(1000);
    for (const url of ['/search', '/ok']) observe(http.get(url));
    jest.advanceTimersByTime(10_000);
    expect([timesOf('/search'), timesOf('/ok')]).toEqual([[0, 5000 + LATENCY], [1000]]);
  });
});

describe('a request that comes while broken paths have paused their origin', () => {
  const PAUSED_AT = 1000;
  /** Twelve paths fail, and have been probed for a while. One other was asked for before them. */
  function startPaused(fault) {
    const answer = ({ url }) => (url.startsWith('/bad') ? fault : url === '/other' && { ms: 60_000 });
    const app = startOnServer(steadily(), answer);
    observe(app.http.get('/other'));
    for (let id = 0; id < 12; id++) observe(app.http.get(`/bad/${id}`));
    jest.advanceTimersByTime(PAUSED_AT);
    expect(inApp(() => injectPacer('/')).state).toBe('paused');
    const before = app.requests.length;
    const nextSent = () => (jest.advanceTimersByTime(PATIENCE), app.requests.slice(before).map(({ url }) => url));
    return { http: app.http, nextSent };
  }

  it.each([0, 429, 500, 502, 503, 504])('by status %d is the next to be sent, before one for such a path', (status) => {
    const { http, nextSent } = startPaused({ status });
    observe(http.get('/bad/0?again'));
    observe(http.get('/a'));
    expect(nextSent()[0]).toBe('/a');
  });

  it.each([429, 503, 0])('does not starve the retries of a batch that a limit turns away with %d', (status) => {
    const [start, taken] = [Date.now(), []];
    const answer = () => {
      const window = Math.floor((Date.now() - start) / 5000);
      return (taken[window] = (taken[window] ?? 0) + 1) > 15 && { status };
    };
    const { http } = startOnServer(steadily(), answer);
    const ids = Array.from({ length: 150 }, (_, id) => id);
    const batch = observe(fromInputs(ids).pipe(settleEach((id) => http.get(`/items/${id}`), { concurrency: 64 })));
    jest.advanceTimersByTime(600_000);
    expect(batch.values.filter(({ status }) => status === 'fulfilled').length).toBe(150);
  });

  it('does not pass a retry while there is no pause', () => {
    const answers = [{ status: 500 }, { ms: 5000 }];
    const { http, requests } = startOnServer(steadily({ concurrency: 1 }), () => answers.shift());
    for (const url of ['/flaky', '/slow']) observe(http.get(url));
    jest.advanceTimersByTime(4000);
    observe(http.get('/a'));
    jest.advanceTimersByTime(4000);
    expect(requests.map(({ url }) => url)).toEqual(['/flaky', '/slow', '/flaky', '/a']);
  });

  it('gets a token for a later interceptor, on which the probe waits', () => {
    let token = 'old';
    const authorize = (request, next) => {
      const send = () => next(request.clone({ setHeaders: { Authorization: token } }));
      const refresh$ = inject(HttpClient)
        .post('/token', null)
        .pipe(tap((fresh) => (token = fresh)));
      return send().pipe(
        catchError((error) => (error.status === 401 ? refresh$.pipe(switchMap(send)) : throwError(() => error))),
      );
    };
    const upAt = Date.now() + 2000;
    const answer = ({ url, headers }) =>
      Date.now() < upAt
        ? { status: 502 }
        : url !== '/token' && headers.get('Authorization') === 'old' && { status: 401 };
    const { http } = startOnServer([...steadily(), authorize], answer);
    const batch = Array.from({ length: 30 }, (_, id) => observe(http.get(`/items/${id}`)));
    jest.advanceTimersByTime(2 * PATIENCE);
    expect(batch.filter(({ completed }) => completed)).toHaveLength(30);
  });
});

describe('a request that keeps failing', () => {
  const FAULTS = [{ status: 429 }, waitOf(1), waitOf(10), { status: 500 }, { status: 503 }, { status: 0 }];

  describe.each([300, 5000])('beside another every %d ms', (gap) => {
    it.each(FAULTS)('with %j ends with its own error within patience, and holds no other', (fault) => {
      const { http, timesOf } = startOnServer(steadily(), ({ url }) => url === '/bad' && fault);
      const context = new HttpContext().set(STEADY, { maxRetries: Infinity });
      const bad = observe(http.get('/bad', { context }));
      const times = [];
      for (let now = 0; now < PATIENCE + 2 * LATENCY; now += 100) {
        if (now % gap === 100 && times.push(now)) observe(http.get('/ok'));
        jest.advanceTimersByTime(100);
      }
      expect(bad.errors).toMatchObject([{ status: fault.status, url: '/bad' }]);
      expect(timesOf('/ok')).toEqual(times);
    });
  });

  it('ends though an earlier request fails once and then gets through', () => {
    const flaky = [{ status: 500, ms: 3000 }];
    const { http } = startOnServer(steadily(), ({ url }) => (url === '/bad' ? waitOf(2) : url === '/a' && flaky.pop()));
    const [earlier, bad] = [observe(http.get('/a')), observe(http.get('/bad'))];
    for (let now = 0; now < PATIENCE + 2 * LATENCY; now += 100) {
      observe(http.get('/ok'));
      jest.advanceTimersByTime(100);
    }
    expect([earlier.values, bad.errors]).toMatchObject([['/a'], [{ status: 429 }]]);
  });

  it.each([
    [2, 1000, { status: 429 }],
    [2, 1000, waitOf(1)],
    [15, 10_000, waitOf(10)],
  ])('is not one that waits its turn, in a batch through a limit of %d in %d ms and %j', (limit, interval, refusal) => {
    const served = [];
    const answer = () => (Date.now() - (served.at(-limit) ?? 0) < interval ? refusal : void served.push(Date.now()));
    const { http } = startOnServer(steadily(), answer);
    const batch = Array.from({ length: 64 }, (_, id) => observe(http.get(`/items/${id}`)));
    jest.advanceTimersByTime(300_000);
    expect(batch.filter(({ completed }) => completed)).toHaveLength(64);
  });

  it('ends though others hold every seat', () => {
    const answer = ({ url }) => (url === '/bad' ? { status: 500 } : { ms: 60_000 });
    const { http } = startOnServer(steadily({ concurrency: 1 }), answer);
    const bad = observe(http.get('/bad'));
    observe(http.get('/slow'));
    jest.advanceTimersByTime(LATENCY + PATIENCE - 1);
    expect(bad.errors).toEqual([]);
    jest.advanceTimersByTime(2);
    expect(bad.errors).toMatchObject([{ status: 500 }]);
  });

  it.each([200, 500])('lets an attempt that is running come to its %d, and makes no other', (status) => {
    const answers = [{ status: 500 }, { status, ms: 60_000 }];
    const { http, requests } = startOnServer(steadily(), () => answers.shift());
    const seen = observe(http.put('/upload', {}));
    jest.advanceTimersByTime(120_000);
    expect(seen).toMatchObject(status === 200 ? { values: ['/upload'] } : { errors: [{ status }] });
    expect(requests).toMatchObject([{}, { isAborted: false }]);
  });

  it.each([
    [{}, 15],
    [{ maxWait: 60_000 }, 50],
    [{ maxWait: Infinity }, 30 * 86_400],
    [{ maxWait: 40 * 86_400_000 }, 30 * 86_400],
  ])('with %j sits out a stated wait of %d s', (options, seconds) => {
    const answers = [waitOf(seconds)];
    const { http } = startOnServer(steadily(options), () => answers.shift());
    const seen = observe(http.get('/a'));
    jest.advanceTimersByTime(seconds * 1000 + 2 * LATENCY);
    expect(seen.values).toEqual(['/a']);
    jest.advanceTimersByTime(100); // Angular's own change detection.
    expect(jest.getTimerCount()).toBe(0);
  });

  it('ends with its last response, if its refusals come as responses', () => {
    const body = THROTTLED;
    const { http, timesOf } = startOnServer(steadily(), ({ url }) => url === '/graphql' && { body });
    const seen = observe(http.post('/graphql', {}));
    for (let now = 0; now < PATIENCE + 2 * LATENCY; now += 100) {
      observe(http.get('/ok'));
      jest.advanceTimersByTime(100);
    }
    expect(seen).toEqual({ values: [body], errors: [], completed: true });
    expect(timesOf('/graphql').length).toBeGreaterThan(1);
  });

  it('ends with a refusal that comes as a response after its time is up', () => {
    const answers = [{ body: THROTTLED }, { body: THROTTLED, ms: PATIENCE + 5000 }];
    const { http, timesOf } = startOnServer(steadily(), ({ url }) => url === '/graphql' && answers.shift());
    const seen = observe(http.post('/graphql', {}));
    for (let second = 0; second < 30; second++) {
      observe(http.get('/ok'));
      jest.advanceTimersByTime(1000);
    }
    expect([seen.values, timesOf('/graphql').length]).toEqual([[THROTTLED], 2]);
  });

  it('leaves the pacer down, for a banner to show', () => {
    const { http } = startOnServer(steadily(), () => ({ status: 503 }));
    observe(http.get('/a'));
    jest.advanceTimersByTime(PATIENCE + 2 * LATENCY);
    expect(inApp(() => injectPacer('/')).state).toBe('down');
  });
});
