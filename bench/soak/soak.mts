import { getEventListeners, setMaxListeners } from 'node:events';
import { takeUntil, tap, timer } from 'rxjs';
import { Client } from './Client.mts';
import { FlakyServer } from './FlakyServer.mts';
import type { MakeGuard } from './guards.mts';
import { activeTimers, collectUnhandled, eventually, liveHeap } from './leaks.mts';
import { Tally } from './Tally.mts';

/** All that is known when a run is over. */
export interface Run {
  readonly inputs: number;
  readonly server: FlakyServer;
  readonly client: Client;
  /** The states that the breaker or the pacer entered. */
  readonly states: Tally;
  readonly delivered: number;
  readonly misplaced: number;
  /** What ended the stream, if it did not complete. */
  readonly errors: unknown[];
  readonly unhandled: unknown[];
  readonly openRequests: number;
  readonly timers: number;
  readonly listeners: number;
  /** The live heap in bytes, after each quarter of the inputs. */
  readonly heap: number[];
  readonly seconds: number;
}

/** Sends the inputs through one subscription, and gives up after two minutes and 15 ms an input. */
export async function soak(makeGuard: MakeGuard, inputs: number, seed: number): Promise<Run> {
  const unhandled = collectUnhandled();
  const server = new FlakyServer(seed, inputs);
  const client = new Client(await server.listen(), seed, makeGuard, () => server.recover());
  const states = new Tally();
  const watching = client.guard.state$.subscribe((state) => states.add(state));
  // One signal for all the requests, as an application's would be. Its listeners must not pile up.
  const { signal } = new AbortController();
  setMaxListeners(0, signal);

  const progress = { delivered: 0, misplaced: 0, errors: [] as unknown[], heap: [] as number[] };

  // The heap is measured while the stream is open and idle, so that only what it has failed to let go of shows.
  async function* ids(): AsyncGenerator<number> {
    let given = 0;
    for (const share of [0.25, 0.5, 0.75, 1]) {
      while (given < inputs * share) yield given++;
      await eventually(() => progress.delivered >= given);
      progress.heap.push(await liveHeap());
    }
  }

  const began = performance.now();
  const deadline = timer(120_000 + inputs * 15).pipe(tap(() => progress.errors.push(new Error('Out of time'))));
  await client
    .loadAll(ids(), signal)
    .pipe(takeUntil(deadline))
    .forEach(({ id }) => {
      if (id !== progress.delivered++) progress.misplaced++;
    })
    .catch((error: unknown) => progress.errors.push(error));
  const seconds = (performance.now() - began) / 1000;

  // Counted before any waiting, in which a stray timer could fire and be gone.
  watching.unsubscribe();
  const timers = activeTimers();
  const listeners = getEventListeners(signal, 'abort').length;
  await eventually(() => server.openRequests === 0);
  const { openRequests } = server;
  await server.close();
  return { ...progress, inputs, server, client, states, unhandled, openRequests, timers, listeners, seconds };
}
