import { setTimeout as sleep } from 'node:timers/promises';

/** The bytes of heap that are still reachable. `fetch` lets go of some in finalizers, which take a few rounds. */
export async function liveHeap(): Promise<number> {
  if (!globalThis.gc) throw new Error('The soak needs node --expose-gc');
  for (let round = 0; round < 3; round++) {
    await sleep(10);
    globalThis.gc();
  }
  return process.memoryUsage().heapUsed;
}

/** The timers that keep the process alive. Those of Node's own HTTP client and server do not. */
export const activeTimers = (): number => process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length;

/** Gives a condition up to ten seconds to come true: a server hears of a closed connection a little later. */
export async function eventually(condition: () => boolean): Promise<boolean> {
  for (let tries = 0; tries < 1000 && !condition(); tries++) await sleep(10);
  return condition();
}

/** Collects whatever would have ended the process, from now on. */
export function collectUnhandled(): unknown[] {
  const errors: unknown[] = [];
  process.on('unhandledRejection', (reason) => errors.push(reason));
  process.on('uncaughtException', (error) => errors.push(error));
  return errors;
}
