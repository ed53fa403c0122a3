import { fork } from 'node:child_process';
import { once } from 'node:events';
import pMap, { pMapIterable } from 'p-map';
import { concatMap, from } from 'rxjs';
import { fetchJson, fromInputs, orderedMerge, steadyFetch } from 'rxjs-steady';
import { drain, type Contender } from './race.mts';
import { CONCURRENCY as concurrency, countTo, type Suite } from './Suite.mts';

interface Body {
  id: number;
}

async function startServer(): Promise<{ urls: string[]; close(): void }> {
  const server = fork(new URL('unevenServer.mts', import.meta.url));
  const [port] = await once(server, 'message');
  return { urls: countTo(2000).map((id) => `http://127.0.0.1:${port}/${id}`), close: () => server.disconnect() };
}

export async function requests(): Promise<Suite> {
  const { urls, close } = await startServer();
  const inputs = urls.length;
  const load = async (url: string): Promise<Body> => (await fetch(url)).json();
  // `fetchJson` can abort each request, and `fetch` charges for the signal that this takes.
  const loadAbortably = async (url: string): Promise<Body> =>
    (await fetch(url, { signal: new AbortController().signal })).json();

  const ours: Contender = {
    name: '2,000 requests: fetchJson, orderedMerge',
    inputs,
    run: (emit) =>
      drain(fromInputs(urls).pipe(orderedMerge((url) => fetchJson<Body>(url), concurrency)), ({ id }) => emit(id)),
  };
  const mapIterable = (name: string, backpressure: number, mapper = load): Contender => ({
    name,
    inputs,
    run: async (emit) => {
      for await (const { id } of pMapIterable(urls, mapper, { concurrency, backpressure })) emit(id);
    },
  });
  const serial: Contender = {
    name: 'concatMap',
    inputs,
    maxRounds: 1,
    run: (emit) => drain(from(urls).pipe(concatMap(load)), ({ id }) => emit(id)),
  };

  const sameRoom = concurrency + 1024;
  const comparisons = [
    { ours, against: [mapIterable('pMapIterable, same room ahead', sameRoom)], target: 1 },
    { ours, against: [mapIterable('pMapIterable, same room ahead, a signal each', sameRoom, loadAbortably)] },
    { ours, against: [mapIterable('pMapIterable, default backpressure', concurrency)] },
    { ours, against: [serial] },
  ];
  return { comparisons, rounds: 15, warmUps: 2, showsFirstResult: true, close };
}

/** What `steadyFetch` adds while the server is well. Each URL is a route of its own, which is the dearest case. */
export async function fetches(): Promise<Suite> {
  const { urls, close } = await startServer();
  const through = (name: string, send: (url: string) => Promise<Response>): Contender => ({
    name,
    inputs: urls.length,
    run: async (emit) => {
      const bodies = await pMap(urls, async (url): Promise<Body> => (await send(url)).json(), { concurrency });
      for (const { id } of bodies) emit(id);
    },
  });
  const ours = through('2,000 requests: steadyFetch', steadyFetch());
  return { comparisons: [{ ours, against: [through('fetch', fetch)], target: 1.05 }], rounds: 21, warmUps: 3, close };
}
