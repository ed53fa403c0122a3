import { fork } from 'node:child_process';
import { once } from 'node:events';
import { pMapIterable } from 'p-map';
import { concatMap, from } from 'rxjs';
import { fetchJson, fromInputs, orderedMerge } from 'rxjs-steady';
import { drain, type Contender } from './race.mts';
import { CONCURRENCY as concurrency, countTo, type Suite } from './Suite.mts';

interface Body {
  id: number;
}

export async function requests(): Promise<Suite> {
  const server = fork(new URL('unevenServer.mts', import.meta.url));
  const [port] = await once(server, 'message');
  const urls = countTo(2000).map((id) => `http://127.0.0.1:${port}/${id}`);
  const inputs = urls.length;
  const load = async (url: string): Promise<Body> => (await fetch(url)).json();

  const ours: Contender = {
    name: '2,000 requests: fetchJson, orderedMerge',
    inputs,
    run: (emit) =>
      drain(fromInputs(urls).pipe(orderedMerge((url) => fetchJson<Body>(url), concurrency)), ({ id }) => emit(id)),
  };
  const mapIterable = (name: string, backpressure: number): Contender => ({
    name,
    inputs,
    run: async (emit) => {
      for await (const { id } of pMapIterable(urls, load, { concurrency, backpressure })) emit(id);
    },
  });
  const serial: Contender = {
    name: 'concatMap',
    inputs,
    maxRounds: 1,
    run: (emit) => drain(from(urls).pipe(concatMap(load)), ({ id }) => emit(id)),
  };

  const comparisons = [
    { ours, against: [mapIterable('pMapIterable', concurrency)], target: 1 },
    { ours, against: [mapIterable('pMapIterable, backpressure raised to our maxAhead', concurrency + 1024)] },
    { ours, against: [serial] },
  ];
  return { comparisons, rounds: 7, warmUps: 1, showsFirstResult: true, close: () => server.disconnect() };
}
