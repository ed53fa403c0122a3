// What each runtime does with the built package. A case gives a value, which is compared with `expected` outside.
import { defer, lastValueFrom, timeout, toArray } from 'rxjs';
import {
  fetchAs,
  fetchJson,
  fromInputs,
  orderedMerge,
  Pacer,
  retryBackoff,
  serializeError,
  steady,
  uncaughtErrors,
} from 'rxjs-steady';
import { endpoint, errorOf, eventually, isBrowser, retried, setting, verdictOn } from './support.mts';

export interface Case {
  readonly name: string;
  readonly expected: unknown;
  readonly applies?: boolean;
  run(): Promise<unknown>;
}

const { family, refusingOrigin, selfSignedOrigin } = setting;
const CHAPTER = { title: 'Schnee ❄' };
const NETWORK = 'NetworkError, transient';

export const CASES: Case[] = [
  { name: 'success', expected: CHAPTER, run: () => lastValueFrom(fetchJson(endpoint('ok').url)) },
  {
    name: 'a 503 is retried, with its json',
    expected: [CHAPTER, ['POST [1]', 'POST [1]']],
    async run() {
      const { url, seen } = endpoint(503, 'ok');
      const value = await lastValueFrom(retried(fetchJson(url, { json: [1] })));
      return [value, (await seen()).map(({ method, body }) => `${method} ${body}`)];
    },
  },
  { name: 'refused', expected: NETWORK, run: () => verdictOn(fetchJson(refusingOrigin)) },
  ...['dropped', 'malformed', 'cut', 'cutChunks', 'plainHalf', 'gzipHeader', 'gzipHalf'].map((answer) => ({
    name: `the answer "${answer}"`,
    expected: NETWORK,
    run: () => verdictOn(fetchJson(endpoint(answer).url)),
  })),
  {
    name: 'a cut under fetchAs',
    expected: NETWORK,
    run: () => verdictOn(fetchAs(endpoint('cut').url, (response) => response.body!)),
  },
  {
    name: 'an abort is not retried, and closes the connection',
    expected: ['left', 1, true],
    async run() {
      const { url, seen } = endpoint('stall');
      const controller = new AbortController();
      const failure = errorOf(retried(fetchJson(url, { signal: controller.signal })));
      await eventually(async () => (await seen()).length);
      controller.abort('left');
      return [await failure, (await seen()).length, await eventually(async () => (await seen())[0]!.isClosed)];
    },
  },
  {
    name: 'timeout',
    expected: 'RequestTimeoutError, transient',
    run: () => verdictOn(fetchJson(endpoint('stall').url, { timeout: 50 })),
  },
  {
    name: 'a batch gets through steady',
    expected: Array(12).fill(CHAPTER),
    run() {
      const pacer = new Pacer();
      const urls = Array.from(
        { length: 12 },
        (_, index) => endpoint(['ok', 429, 'ok', 503, 'ok', 'cut'][index % 6]!, 'ok').url,
      );
      const batch = fromInputs(urls).pipe(orderedMerge((url) => fetchJson(url).pipe(steady(pacer)), 4));
      return lastValueFrom(batch.pipe(toArray()));
    },
  },
  {
    name: 'a write under timeout goes once',
    expected: ['TimeoutError', 0],
    async run() {
      let retries = 0;
      const write = fetchJson(endpoint('stall').url, { json: 1 }).pipe(timeout(50));
      return [(await errorOf(write.pipe(steady(new Pacer(), { onRetry: () => retries++ })))).name, retries];
    },
  },
  {
    name: 'a self-signed certificate',
    // A browser does not say why a connection failed.
    expected: isBrowser ? [NETWORK, false] : ['NetworkError, lasting', true],
    async run() {
      const source = fetchJson(selfSignedOrigin);
      return [await verdictOn(source), (await errorOf(source)).message.includes('certificate')];
    },
  },
  {
    name: 'a generator is sent whole or not at all',
    expected: ['TypeError', isBrowser || family === 'workerd' ? [] : ['one']],
    async run() {
      const { url, seen } = endpoint(503, 'ok');
      const body = (async function* () {
        yield new TextEncoder().encode('one');
      })();
      const init = { method: 'PUT', duplex: 'half', body } as unknown as RequestInit;
      const { name } = await errorOf(retried(defer(() => fetchJson(url, init))));
      return [name, (await seen()).map(({ body }) => body)];
    },
  },
  ...['input', 'init'].map((place) => ({
    name: `a Request as ${place} keeps its body through retries and garbage collection`,
    expected: ['PUT one', 'PUT one', 'PUT one'],
    async run() {
      const { url, seen } = endpoint(503, 503, 'ok');
      const request = new Request(url, { method: 'PUT', body: 'one' });
      const collector = setInterval(() => globalThis.gc?.(), 10);
      const source = place === 'input' ? fetchJson(request) : fetchJson(url, request);
      const policy = retryBackoff({ initialInterval: 50, jitter: 'none' });
      await lastValueFrom(source.pipe(policy)).finally(() => clearInterval(collector));
      return (await seen()).map(({ method, body }) => `${method} ${body}`);
    },
  })),
  ...(['manual', 'error'] as const).map((redirect) => ({
    name: `a write that meets redirect: '${redirect}' goes once`,
    expected: [redirect === 'error' ? 'TypeError' : 'HttpError', 1],
    async run() {
      const { url, seen } = endpoint('redirect');
      const { name } = await errorOf(retried(fetchJson(url, { json: 1, redirect })));
      return [name, (await seen()).length];
    },
  })),
  {
    name: "a write with mode: 'no-cors' goes once",
    applies: isBrowser,
    expected: ['HttpError', 1],
    async run() {
      const { url, seen } = endpoint('ok');
      const elsewhere = url.replace(setting.origin, setting.otherOrigin);
      const { name } = await errorOf(retried(fetchJson(elsewhere, { method: 'POST', mode: 'no-cors' })));
      return [name, (await seen()).length];
    },
  },
  {
    name: "a bad header's value is not serialized",
    expected: ['TypeError', false],
    async run() {
      const error = await errorOf(fetchJson(endpoint('ok').url, { headers: { 'x-key': 'secret\nsecret' } }));
      return [error.name, JSON.stringify(serializeError(error)).includes('secret')];
    },
  },
  {
    name: "uncaughtErrors gives the message of a ResizeObserver's loop",
    applies: isBrowser,
    expected: true,
    async run() {
      const errors: unknown[] = [];
      const subscription = uncaughtErrors().subscribe(({ error }) => errors.push(error));
      const box = document.body.appendChild(document.createElement('div'));
      const observer = new ResizeObserver(() => (box.style.height = `${box.offsetHeight + 1}px`));
      observer.observe(box);
      await eventually(() => errors.length);
      observer.disconnect();
      subscription.unsubscribe();
      return String(errors[0]).includes('ResizeObserver loop');
    },
  },
];
