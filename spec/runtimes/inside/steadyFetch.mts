// `steadyFetch` leans on how each platform clones, cancels and aborts a body.
import { steadyFetch } from 'rxjs-steady';
import type { Case } from './cases.mts';
import { endpoint, eventually, isBrowser, setting } from './support.mts';

const CHAPTER = { title: 'Schnee ❄' };
const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** Not by `text()`, which in workerd takes the failure of a body that has been cloned for its end. */
async function endOf({ body }: Response): Promise<string> {
  try {
    const reader = body!.getReader();
    while (!(await reader.read()).done);
    return 'ended';
  } catch {
    return 'failed';
  }
}

const cases: Case[] = [
  {
    name: 'sends a Request again with its body',
    expected: [CHAPTER, ['one', 'one', 'one']],
    async run() {
      const { url, seen } = endpoint(429, 'dropped', 'ok');
      const response = await steadyFetch()(new Request(url, { method: 'PUT', body: 'one' }));
      return [await response.json(), (await seen()).map(({ body }) => body)];
    },
  },
  {
    name: 'sends a form again, and takes a throttled 200 for a refusal',
    expected: [CHAPTER, [true, true]],
    async run() {
      const { url, seen } = endpoint('throttled', 'ok');
      const body = new FormData();
      body.set('file', new Blob(['one']), 'a.txt');
      const response = await steadyFetch()(`${url}/graphql`, { method: 'POST', body });
      return [await response.json(), (await seen()).map(({ body }) => /filename="a.txt".*one/s.test(body))];
    },
  },
  {
    name: 'resolves a relative URL',
    applies: isBrowser,
    expected: true,
    async run() {
      const { url } = endpoint('ok');
      let shown: string | undefined;
      await steadyFetch((request) => void (shown = request.url))(url.replace(setting.origin, ''));
      return shown === url;
    },
  },
  {
    name: 'sends a stream once',
    // A browser streams a body only over HTTP/2.
    applies: !isBrowser,
    expected: [429, ['one']],
    async run() {
      const { url, seen } = endpoint(429, 'ok');
      const { status } = await steadyFetch()(url, { method: 'PUT', body: new Blob(['one']).stream() });
      return [status, (await seen()).map(({ body }) => body)];
    },
  },
  {
    name: 'sends a Request that was made from a stream once, or where that cannot be told, whole each time',
    applies: !isBrowser,
    expected: setting.family === 'node' ? ['one'] : ['one', 'one'],
    async run() {
      const { url, seen } = endpoint(429, 'ok');
      const init = { method: 'PUT', body: new Blob(['one']).stream(), duplex: 'half' };
      await steadyFetch()(new Request(url, init));
      return (await seen()).map(({ body }) => body);
    },
  },
  ...(
    [
      ['long400', '', 300_000],
      ['ok', '/graphql', JSON.stringify(CHAPTER).length],
    ] as const
  ).map(([answer, path, length]) => ({
    name: `leaves the body of "${answer}" whole after a look at it, and garbage collection`,
    expected: [true, length],
    async run() {
      const url = endpoint(answer).url + path;
      const response = await steadyFetch()(url);
      globalThis.gc?.();
      await sleep(10);
      return [response.url === url, (await response.text()).length];
    },
  })),
  ...[undefined, 30_000].map((timeout) => ({
    name: `lets an abort end a body that it has looked at, with a timeout of ${timeout}`,
    expected: ['failed', true],
    async run() {
      const { url, seen } = endpoint('stall400');
      const controller = new AbortController();
      const response = await steadyFetch({ timeout })(url, { signal: controller.signal });
      globalThis.gc?.();
      await sleep(10);
      controller.abort();
      const outcome = await Promise.race([endOf(response), sleep(5000)]);
      return [outcome, await eventually(async () => (await seen())[0]!.isClosed)];
    },
  })),
  {
    name: 'lets a cut fail a body that it has looked at',
    expected: 'failed',
    run: async () => endOf(await steadyFetch()(`${endpoint('cut').url}/graphql`)),
  },
  {
    name: 'ends a wait with the reason of an abort',
    expected: ['left', 1],
    async run() {
      const { url, seen } = endpoint(429);
      const controller = new AbortController();
      const call = steadyFetch({ onRetry: () => controller.abort('left') })(url, { signal: controller.signal });
      return [await call.catch((reason: unknown) => reason), (await seen()).length];
    },
  },
];

export const STEADY_FETCH_CASES = cases.map((one) => ({ ...one, name: `steadyFetch ${one.name}` }));
