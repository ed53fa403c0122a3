import fc from 'fast-check';
import * as rx from 'rxjs';
import {
  CircuitBreaker,
  circuitBreak,
  fetchJson,
  Pacer,
  rateLimit,
  RateLimiter,
  retryBackoff,
  steady,
} from 'rxjs-steady';
import { httpError } from 'rxjs-steady/testing';
import { thrower } from '../support/observe';
import { check, listOf } from './check';

const THROTTLED = JSON.stringify({ errors: [{ extensions: { code: 'THROTTLED' } }] });
const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

/** What a server may do with a write. Those that refuse it do not carry it out. */
const REFUSALS = {
  429: async () => new Response('', { status: 429 }),
  throttled: async () => new Response(THROTTLED),
};
const ANSWERS = {
  ...REFUSALS,
  200: async () => new Response('{}'),
  500: async () => new Response('', { status: 500 }),
  503: async () => new Response('', { status: 503 }),
  cut: () => Promise.reject(new TypeError('fetch failed')),
  slow: () => sleep(50).then(() => new Response('{}')),
};

const read = (answer: keyof typeof ANSWERS) => fetchJson('/read', { fetch: ANSWERS[answer] });

/** Operators that never subscribe twice by themselves, and that make no promise or subject of their source. */
const PIPED = {
  timeout: () => rx.timeout(10),
  map: () => rx.map((value) => ({ value })),
  filter: () => rx.filter(() => false),
  first: () => rx.first(),
  delay: () => rx.delay(15),
  observeOn: () => rx.observeOn(rx.asyncScheduler),
  subscribeOn: () => rx.subscribeOn(rx.asyncScheduler),
  defer: () => (source) => rx.defer(() => source),
  token: () => (source) => rx.defer(async () => 'token').pipe(rx.switchMap(() => source)),
  throwing: () => rx.map(thrower(new Error('no'))),
  throwing429: () => rx.map(thrower(httpError(429))),
  wrapping: () => rx.catchError((cause) => rx.throwError(() => new Error('no', { cause }))),
  replacing: () => rx.catchError(() => rx.throwError(() => httpError(503))),
  giving429: () => rx.map(() => new Response('', { status: 429 })),
  thenRefused: () => rx.switchMap(() => read(429)),
  thenThrottled: () => rx.concatMap(() => read('throttled')),
  besideFailure: () => (source) => rx.forkJoin([source, read(500)]),
  race: () => rx.raceWith(rx.timer(10).pipe(rx.map(thrower('late')))),
  rateLimit: () => rateLimit(new RateLimiter({ concurrency: 1 })),
  circuitBreak: () => circuitBreak(new CircuitBreaker()),
  retryBackoff: () => retryBackoff({ idempotent: false, initialInterval: 0 }),
  steady: () => steady(new Pacer({ patience: 40 })),
};

/** Operators that hide their source, among others that subscribe at once and whose errors name no request. */
const HIDING = {
  share: () => rx.share(),
  promise: () => (source) => rx.defer(() => rx.lastValueFrom(source)),
  handMade: () => (source) => new rx.Observable((to) => source.subscribe({ error: (error) => to.error(error) })),
  ...Object.fromEntries(
    ['timeout', 'map', 'defer', 'throwing', 'wrapping', 'race', 'rateLimit'].map((name) => [name, PIPED[name]]),
  ),
};

async function timesCarriedOut(operators, { names, answers }) {
  let times = 0;
  const left = [...answers];
  const fetch = () => {
    const answer = left.shift() ?? 200;
    if (!(answer in REFUSALS)) times++;
    return ANSWERS[answer]();
  };
  const source = names.reduce((source, name) => source.pipe(operators[name]()), fetchJson('/', { json: {}, fetch }));
  const call = source.pipe(steady(new Pacer({ patience: 60 }), { maxRetries: 2 }), rx.takeUntil(rx.timer(300)));
  await rx.lastValueFrom(call).catch(() => {});
  return times;
}

it.each([
  ['are piped', PIPED],
  ['hide it', HIDING],
])('no operators that %s between a write and steady make the server carry it out twice', async (_, operators) => {
  const keysOf = (table: object) => fc.constantFrom(...Object.keys(table));
  const scenario = fc.record({ names: listOf(keysOf(operators), 5), answers: listOf(keysOf(ANSWERS), 3) });
  jest.useFakeTimers();
  const property = fc.asyncProperty(scenario, async (drawn) => {
    const times = timesCarriedOut(operators, drawn);
    await jest.advanceTimersByTimeAsync(400);
    expect(await times).toBeLessThan(2);
  });
  await check(property, 200).finally(() => jest.useRealTimers());
});
