import { setTimeout as sleep } from 'node:timers/promises';
import { urlOf, type RealServer } from './backend.mts';
import { forkModule, kill, nextMessage } from './children.mts';

export interface RestartableServer extends RealServer {
  /** Kills the process in the midst of its work, and starts another after `pause` ms. Gives the ms that it was away. */
  restart(pause: number): Promise<number>;
}

const MODULE = new URL('serverProcess.mts', import.meta.url);

export async function startRestartable(): Promise<RestartableServer> {
  let child = forkModule(MODULE, '0');
  const port = await nextMessage<number>(child);
  let restarting: Promise<unknown> | undefined;

  async function restart(pause: number): Promise<number> {
    const began = performance.now();
    await kill(child);
    await sleep(pause);
    child = forkModule(MODULE, `${port}`);
    await nextMessage(child);
    return performance.now() - began;
  }

  return {
    url: urlOf(port),
    restart: (pause) => (restarting = restart(pause)),
    async stop() {
      await Promise.allSettled([restarting]);
      await kill(child);
    },
  };
}
