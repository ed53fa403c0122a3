// One application, with and without the interceptor.
import { LATENCY } from './fakeServer';
import { INTERCEPTORS, visitShop } from './typicalApp';
import { steadyInterceptor } from 'rxjs-steady/angular';
import { seededRandom } from 'rxjs-steady/testing';

const PATIENCE = 15_000;
const FAULTS = {
  '500': { status: 500 },
  '502': { status: 502 },
  '503': { status: 503 },
  '429': { status: 429 },
  '429 with a short wait': { status: 429, headers: { 'retry-after': '2' } },
  '429 with a long wait': { status: 429, headers: { 'retry-after': '900' } },
  'no connection': { status: 0 },
};
/** A lone GET, a resource, a POST in an effect, a typeahead, and one that is polled. */
const ENDPOINTS = ['/banner', '/reviews', '/cart', '/search', '/news'];

const without = (own) => own;
const withOursAt = (place) => (own) => own.toSpliced(place, 0, steadyInterceptor({ random: seededRandom(1) }));

beforeEach(() => void jest.useFakeTimers());
afterEach(() => void jest.useRealTimers());

describe('on a healthy server', () => {
  it('the visit does all that it is meant to', async () => {
    const { requests, results, atEnd } = await visitShop(without);
    const countOf = (path) => requests.filter(({ url }) => url.startsWith(path)).length;
    const paths = ['/products', '/config', '/account', '/token', '/cart', '/reviews', '/upload'];
    expect(paths.map(countOf)).toEqual([0, 1, 2, 1, 2, 2, 1]);
    expect(requests.filter(({ isAborted }) => isAborted)).toHaveLength(3);
    expect(results).toContainEqual({ at: 2500 + LATENCY, url: '/missing', result: 'failed: Lost' });
    expect(atEnd).toEqual({ busy: 0, isStable: true, timers: 0 });
  });

  it.each([...INTERCEPTORS, 'the backend'].map((name, place) => [name, place]))(
    'every request and result is the same, to the ms, with ours before %s',
    async (_, place) => expect(await visitShop(withOursAt(place))).toEqual(await visitShop(without)),
  );
});

describe.each(ENDPOINTS)('with %s broken', (url) => {
  // Over the endpoints, each fault meets ours in every place of the list.
  const withOurs = withOursAt(ENDPOINTS.indexOf(url));
  const isBroken = (record) => record.url.startsWith(url);
  const others = ({ requests, results, atEnd }) => ({
    requests: requests.filter((request) => !isBroken(request)),
    results: results.filter((result) => !isBroken(result)),
    atEnd,
  });

  it.each(Object.entries(FAULTS))('by %s, the others are the same, and it fails within patience', async (_, answer) => {
    const before = await visitShop(without, { url, answer });
    const after = await visitShop(withOurs, { url, answer });
    expect(others(after)).toEqual(others(before));
    const [last, lastBefore] = [after, before].map(({ results }) => results.findLast(isBroken));
    expect(last.result).toMatch(/^failed|^error$/);
    expect(last.at).toBeLessThanOrEqual(lastBefore.at + PATIENCE + LATENCY);
  });
});
